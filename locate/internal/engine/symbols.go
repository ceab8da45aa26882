package engine

import (
	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/locate/internal/namespaces"
	"github.com/pfgrep/pfgrep/pfa"
	"github.com/pfgrep/pfgrep/stream"
)

// noSymbol is for a namespace declaration, which is not an attribute node.
const noSymbol pfa.Symbol = -1

// undeclared is the URI of a prefix without a declaration. No pattern can name it, not even as the empty URI.
const undeclared = "\x00undeclared"

// symbols gives the automaton's symbol for each name in the input.
//
// It keeps the symbols of the listed names in arrays by [stream.NameID]. A symbol may depend on the
// namespaces in scope, so an entry is good only if its version is the current one.
type symbols struct {
	automaton  *constraint.Automaton
	vocabulary Vocabulary
	names      *stream.Names
	foldsCase  bool

	text                         pfa.Symbol
	otherElement, otherAttribute pfa.Symbol // for the names that are not in the pattern

	elements, attributes *[stream.MaxNames]pfa.Symbol
	sets                 *[stream.MaxNames]symbolSet // with just the element's symbol
	versions             *[stream.MaxNames]uint64
	version              uint64 // from one; it rises whenever the namespaces change
	filledTo             int    // each lower NameID has had its entries filled

	usesNamespaces bool // some test asks for the URI of a name
	namespaces     namespaces.Stack
}

func newSymbols(program Program, vocabulary Vocabulary) symbols {
	s := symbols{
		automaton:      program.Automaton,
		vocabulary:     vocabulary,
		names:          vocabulary.Names(),
		foldsCase:      program.FoldsCase,
		text:           program.Automaton.Symbol(constraint.Text, constraint.Name{}),
		elements:       new([stream.MaxNames]pfa.Symbol),
		attributes:     new([stream.MaxNames]pfa.Symbol),
		sets:           &[stream.MaxNames]symbolSet{stream.Unlisted: rareSymbols},
		versions:       new([stream.MaxNames]uint64),
		version:        1,
		filledTo:       int(stream.FirstName),
		usesNamespaces: program.Automaton.UsesNamespaces(),
	}
	s.otherElement = s.automaton.Symbol(constraint.Element, constraint.Name{URI: undeclared})
	s.otherAttribute = s.automaton.Symbol(constraint.Attribute, constraint.Name{})
	return s
}

// catchUp fills the entries of the names that were listed since the last call, for the loops that do
// not check versions. It reports whether there were any.
func (s *symbols) catchUp() (grew bool) {
	grew = s.filledTo < s.names.Len()
	for ; s.filledTo < s.names.Len(); s.filledTo++ {
		s.fill(stream.NameID(s.filledTo))
	}
	return grew
}

func (s *symbols) fill(id stream.NameID) {
	name := s.names.String(id)
	s.elements[id] = s.resolve(constraint.Element, name)
	s.attributes[id] = s.resolve(constraint.Attribute, name)
	s.sets[id] = setOf(s.elements[id])
	s.versions[id] = s.version
}

// resolve returns the symbol for a name as it is written, with the namespaces that are now in scope.
func (s *symbols) resolve(kind constraint.Kind, written string) pfa.Symbol {
	if _, declares := stream.Declares([]byte(written)); declares && kind == constraint.Attribute {
		return noSymbol
	}
	if s.foldsCase {
		written = constraint.Lower(written)
	}
	name := constraint.SplitName(written)
	// The default namespace does not apply to attributes.
	if name.Prefix != "" || kind == constraint.Element {
		uri, bound := s.namespaces.Lookup(name.Prefix)
		if !bound {
			uri = undeclared
		}
		name.URI = uri
	}
	return s.automaton.Symbol(kind, name)
}

// element returns the symbol for a start tag.
func (s *symbols) element(b *stream.Batch, t *stream.Token) pfa.Symbol {
	if t.Name == stream.Unlisted {
		return s.resolve(constraint.Element, string(b.Name(t)))
	}
	if s.versions[t.Name] != s.version {
		s.fill(t.Name)
	}
	return s.elements[t.Name]
}

// attribute returns the symbol for the current attribute, or noSymbol.
func (s *symbols) attribute(a *stream.Attributes) pfa.Symbol {
	if a.ID == stream.Unlisted {
		return s.resolve(constraint.Attribute, string(a.Name()))
	}
	if s.versions[a.ID] != s.version {
		s.fill(a.ID)
	}
	return s.attributes[a.ID]
}

// declare applies the namespace declarations of the element at a depth. One that repeats what is in
// force is left out, so that the entries stay good.
func (s *symbols) declare(b *stream.Batch, t *stream.Token, depth int) {
	for prefix, uri := range namespaces.InTag(b, t) {
		current, bound := s.namespaces.Lookup(string(prefix))
		if !bound || current != string(uri) {
			s.namespaces.Declare(depth, string(prefix), string(uri))
			s.version++
		}
	}
}

// leave undoes the declarations from a depth inwards.
func (s *symbols) leave(depth int) {
	if s.namespaces.Leave(depth) {
		s.version++
	}
}
