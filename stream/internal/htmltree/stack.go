package htmltree

import "golang.org/x/net/html/atom"

// A stack has the open elements from index 1. Each knows the nearest ones of some
// kinds around it, so that no token walks up the stack.
type stack struct {
	open   []element
	serial uint64
}

type element struct {
	tag     *Tag
	serial  uint64
	outer   int32 // the next with the same tag
	nearest [bounds]int32
	space   Space
	hosts   hosting
	content mode // of a template; at index 0, the mode around one in the head
	// An element that the standard takes out of the stack stays open until all inside it has ended.
	gone bool
}

// A bound is a kind of element at which some search ends.
type bound uint8

const (
	ofScope bound = iota
	ofSpecial
	ofItems // those that hide an open li, dd or dt
	ofHTML
	bounds
)

// A reference finds an element for as long as it is open.
type reference struct {
	index  int32
	serial uint64
}

var noTag = &Tag{}

func (s *stack) reset() {
	for len(s.open) > 1 {
		s.unlink()
	}
	s.open = append(s.open[:0], element{tag: noTag})
}

func (s *stack) depth() int32   { return int32(len(s.open) - 1) }
func (s *stack) top() *element  { return &s.open[len(s.open)-1] }
func (s *stack) ref() reference { return reference{s.depth(), s.serial} }

// current returns the innermost element's tag, if that is in HTML.
func (s *stack) current() *Tag {
	if e := s.top(); e.space == HTML {
		return e.tag
	}
	return noTag
}

func (s *stack) isOpen(r reference) bool {
	return r.index > 0 && r.index <= s.depth() && s.open[r.index].serial == r.serial && !s.open[r.index].gone
}

func (s *stack) push(t *Tag, space Space) {
	s.serial++
	index, side := int32(len(s.open)), min(space, 1)
	e := element{tag: t, serial: s.serial, outer: t.innermost[side], nearest: s.top().nearest, space: space}
	if t.innermost[side] = index; space == HTML {
		e.nearest[ofHTML] = index
		if t.is(special) {
			if e.nearest[ofSpecial] = index; t.atom != atom.Address && t.atom != atom.Div && t.atom != atom.P {
				e.nearest[ofItems] = index
			}
			if t.is(limitsScope) {
				e.nearest[ofScope] = index
			}
		}
	}
	s.open = append(s.open, e)
}

func (s *stack) unlink() {
	e := s.top()
	if innermost := &e.tag.innermost[min(e.space, 1)]; *innermost == s.depth() {
		*innermost = e.outer
	}
	s.open = s.open[:s.depth()]
}

// find returns the index of the innermost HTML element with a tag, or zero.
func (s *stack) find(t *Tag) int32 {
	for s.open[t.innermost[HTML]].gone {
		t.innermost[HTML] = s.open[t.innermost[HTML]].outer
	}
	return t.innermost[HTML]
}

func (s *stack) nearest(b bound) int32 {
	found := s.top().nearest[b]
	for s.open[found].gone {
		found = s.open[found-1].nearest[b]
	}
	for at := &s.top().nearest[b]; *at != found; { // spares the next search the same way
		passed := *at
		*at = found
		at = &s.open[passed-1].nearest[b]
	}
	return found
}

func (b *Builder) innermost(atoms ...atom.Atom) (index int32) {
	for _, a := range atoms {
		index = max(index, b.find(b.tags.of(a)))
	}
	return index
}

// inScope returns an index, or zero if it lies outside the scope, which some more elements may limit.
func (b *Builder) inScope(index int32, limits ...atom.Atom) int32 {
	if index == 0 || index < b.nearest(ofScope) || index < b.innermost(limits...) {
		return 0
	}
	return index
}

func (b *Builder) inTableScope(atoms ...atom.Atom) int32 {
	if index := b.innermost(atoms...); index >= b.innermost(atom.Table, atom.Template) {
		return index
	}
	return 0
}

// checkPlace comes before each node that may not stand directly in a table.
func (b *Builder) checkPlace() {
	if b.fosters && holdsRows(b.current()) {
		b.sink.Depart("a browser moves this out of the table, in front of it")
	}
}

func holdsRows(t *Tag) bool { return t.atom == atom.Table || t.atom == atom.Tr || isRowGroup(t) }

func isRowGroup(t *Tag) bool {
	return t.atom == atom.Tbody || t.atom == atom.Thead || t.atom == atom.Tfoot
}

// insert makes an element of the current token.
func (b *Builder) insert(t *Tag) {
	if t.is(void) {
		b.insertEmpty(t, HTML)
		return
	}
	b.checkPlace()
	b.takeEvent(Event{t, Start, HTML}, len(b.rest))
	b.push(t, HTML)
}

func (b *Builder) insertEmpty(t *Tag, space Space) {
	b.checkPlace()
	b.takeEvent(Event{t, Empty, space}, len(b.rest))
}

// imply opens an element that has no start tag here.
func (b *Builder) imply(t *Tag, markup []byte) {
	b.checkPlace()
	b.sink.Insert(Event{t, Start, HTML}, markup)
	b.push(t, HTML)
}

func (b *Builder) implyFor(next mode, a atom.Atom) {
	t := b.tags.of(a)
	b.imply(t, t.start)
	b.mode = next
}

// close ends the element at an index, if that is not zero, and all inside it. If own is
// set, the current token is its end tag.
func (b *Builder) close(index int32, own bool) {
	for index > 0 && (b.depth() >= index || b.top().gone) {
		if own && b.depth() == index {
			b.take(End, len(b.rest))
		} else {
			b.sink.Insert(Event{Kind: End}, b.top().tag.end)
		}
		b.unlink()
	}
}

// remove takes an element out of the stack, and leaves those inside it open.
func (b *Builder) remove(index int32, own bool) {
	if index == b.depth() {
		b.close(index, own)
	} else {
		b.open[index].gone = true
	}
}

// closeImplied ends the innermost elements that need no end tag, up to one that is to stay.
func (b *Builder) closeImplied(except atom.Atom) {
	for t := b.current(); t.is(endsItself) && t.atom != except; t = b.current() {
		b.close(b.depth(), false)
	}
}

func (b *Builder) paragraph() int32 { return b.inScope(b.innermost(atom.P), atom.Button) }
