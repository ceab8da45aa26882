package htmltree

import "golang.org/x/net/html/atom"

// The methods in this file open and close elements, and keep the sink in step with the stack.

// insert makes an HTML element of the current token, and opens it unless it is void.
func (b *Builder) insert(t *Tag) {
	if t.is(void) {
		b.insertEmpty(t, HTML)
		return
	}
	b.checkFosterParenting()
	if b.selfClosed {
		b.checkSelfClosed()
	}
	b.takeEvent(Event{t, Start, HTML}, len(b.token))
	b.push(t, HTML)
}

func (b *Builder) insertEmpty(t *Tag, space Space) {
	b.checkFosterParenting()
	b.takeEvent(Event{t, Empty, space}, len(b.token))
}

// insertRawText opens an element whose content the tokenizer reads as text, up to the element's end tag.
func (b *Builder) insertRawText(t *Tag) {
	b.insert(t)
	b.rawTag = t
}

// imply opens an element that has no start tag here.
func (b *Builder) imply(t *Tag, markup []byte) {
	b.checkFosterParenting()
	b.sink.Insert(Event{t, Start, HTML}, markup)
	b.push(t, HTML)
}

// implyAndSwitch opens an element that has no start tag here, and goes into the mode for its content.
func (b *Builder) implyAndSwitch(next mode, name atom.Atom) {
	t := b.tags.of(name)
	b.imply(t, t.startMarkup)
	b.mode = next
}

// checkFosterParenting comes before each node that may not stand directly in a table.
func (b *Builder) checkFosterParenting() {
	if b.fosterParenting && isTableFrame(b.current()) {
		b.sink.Depart("a browser moves this out of the table, in front of it")
	}
}

// An ending says where the end tag of an element comes from.
type ending bool

const (
	implied ending = false
	byToken ending = true // The current token is the end tag.
)

// close ends the element at an index and all inside it. It does nothing for index zero, so it can be given the
// result of a search that has found nothing. Removed elements end as soon as they are innermost.
func (b *Builder) close(index int32, end ending) {
	for index > 0 && (b.depth() >= index || b.top().removed) {
		if end == byToken && b.depth() == index {
			b.take(End, len(b.token))
		} else {
			b.sink.Insert(Event{Kind: End}, b.top().tag.endMarkup)
		}
		b.pop()
	}
}

func (b *Builder) closeCurrent()   { b.close(b.depth(), implied) }
func (b *Builder) closeParagraph() { b.close(b.paragraph(), implied) }

func (b *Builder) endRawText(end ending) {
	b.rawTag = nil
	b.close(b.depth(), end)
}

// noException is the argument of closeImplied that spares no element.
const noException atom.Atom = 0

// closeImplied is the standard's "generate implied end tags". It stops at an element with the excepted name.
func (b *Builder) closeImplied(except atom.Atom) {
	for t := b.current(); t.is(impliedEnd) && t.atom != except; t = b.current() {
		b.closeCurrent()
	}
}

// remove takes an element out of the standard's stack, and leaves those inside it open.
func (b *Builder) remove(index int32, end ending) {
	if index == b.depth() {
		b.close(index, end)
	} else {
		b.open[index].removed = true
	}
}
