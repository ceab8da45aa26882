package htmltree

import "golang.org/x/net/html/atom"

// A mode is an insertion mode. Those up to afterHead follow each other.
type mode uint8

const (
	initial mode = iota
	beforeHTML
	beforeHead
	inHead
	afterHead
	inBody
	inTable
	inCaption
	inColumnGroup
	inRowGroup
	inRow
	inCell
	inTemplate
	afterBody
	afterHTML
	inFrameset
	afterFrameset
	afterFramesetHTML
	written // there is nothing to repair
)

// Functions for tags report whether the tag is to be taken again, in the mode that is left.

func (b *Builder) startTag(t *Tag) (again bool) {
	if b.top().space != HTML && b.isForeign(t) {
		return b.startInForeign(t)
	}
	switch b.mode {
	case inBody:
		b.startInBody(t)
	case inTable, inCaption, inColumnGroup, inRowGroup, inRow, inCell:
		return b.startInTables(t)
	case inTemplate:
		return b.startInTemplate(t)
	case afterBody, afterHTML:
		if t.atom != atom.Html {
			b.resumeBody()
		}
		b.startInBody(t)
	case inFrameset, afterFrameset, afterFramesetHTML:
		b.startInFramesets(t)
	case written:
		b.startWritten(t)
	default:
		return b.startBeforeBody(t)
	}
	return false
}

func (b *Builder) endTag(t *Tag) (again bool) {
	switch {
	case b.rawTag != nil:
		b.endRawText(true)
		return false
	case b.top().space != HTML && b.endInForeign(t):
		return false
	}
	switch b.mode {
	case inBody:
		b.endInBody(t)
	case inTable, inCaption, inColumnGroup, inRowGroup, inRow, inCell:
		return b.endInTables(t)
	case inTemplate:
		if t.atom == atom.Template {
			b.endTemplate()
		}
	case afterBody, afterHTML:
		if t.atom != atom.Html {
			b.resumeBody()
		}
		b.endInBody(t)
	case inFrameset, afterFrameset, afterFramesetHTML:
		b.endInFramesets(t)
	case written:
		b.close(b.depth(), true)
	default:
		return b.endBeforeBody(t)
	}
	return false
}

// advance leaves a mode before the body for the next.
func (b *Builder) advance() {
	switch b.mode {
	case beforeHTML:
		b.implyFor(beforeHead, atom.Html)
	case beforeHead:
		b.implyFor(inHead, atom.Head)
	case afterHead:
		b.closeHead()
		b.implyFor(inBody, atom.Body)
	default:
		b.mode++
	}
}

// closeHead gives up on more content for the head, which stays open until then.
func (b *Builder) closeHead() {
	if !b.headIsClosed {
		b.headIsClosed = true
		b.closeWith(2, headEnd, pastHead)
	}
}

func (b *Builder) putAfterHead(kind Kind, n int) {
	if b.headIsClosed || !b.postpone(pastHead, kind, n) {
		b.closeHead()
		b.take(kind, n)
	}
}

func (b *Builder) startBeforeBody(t *Tag) (again bool) {
	switch a := t.atom; {
	case b.mode == initial && t.is(tablePart) && !b.sawContent:
		// A browser would drop the tags of a bare row.
		for b.mode < inBody {
			b.advance()
		}
		b.framesetOK = false
		b.implyFor(inTable, atom.Table)
		return true
	case a == atom.Html && b.mode == beforeHTML:
		b.noteAttributes(t, true)
		b.insert(t)
		b.mode = beforeHead
	case a == atom.Html && b.mode > beforeHTML:
		b.noteAttributes(t, false)
	case a == atom.Head && b.mode == beforeHead:
		b.insert(t)
		b.mode = inHead
	case a == atom.Head && b.mode > beforeHead:
	case b.mode == inHead && (t.is(belongsHead) || a == atom.Noscript):
		b.startInHead(t)
	case b.mode == afterHead && t.is(belongsHead):
		if b.sink.Drop(headEnd); b.headIsClosed {
			b.sink.Depart("a browser moves this back into the head")
		}
		b.startInHead(t)
	case b.mode == afterHead && a == atom.Body:
		b.closeHead()
		b.noteAttributes(t, true)
		b.insert(t)
		b.mode, b.framesetOK = inBody, false
	case b.mode == afterHead && a == atom.Frameset:
		b.closeHead()
		b.insert(t)
		b.mode = inFrameset
	default:
		b.advance()
		return true
	}
	return false
}

func (b *Builder) endBeforeBody(t *Tag) (again bool) {
	switch a := t.atom; {
	case a == atom.Head && b.mode == inHead:
		b.postpone(headEnd, End, len(b.rest))
		b.mode = afterHead
	case b.mode == initial || a == atom.Body || a == atom.Html || a == atom.Br || a == atom.Head && b.mode < inHead:
		b.advance()
		return true
	}
	return false
}

// noteAttributes takes a start tag of html or body, which may not be the element's own.
func (b *Builder) noteAttributes(t *Tag, own bool) {
	for name := range attributesOf(b.rest) {
		if b.attributes == nil {
			b.attributes = map[string]bool{}
		}
		if own {
			b.attributes[t.name+" "+name] = true
		} else if !b.attributes[t.name+" "+name] {
			b.sink.Depart("a browser adds these attributes to the <" + t.name + "> that has begun already")
		}
	}
}

func (b *Builder) startInHead(t *Tag) {
	switch {
	case t.atom == atom.Template:
		if b.mode <= afterHead {
			b.open[0].content = b.mode
		}
		b.insert(t)
		b.pushActive(nil, nil)
		b.top().content, b.mode, b.framesetOK = inTemplate, inTemplate, false
	case t.is(void):
		if t.atom == atom.Meta {
			b.sink.Meta(b.rest)
		}
		b.insert(t)
	default:
		b.insertRawText(t)
	}
}

func (b *Builder) insertRawText(t *Tag) {
	b.insert(t)
	b.rawTag = t
}

func (b *Builder) endRawText(own bool) {
	b.rawTag = nil
	b.close(b.depth(), own)
}

// startInTemplate lets the first element decide what kind of content a template has.
func (b *Builder) startInTemplate(t *Tag) (again bool) {
	switch {
	case t.is(belongsHead):
		b.startInHead(t)
		return false
	case t.atom == atom.Col:
		b.mode = inColumnGroup
	case t.atom == atom.Tr:
		b.mode = inRowGroup
	case isCell(t):
		b.mode = inRow
	case t.is(tablePart):
		b.mode = inTable
	default:
		b.mode = inBody
	}
	b.open[b.innermost(atom.Template)].content = b.mode
	return true
}

func (b *Builder) endTemplate() {
	if index := b.innermost(atom.Template); index > 0 {
		b.close(index, true)
		b.clearToMarker()
		b.resetMode()
	}
}

// resetMode chooses the mode by the open elements, after a table or a template.
func (b *Builder) resetMode() {
	e := b.open[b.innermost(atom.Td, atom.Th, atom.Tr, atom.Tbody, atom.Thead, atom.Tfoot, atom.Caption, atom.Colgroup, atom.Table, atom.Template, atom.Body)]
	switch {
	case e.tag == noTag || e.tag.atom == atom.Template:
		b.mode = e.content
	case e.tag.atom == atom.Body:
		b.mode = inBody
	default:
		b.mode = modeInside(e.tag)
	}
}

// resumeBody takes back the end tags of body and html.
func (b *Builder) resumeBody() {
	b.mode = inBody
	b.sink.Drop(bodyEnd)
	b.sink.Drop(htmlEnd)
}

func (b *Builder) startInFramesets(t *Tag) {
	switch {
	case t.atom == atom.Html:
		b.noteAttributes(t, false)
	case t.atom == atom.Noframes:
		b.sink.Drop(htmlEnd)
		b.insertRawText(t)
	case b.mode == inFrameset && (t.atom == atom.Frameset || t.atom == atom.Frame):
		b.insert(t)
	}
}

func (b *Builder) endInFramesets(t *Tag) {
	switch {
	case b.mode == inFrameset && t.atom == atom.Frameset:
		if b.close(b.depth(), true); b.depth() == 1 {
			b.mode = afterFrameset
		}
	case b.mode == afterFrameset && t.atom == atom.Html:
		b.postpone(htmlEnd, End, len(b.rest))
		b.mode = afterFramesetHTML
	}
}
