package locate

import (
	"bytes"
	"sort"

	"github.com/pfgrep/pfgrep/constraint/held"
	"github.com/pfgrep/pfgrep/locate/internal/xmlout"
	"github.com/pfgrep/pfgrep/stream"
)

// scopes knows the namespace declarations around each place in the current batch.
type scopes struct {
	wanted  bool
	current *held.Scope // at the end of the batch
	open    []scopeChange
	changes []scopeChange // in the batch, after one for its start

	last        [2]*held.Scope // for which inherited was last asked
	declaration string
}

type scopeChange struct {
	at           int64 // an index of the batch, or for an open element its depth
	outer, inner *held.Scope
}

func (s *scopes) take(b *stream.Batch) {
	s.changes = append(s.changes[:0], scopeChange{-1, s.current, s.current})
	declares := b.HasDTDAttributes() || bytes.Contains(b.Data, []byte("xmlns"))
	for i := 0; i < len(b.Tokens) && (declares || len(s.open) > 0); i++ {
		t := &b.Tokens[i]
		if declares && t.Name != stream.Unnamed {
			if inner := declare(s.current, b, t); inner != s.current {
				s.open = append(s.open, scopeChange{int64(t.Depth), s.current, inner})
				s.changes, s.current = append(s.changes, scopeChange{int64(t.Start), s.current, inner}), inner
			}
		}
		if n := len(s.open) - 1; n >= 0 && s.open[n].at == int64(t.Depth) && (t.Kind == stream.EndTag || t.Kind == stream.EmptyTag) {
			s.current, s.open = s.open[n].outer, s.open[:n]
			s.changes = append(s.changes, scopeChange{int64(t.End), s.current, s.current})
		}
	}
}

// declarations calls each for those in a tag.
func declarations(b *stream.Batch, t *stream.Token, each func(prefix, uri []byte)) {
	attrs := b.Attributes(t)
	if !bytes.Contains(b.Data[t.Start:t.End], []byte("xmlns")) && !attrs.InDTD() {
		return
	}
	for attrs.Next() {
		if prefix, declares := stream.Declares(attrs.Name()); declares {
			each(prefix, attrs.Value())
		}
	}
}

func declare(scope *held.Scope, b *stream.Batch, t *stream.Token) *held.Scope {
	declarations(b, t, func(prefix, uri []byte) { scope = &held.Scope{Prefix: string(prefix), URI: string(uri), Outer: scope} })
	return scope
}

func (s *scopes) change(index uint32) scopeChange {
	return s.changes[sort.Search(len(s.changes), func(i int) bool { return s.changes[i].at > int64(index) })-1]
}

// at returns the scope of the tag at an index of the batch.
func (s *scopes) at(index uint32) *held.Scope {
	if !s.wanted {
		return nil
	}
	return s.change(index).inner
}

// inherited writes as attributes the declarations that a tag has from its ancestors.
func (s *scopes) inherited(index uint32) string {
	c := s.change(index)
	if c.at != int64(index) {
		c.outer = c.inner
	}
	if key := [...]*held.Scope{c.outer, c.inner}; key != s.last {
		var attributes []byte
		own := map[*held.Scope]bool{}
		for scope := c.inner; scope != c.outer; scope = scope.Outer {
			own[scope] = true
		}
		for all := c.inner.Bindings(); len(all) > 0; all = all[:len(all)-1] {
			if b := all[len(all)-1]; !own[b] && b.Prefix == "" {
				attributes = xmlout.AppendAttribute(attributes, "xmlns", b.URI)
			} else if !own[b] {
				attributes = xmlout.AppendAttribute(attributes, "xmlns:"+b.Prefix, b.URI)
			}
		}
		s.last, s.declaration = key, string(attributes)
	}
	return s.declaration
}
