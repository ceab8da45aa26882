package htmltree

import "golang.org/x/net/html/atom"

// A stack is the standard's stack of open elements. An element is known by its index, which is its depth. Index
// zero has a sentinel, and stands for no element.
//
// The standard answers its questions by walking the stack, which would take quadratic time. Here two kinds of
// link answer them instead. Each [Tag] has the index of its innermost element, from which the others are chained.
// And each element has the index of the nearest bound of each kind, which is itself or lies around it.
type stack struct {
	open   []element
	serial uint64 // The number of elements that have been pushed.
}

// These are the indexes of the elements that every repaired document has. A frameset can stand for the body.
const (
	htmlIndex       = 1
	headOrBodyIndex = 2
)

type element struct {
	tag         *Tag
	serial      uint64
	outer       int32 // The next element outward in the chain of the tag, or zero.
	nearest     [bounds]int32
	space       Space
	integration integration
	// templateMode is the mode for the content of a template. In the sentinel, it is the mode to go back to
	// after a template that comes before the body.
	templateMode mode
	// removed says that the standard has taken the element out of the stack. A stream of events cannot end it
	// before all inside it has ended, so it stays here until then, and searches pass over it.
	removed bool
}

// A bound is a kind of element at which some search of the stack ends.
type bound uint8

const (
	scopeBound    bound = iota // It limits the scope.
	specialBound               // It is in the special category.
	listItemBound              // It ends the search for an open li, dd or dt.
	htmlBound                  // It is in the namespace of HTML.
	bounds
)

// A tag has one chain for its elements in HTML, and one for those in all other namespaces.
const (
	htmlChain    = HTML
	foreignChain = HTML + 1
)

func chainOf(space Space) Space { return min(space, foreignChain) }

// A reference finds an element for as long as it is open. The serial tells it from a later one at that index.
type reference struct {
	index  int32
	serial uint64
}

// noTag is the tag of the sentinel. It has no name and no traits.
var noTag = &Tag{}

func (s *stack) resetStack() {
	for len(s.open) > 1 {
		s.pop() // The tags outlive the document, so their chains must be emptied.
	}
	s.open = append(s.open[:0], element{tag: noTag})
}

func (s *stack) depth() int32  { return int32(len(s.open) - 1) }
func (s *stack) top() *element { return &s.open[len(s.open)-1] }

func (s *stack) topReference() reference { return reference{s.depth(), s.top().serial} }

// current returns the tag of the innermost element if that is in HTML, and else noTag.
func (s *stack) current() *Tag {
	if e := s.top(); e.space == HTML {
		return e.tag
	}
	return noTag
}

func (s *stack) isOpen(r reference) bool {
	return r.index > 0 && r.index <= s.depth() && s.open[r.index].serial == r.serial && !s.open[r.index].removed
}

func (s *stack) push(t *Tag, space Space) {
	s.serial++
	index := int32(len(s.open))
	innermost := &t.innermost[chainOf(space)]
	e := element{tag: t, serial: s.serial, outer: *innermost, nearest: s.top().nearest, space: space}
	*innermost = index
	if space == HTML {
		e.nearest[htmlBound] = index
	}
	if space == HTML && t.is(special) {
		e.nearest[specialBound] = index
		if t.atom != atom.Address && t.atom != atom.Div && t.atom != atom.P {
			e.nearest[listItemBound] = index
		}
		if t.is(limitsScope) {
			e.nearest[scopeBound] = index
		}
	}
	s.open = append(s.open, e)
}

// pop takes the innermost element off the stack. It tells the sink nothing.
func (s *stack) pop() {
	e := s.top()
	innermost := &e.tag.innermost[chainOf(e.space)]
	if *innermost == s.depth() { // Otherwise find has taken a removed element out of the chain already.
		*innermost = e.outer
	}
	s.open = s.open[:s.depth()]
}

// find returns the index of the innermost HTML element with a tag, or zero.
func (s *stack) find(t *Tag) int32 {
	for s.open[t.innermost[htmlChain]].removed {
		t.innermost[htmlChain] = s.open[t.innermost[htmlChain]].outer
	}
	return t.innermost[htmlChain]
}

// nearest returns the index of the innermost bound of a kind, or zero.
func (s *stack) nearest(kind bound) int32 {
	found := s.top().nearest[kind]
	for s.open[found].removed {
		found = s.open[found-1].nearest[kind]
	}
	// Compressing the path spares the next search the removed elements.
	for link := &s.top().nearest[kind]; *link != found; {
		passed := *link
		*link = found
		link = &s.open[passed-1].nearest[kind]
	}
	return found
}

// innermost returns the index of the innermost HTML element with any of some names, or zero.
func (b *Builder) innermost(names ...atom.Atom) (index int32) {
	for _, name := range names {
		index = max(index, b.find(b.tags.of(name)))
	}
	return index
}

func (b *Builder) hasOpenTemplate() bool          { return b.innermost(atom.Template) > 0 }
func (b *Builder) hasInScope(name atom.Atom) bool { return b.inScope(b.innermost(name)) > 0 }

// inScope returns index if that element is in scope, and else zero. Further elements may limit the scope, as ol
// and ul do in the standard's list item scope.
func (b *Builder) inScope(index int32, limits ...atom.Atom) int32 {
	if index == 0 || index < b.nearest(scopeBound) || index < b.innermost(limits...) {
		return 0
	}
	return index
}

// inTableScope returns the index of the innermost element with a name if that is in table scope, and else zero.
func (b *Builder) inTableScope(name atom.Atom) int32 {
	if index := b.innermost(name); index >= b.innermost(atom.Table, atom.Template) {
		return index
	}
	return 0
}

// paragraph returns the index of the p element in button scope, or zero.
func (b *Builder) paragraph() int32 { return b.inScope(b.innermost(atom.P), atom.Button) }
