package htmltree

import "golang.org/x/net/html/atom"

// A mode is one of the standard's insertion modes. A document goes through those up to afterHead in order.
// The standard's mode "text" is the field rawTag, and its "in table text" is a part of the modes for tables.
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
	inRowGroup // The standard calls it "in table body".
	inRow
	inCell
	inTemplate
	afterBody
	afterHTML // The standard calls it "after after body".
	inFrameset
	afterFrameset
	afterFramesetHTML // The standard calls it "after after frameset".
	inWrittenTree     // The input comes from AppendTree, and has nothing to repair.
)

// startTag applies the rules of the current mode to a start tag. Like all methods with that result, it reports
// whether the tag must be processed again, because the mode or the stack has changed.
func (b *Builder) startTag(t *Tag) (reprocess bool) {
	if b.top().space != HTML && b.isForeignStart(t) {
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
	case inWrittenTree:
		b.startWritten(t)
	default:
		return b.startBeforeBody(t)
	}
	return false
}

// endTag is like startTag for an end tag.
func (b *Builder) endTag(t *Tag) (reprocess bool) {
	switch {
	case b.rawTag != nil:
		b.endRawText(byToken)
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
	case inWrittenTree:
		b.close(b.depth(), byToken)
	default:
		return b.endBeforeBody(t)
	}
	return false
}

// startInTemplate lets the first element decide what kind of content a template has.
func (b *Builder) startInTemplate(t *Tag) (reprocess bool) {
	switch {
	case t.is(headContent):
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
	b.open[b.innermost(atom.Template)].templateMode = b.mode
	return true
}

func (b *Builder) endTemplate() {
	if index := b.innermost(atom.Template); index > 0 {
		b.close(index, byToken)
		b.clearToMarker()
		b.resetMode()
	}
}

// resetMode chooses the mode by the open elements, after a table or a template.
func (b *Builder) resetMode() {
	index := max(b.innermost(tableModeSetters...), b.innermost(atom.Body))
	e := &b.open[index]
	switch {
	case e.tag == noTag || e.tag.atom == atom.Template:
		b.mode = e.templateMode
	case e.tag.atom == atom.Body:
		b.mode = inBody
	default:
		b.mode = modeInside(e.tag)
	}
}

func (b *Builder) startInFramesets(t *Tag) {
	switch {
	case t.atom == atom.Html:
		b.checkRepeatedTag(t)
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
		b.close(b.depth(), byToken)
		if b.depth() == htmlIndex {
			b.mode = afterFrameset
		}
	case b.mode == afterFrameset && t.atom == atom.Html:
		b.postponeEndTag(htmlEnd)
		b.mode = afterFramesetHTML
	}
}
