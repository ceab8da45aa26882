// Package namespaces follows the namespace declarations of the open elements.
//
// A [Stack] is for a caller that goes through the tags itself. A [Tracker] goes through a whole batch
// first, and then answers for any tag in it. Both take memory only for the declarations that are in force.
package namespaces

import (
	"bytes"
	"iter"

	"github.com/pfgrep/pfgrep/constraint/held"
	"github.com/pfgrep/pfgrep/stream"
)

// A Stack holds the declarations of the open elements. The zero value has none.
//
// It keeps them in two forms: a map, so that looking a prefix up takes constant time, and a
// [held.Scope], which never changes and so may outlast the element.
type Stack struct {
	declarations []declaration // the outermost first
	innermost    map[string]*held.Scope
}

// A declaration is one xmlns attribute of an open element.
type declaration struct {
	depth int
	scope *held.Scope
	hides *held.Scope // the outer declaration of the same prefix, or nil
}

// Scope returns the declarations that are in force, which is nil if there are none.
func (s *Stack) Scope() *held.Scope {
	if len(s.declarations) == 0 {
		return nil
	}
	return s.declarations[len(s.declarations)-1].scope
}

// Lookup returns the URI that a prefix stands for, and whether it is bound. The prefix xml and the
// empty prefix are bound without a declaration, the latter to no namespace.
func (s *Stack) Lookup(prefix string) (uri string, bound bool) {
	if scope := s.innermost[prefix]; scope != nil {
		return scope.URI, true
	}
	if prefix == "xml" {
		return held.XMLNamespace, true
	}
	return "", prefix == ""
}

// Declare binds a prefix until the element at a depth ends. No deeper element may have a declaration.
func (s *Stack) Declare(depth int, prefix, uri string) {
	if s.innermost == nil {
		s.innermost = map[string]*held.Scope{}
	}
	scope := &held.Scope{Prefix: prefix, URI: uri, Outer: s.Scope()}
	s.declarations = append(s.declarations, declaration{depth: depth, scope: scope, hides: s.innermost[prefix]})
	s.innermost[prefix] = scope
}

// Leave undoes the declarations from a depth inwards, and reports whether there were any.
func (s *Stack) Leave(depth int) (changed bool) {
	for len(s.declarations) > 0 {
		last := len(s.declarations) - 1
		ended := s.declarations[last]
		if ended.depth < depth {
			break
		}
		if ended.hides != nil {
			s.innermost[ended.scope.Prefix] = ended.hides
		} else {
			delete(s.innermost, ended.scope.Prefix)
		}
		s.declarations = s.declarations[:last]
		changed = true
	}
	return changed
}

// InTag lists the prefix and the URI of each declaration in a start tag, those from the DTD included.
func InTag(b *stream.Batch, tag *stream.Token) iter.Seq2[[]byte, []byte] {
	return func(yield func(prefix, uri []byte) bool) {
		attrs := b.Attributes(tag)
		if !mayDeclare(b.Data[tag.Start:tag.End]) && !attrs.InDTD() {
			return
		}
		for attrs.Next() {
			prefix, declares := stream.Declares(attrs.Name())
			if declares && !yield(prefix, attrs.Value()) {
				return
			}
		}
	}
}

// mayDeclare is a quick test that spares reading the attributes of most tags.
func mayDeclare(markup []byte) bool { return bytes.Contains(markup, []byte("xmlns")) }
