package locate

import (
	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/held"
	"github.com/pfgrep/pfgrep/pfa"
	"github.com/pfgrep/pfgrep/stream"
)

// noSymbol is for a namespace declaration, which is not an attribute node.
const noSymbol pfa.Symbol = -1

// symbols gives the automaton's symbol for each name in the input.
type symbols struct {
	automaton *constraint.Automaton
	names     *stream.Names
	lowers    bool
	text      pfa.Symbol
	// These are for the names that are not in the pattern.
	otherElement, otherAttribute pfa.Symbol

	// By NameID. The entry is good if its version is that of the scopes, from 1.
	elements, attributes *[stream.MaxNames]pfa.Symbol
	versions             *[stream.MaxNames]uint64
	bits                 *[stream.MaxNames]symbolSet // of the element's symbol
	version              uint64
	caughtUp             int

	scopes   map[string]string // from prefix to URI; nil if no pattern asks
	shadowed []binding
}

// A binding is what a prefix stood for before the element at a depth declared it.
type binding struct {
	depth       int
	prefix, uri string
	bound       bool
}

func newSymbols(a *constraint.Automaton, names *stream.Names, lowers bool) symbols {
	s := symbols{
		automaton: a, names: names, lowers: lowers, text: a.Symbol(constraint.Text, constraint.Name{}), version: 1, caughtUp: int(stream.FirstName),
		elements: new([stream.MaxNames]pfa.Symbol), attributes: new([stream.MaxNames]pfa.Symbol), versions: new([stream.MaxNames]uint64),
	}
	s.otherElement, s.otherAttribute = s.resolve(ElementNode, ""), s.resolve(AttributeNode, "")
	s.bits = &[stream.MaxNames]symbolSet{stream.Unlisted: rareSymbols}
	if a.UsesNamespaces() {
		s.scopes = map[string]string{"": "", "xml": held.XMLNamespace}
	}
	return s
}

// catchUp fills the entries of all names, for a loop that does not check versions.
func (s *symbols) catchUp() {
	for ; s.caughtUp < s.names.Len(); s.caughtUp++ {
		s.refresh(stream.NameID(s.caughtUp))
	}
}

func (s *symbols) refresh(id stream.NameID) {
	name := s.names.String(id)
	s.elements[id], s.attributes[id], s.versions[id] = s.resolve(ElementNode, name), s.resolve(AttributeNode, name), s.version
	s.bits[id] = setOf(s.elements[id])
}

func (s *symbols) resolve(kind Kind, written string) pfa.Symbol {
	if _, declares := stream.Declares([]byte(written)); declares && kind == AttributeNode {
		return noSymbol
	}
	if s.lowers {
		written = constraint.Lower(written)
	}
	name := constraint.SplitName(written)
	if name.Prefix != "" || kind == ElementNode {
		var bound bool
		if name.URI, bound = s.scopes[name.Prefix]; !bound {
			name.URI = "\x00undeclared" // in no namespace that a pattern can name, the empty one included
		}
	}
	return s.automaton.Symbol(kind, name)
}

func (s *symbols) element(b *stream.Batch, t *stream.Token) pfa.Symbol {
	if t.Name == stream.Unlisted {
		return s.resolve(ElementNode, string(b.Name(t)))
	}
	if s.versions[t.Name] != s.version {
		s.refresh(t.Name)
	}
	return s.elements[t.Name]
}

func (s *symbols) attribute(a *stream.Attributes) pfa.Symbol {
	if a.ID == stream.Unlisted {
		return s.resolve(AttributeNode, string(a.Name()))
	}
	if s.versions[a.ID] != s.version {
		s.refresh(a.ID)
	}
	return s.attributes[a.ID]
}

// declare applies the namespace declarations of the element at a depth.
func (s *symbols) declare(b *stream.Batch, t *stream.Token, depth int) {
	declarations(b, t, func(prefix, declared []byte) {
		if uri, bound := s.scopes[string(prefix)]; !bound || uri != string(declared) {
			s.shadowed = append(s.shadowed, binding{depth, string(prefix), uri, bound})
			s.scopes[string(prefix)] = string(declared)
			s.version++
		}
	})
}

// leave undoes the declarations from a depth inwards.
func (s *symbols) leave(depth int) {
	for n := len(s.shadowed); n > 0 && s.shadowed[n-1].depth >= depth; n-- {
		if old := s.shadowed[n-1]; old.bound {
			s.scopes[old.prefix] = old.uri
		} else {
			delete(s.scopes, old.prefix)
		}
		s.shadowed = s.shadowed[:n-1]
		s.version++
	}
}

func (s *symbols) name(b *stream.Batch, t *stream.Token) string {
	if t.Name == stream.Unlisted {
		return string(b.Name(t))
	}
	return s.names.String(t.Name)
}

// nameString returns the name of n, without a copy where the scanner has one.
func (r *run) nameString(n *node) string {
	switch {
	case n.kind == ElementNode:
		return r.symbols.name(r.batch, n.token)
	case n.kind == AttributeNode && n.attr.ID != stream.Unlisted:
		return r.symbols.names.String(n.attr.ID)
	}
	return string(r.nameOf(n))
}
