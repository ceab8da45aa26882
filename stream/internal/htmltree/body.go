package htmltree

import (
	"strings"

	"golang.org/x/net/html/atom"
)

// This file has the rules of the insertion mode "in body". A tag that no rule takes is ignored.

func (b *Builder) startInBody(t *Tag) {
	switch {
	case t.isOrdinary():
		b.startOrdinary(t)
	case t.is(formattingElement):
		b.startFormatting(t)
	case t.is(headContent):
		b.startInHead(t)
	case t.is(block|heading) || t.atom == atom.P:
		b.closeParagraph()
		if t.is(heading) && b.current().is(heading) {
			b.closeCurrent()
		}
		b.insert(t)
	case t.is(impliedEnd):
		b.startItem(t)
	case t.is(tablePart) || t.atom == atom.Frame || t.atom == atom.Head:
		// The tag is ignored.
	case t.is(void):
		b.startVoid(t)
	default:
		b.startSpecial(t)
	}
}

func (b *Builder) startOrdinary(t *Tag) {
	if t.atom == atom.Image {
		b.startVoid(b.tags.of(atom.Img))
		return
	}
	b.reconstructFormatting()
	switch t.atom {
	case atom.Svg:
		b.insertForeign(t, SVG)
	case atom.Math:
		b.insertForeign(t, MathML)
	default:
		if t.name == "selectedcontent" && b.innermost(atom.Select) > 0 {
			b.sink.Depart("a browser copies the selected option into this element")
		}
		b.insert(t)
	}
}

func (b *Builder) startFormatting(t *Tag) {
	if t.atom == atom.A {
		b.endLink(t)
	}
	b.reconstructFormatting()
	if t.atom == atom.Nobr && b.inScope(b.find(t)) > 0 {
		b.endFormatting(t, implied)
		b.reconstructFormatting()
	}
	b.insertFormatting(t)
}

// startItem takes the start tag of an item in a list, a select or a ruby, which ends the item before it.
func (b *Builder) startItem(t *Tag) {
	switch t.atom {
	case atom.Li, atom.Dd, atom.Dt:
		index := b.nearest(listItemBound)
		if open := b.open[index].tag; open == t || isDefinitionItem(t) && isDefinitionItem(open) {
			b.close(index, implied)
		}
		b.closeParagraph()
		b.framesetOK = false
	case atom.Option, atom.Optgroup:
		switch inSelect := b.hasInScope(atom.Select); {
		case inSelect && t.atom == atom.Option:
			b.closeImplied(atom.Optgroup)
		case inSelect:
			b.closeImplied(noException)
		case b.current().atom == atom.Option:
			b.closeCurrent()
		}
		b.reconstructFormatting()
	default:
		switch inRuby := b.hasInScope(atom.Ruby); {
		case inRuby && (t.atom == atom.Rp || t.atom == atom.Rt):
			b.closeImplied(atom.Rtc)
		case inRuby:
			b.closeImplied(noException)
		}
	}
	b.insert(t)
}

func isDefinitionItem(t *Tag) bool { return t.atom == atom.Dd || t.atom == atom.Dt }

func (b *Builder) startVoid(t *Tag) {
	switch t.atom {
	case atom.Param, atom.Source, atom.Track:
		// These change nothing around them.
	case atom.Hr:
		b.closeParagraph()
		if b.hasInScope(atom.Select) {
			b.closeImplied(noException)
		}
		b.framesetOK = false
	case atom.Input:
		b.close(b.inScope(b.innermost(atom.Select)), implied)
		b.reconstructFormatting()
		b.framesetOK = b.framesetOK && b.isHidden()
	default:
		b.reconstructFormatting()
		b.framesetOK = false
	}
	b.insert(t)
}

// isHidden reports whether the current token, an input tag, has the type hidden.
func (b *Builder) isHidden() bool {
	return strings.EqualFold(attributeOf(b.token, "type"), "hidden")
}

// startSpecial takes the start tags of the special category that no trait has a rule for.
func (b *Builder) startSpecial(t *Tag) {
	insideTemplate := b.hasOpenTemplate()
	switch t.atom {
	case atom.Html, atom.Body:
		if !insideTemplate {
			b.checkRepeatedTag(t)
			b.framesetOK = b.framesetOK && t.atom == atom.Html
		}
	case atom.Frameset:
		if b.framesetOK {
			b.sink.Depart("a browser puts this frameset in place of the body")
		}
	case atom.Form:
		if b.form.index == 0 || insideTemplate {
			b.closeParagraph()
			b.insert(t)
			if !insideTemplate {
				b.form = b.topReference()
			}
		}
	case atom.Plaintext:
		b.closeParagraph()
		b.insertRawText(t)
	case atom.Noembed, atom.Noscript:
		b.insertRawText(t)
	default:
		b.framesetOK = false
		b.startContainer(t)
	}
}

// startContainer takes the special elements after which no frameset can come.
func (b *Builder) startContainer(t *Tag) {
	switch t.atom {
	case atom.Pre, atom.Listing:
		b.closeParagraph()
		b.insert(t)
		b.skipsNewline = true
	case atom.Table:
		if b.noQuirks {
			b.closeParagraph()
		}
		b.insert(t)
		b.mode = inTable
	case atom.Xmp:
		b.closeParagraph()
		b.reconstructFormatting()
		b.insertRawText(t)
	case atom.Textarea, atom.Iframe:
		b.insertRawText(t)
		b.skipsNewline = t.atom == atom.Textarea
	case atom.Button, atom.Select:
		index := b.inScope(b.find(t))
		b.close(index, implied)
		if index == 0 || t.atom == atom.Button { // A select inside another only ends that one.
			b.reconstructFormatting()
			b.insert(t)
		}
	default: // The tag is applet, marquee or object.
		b.reconstructFormatting()
		b.insert(t)
		b.pushMarker()
	}
}

func (b *Builder) endInBody(t *Tag) {
	switch {
	case t.isOrdinary():
		b.endOrdinary(t, byToken)
	case t.is(formattingElement):
		b.endFormatting(t, byToken)
	case t.is(block):
		b.close(b.inScope(b.find(t)), byToken)
	case t.is(heading):
		b.close(b.inScope(b.innermost(atom.H1, atom.H2, atom.H3, atom.H4, atom.H5, atom.H6)), byToken)
	default:
		b.endSpecial(t)
	}
}

// endOrdinary is the standard's rule for "any other end tag", which does not reach beyond a special element.
func (b *Builder) endOrdinary(t *Tag, end ending) {
	if index := b.find(t); index >= b.nearest(specialBound) {
		b.close(index, end)
	}
}

func (b *Builder) endSpecial(t *Tag) {
	switch t.atom {
	case atom.P:
		if b.paragraph() == 0 {
			b.imply(t, t.startMarkup)
		}
		b.close(b.paragraph(), byToken)
	case atom.Li:
		b.close(b.inScope(b.find(t), atom.Ol, atom.Ul), byToken)
	case atom.Button, atom.Dd, atom.Dt, atom.Listing, atom.Pre, atom.Select:
		b.close(b.inScope(b.find(t)), byToken)
	case atom.Applet, atom.Marquee, atom.Object:
		if index := b.inScope(b.find(t)); index > 0 {
			b.close(index, byToken)
			b.clearToMarker()
		}
	case atom.Br: // The standard reads </br> as <br>.
		b.reconstructFormatting()
		b.checkFosterParenting()
		b.sink.Insert(Event{t, Empty, HTML}, t.startMarkup)
		b.framesetOK = false
	case atom.Form:
		b.endForm(t)
	case atom.Template:
		b.endTemplate()
	case atom.Body, atom.Html:
		b.endBody(t)
	default:
		b.endOrdinary(t, byToken)
	}
}

// endBody takes the end tag of body or html. That closes nothing yet, since more content may follow.
func (b *Builder) endBody(t *Tag) {
	if !b.hasInScope(atom.Body) {
		return
	}
	if t.atom == atom.Body {
		b.postponeEndTag(bodyEnd)
		b.mode = afterBody
	} else {
		b.postponeEndTag(htmlEnd)
		b.mode = afterHTML
	}
}

// resumeBody takes back the end tags of body and html, as more content has come.
func (b *Builder) resumeBody() {
	b.mode = inBody
	b.sink.Drop(bodyEnd)
	b.sink.Drop(htmlEnd)
}

func (b *Builder) endForm(t *Tag) {
	if b.hasOpenTemplate() {
		b.close(b.inScope(b.find(t)), byToken)
		return
	}
	form := b.form
	b.form = reference{}
	if b.isOpen(form) && b.inScope(form.index) > 0 {
		b.closeImplied(noException)
		b.remove(form.index, byToken)
	}
}
