package htmltree

import "golang.org/x/net/html/atom"

// This file has the rules of the insertion modes from initial to afterHead.

// nextModeBeforeBody moves on to the next mode, and implies the tags that would have led there.
func (b *Builder) nextModeBeforeBody() {
	switch b.mode {
	case beforeHTML:
		b.implyAndSwitch(beforeHead, atom.Html)
	case beforeHead:
		b.implyAndSwitch(inHead, atom.Head)
	case afterHead:
		b.closeHead()
		b.implyAndSwitch(inBody, atom.Body)
	default:
		b.mode++
	}
}

// closeHead ends the head in the tree. It stays open after its end tag, in case more content for it follows.
func (b *Builder) closeHead() {
	if !b.headIsClosed {
		b.headIsClosed = true
		b.closePostponed(headOrBodyIndex, headEnd, pastHead)
	}
}

// putAfterHead takes n bytes of white space or of a comment that come after the end tag of the head.
func (b *Builder) putAfterHead(kind Kind, n int) {
	if b.headIsClosed || !b.postpone(pastHead, kind, n) {
		b.closeHead()
		b.take(kind, n)
	}
}

func (b *Builder) startBeforeBody(t *Tag) (reprocess bool) {
	switch a := t.atom; {
	case b.mode == initial && t.is(tablePart) && !b.sawStartTag:
		// The input is a fragment of a table. A browser would drop its tags, and leave nothing to search for.
		for b.mode < inBody {
			b.nextModeBeforeBody()
		}
		b.framesetOK = false
		b.implyAndSwitch(inTable, atom.Table)
		return true
	case a == atom.Html && b.mode == beforeHTML:
		b.noteAttributes(t)
		b.insert(t)
		b.mode = beforeHead
	case a == atom.Html && b.mode > beforeHTML:
		b.checkRepeatedTag(t)
	case a == atom.Head && b.mode == beforeHead:
		b.insert(t)
		b.mode = inHead
	case a == atom.Head && b.mode > beforeHead:
		// A second head is ignored.
	case b.mode == inHead && (t.is(headContent) || a == atom.Noscript):
		b.startInHead(t)
	case b.mode == afterHead && t.is(headContent):
		b.sink.Drop(headEnd)
		if b.headIsClosed {
			b.sink.Depart("a browser moves this back into the head")
		}
		b.startInHead(t)
	case b.mode == afterHead && a == atom.Body:
		b.closeHead()
		b.noteAttributes(t)
		b.insert(t)
		b.mode = inBody
		b.framesetOK = false
	case b.mode == afterHead && a == atom.Frameset:
		b.closeHead()
		b.insert(t)
		b.mode = inFrameset
	default:
		b.nextModeBeforeBody()
		return true
	}
	return false
}

func (b *Builder) endBeforeBody(t *Tag) (reprocess bool) {
	switch a := t.atom; {
	case a == atom.Head && b.mode == inHead:
		b.postponeEndTag(headEnd)
		b.mode = afterHead
	case b.mode == initial, a == atom.Body, a == atom.Html, a == atom.Br, a == atom.Head && b.mode < inHead:
		b.nextModeBeforeBody()
		return true
	}
	return false
}

// noteAttributes remembers the attributes in the start tag of html or body, for checkRepeatedTag.
func (b *Builder) noteAttributes(t *Tag) {
	for name := range attributesOf(b.token) {
		if b.attributes == nil {
			b.attributes = map[string]bool{}
		}
		b.attributes[t.name+" "+name] = true
	}
}

// checkRepeatedTag takes a start tag of html or body when that element has begun already. The standard adds any
// new attributes to the element.
func (b *Builder) checkRepeatedTag(t *Tag) {
	for name := range attributesOf(b.token) {
		if !b.attributes[t.name+" "+name] {
			b.sink.Depart("a browser adds these attributes to the <" + t.name + "> that has begun already")
		}
	}
}

// startInHead takes a start tag of head content, in any mode.
func (b *Builder) startInHead(t *Tag) {
	switch {
	case t.atom == atom.Template:
		if b.mode <= afterHead {
			b.open[0].templateMode = b.mode
		}
		b.insert(t)
		b.pushMarker()
		b.top().templateMode = inTemplate
		b.mode = inTemplate
		b.framesetOK = false
	case t.is(void):
		if t.atom == atom.Meta {
			b.sink.Meta(b.token)
		}
		b.insert(t)
	default:
		b.insertRawText(t)
	}
}
