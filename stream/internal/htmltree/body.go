package htmltree

import (
	"strings"

	"golang.org/x/net/html/atom"
)

func (b *Builder) startInBody(t *Tag) {
	switch {
	case t.traits&^leavesForeign == 0:
		b.startOrdinary(t)
	case t.is(formats):
		b.startFormatting(t)
	case t.is(belongsHead):
		b.startInHead(t)
	case t.is(block|heading) || t.atom == atom.P:
		if b.close(b.paragraph(), false); t.is(heading) && b.current().is(heading) {
			b.close(b.depth(), false)
		}
		b.insert(t)
	case t.is(endsItself):
		b.startItem(t)
	case t.is(tablePart) || t.atom == atom.Frame || t.atom == atom.Head:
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
	switch b.reopen(); t.atom {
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
	if b.reopen(); t.atom == atom.Nobr && b.inScope(b.find(t)) > 0 {
		b.endFormatting(t, false)
		b.reopen()
	}
	b.insertFormatting(t)
}

// startItem takes an element that ends the one like it before it.
func (b *Builder) startItem(t *Tag) {
	switch t.atom {
	case atom.Li, atom.Dd, atom.Dt:
		index := b.nearest(ofItems)
		if open := b.open[index].tag; open == t || t.atom != atom.Li && (open.atom == atom.Dd || open.atom == atom.Dt) {
			b.close(index, false)
		}
		b.close(b.paragraph(), false)
		b.framesetOK = false
	case atom.Option, atom.Optgroup:
		switch inSelect := b.inScope(b.innermost(atom.Select)) > 0; {
		case inSelect && t.atom == atom.Option:
			b.closeImplied(atom.Optgroup)
		case inSelect:
			b.closeImplied(0)
		case b.current().atom == atom.Option:
			b.close(b.depth(), false)
		}
		b.reopen()
	default:
		switch inRuby := b.inScope(b.innermost(atom.Ruby)) > 0; {
		case inRuby && (t.atom == atom.Rp || t.atom == atom.Rt):
			b.closeImplied(atom.Rtc)
		case inRuby:
			b.closeImplied(0)
		}
	}
	b.insert(t)
}

func (b *Builder) startVoid(t *Tag) {
	switch t.atom {
	case atom.Param, atom.Source, atom.Track:
	case atom.Hr:
		if b.close(b.paragraph(), false); b.inScope(b.innermost(atom.Select)) > 0 {
			b.closeImplied(0)
		}
		b.framesetOK = false
	case atom.Input:
		b.close(b.inScope(b.innermost(atom.Select)), false)
		b.reopen()
		b.framesetOK = b.framesetOK && b.isHidden()
	default:
		b.reopen()
		b.framesetOK = false
	}
	b.insert(t)
}

func (b *Builder) isHidden() bool {
	return strings.EqualFold(attributeOf(b.rest, "type"), "hidden")
}

func (b *Builder) startSpecial(t *Tag) {
	inTemplate := b.innermost(atom.Template) > 0
	switch t.atom {
	case atom.Html, atom.Body:
		if !inTemplate {
			b.noteAttributes(t, false)
			b.framesetOK = b.framesetOK && t.atom == atom.Html
		}
	case atom.Frameset:
		if b.framesetOK {
			b.sink.Depart("a browser puts this frameset in place of the body")
		}
	case atom.Form:
		if b.form.index == 0 || inTemplate {
			b.close(b.paragraph(), false)
			if b.insert(t); !inTemplate {
				b.form = b.ref()
			}
		}
	case atom.Plaintext:
		b.close(b.paragraph(), false)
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
		b.close(b.paragraph(), false)
		b.insert(t)
		b.skipsNewline = true
	case atom.Table:
		if b.standards {
			b.close(b.paragraph(), false)
		}
		b.insert(t)
		b.mode = inTable
	case atom.Xmp:
		b.close(b.paragraph(), false)
		b.reopen()
		b.insertRawText(t)
	case atom.Textarea, atom.Iframe:
		b.insertRawText(t)
		b.skipsNewline = t.atom == atom.Textarea
	case atom.Button, atom.Select:
		index := b.inScope(b.find(t))
		if b.close(index, false); index == 0 || t.atom == atom.Button {
			b.reopen()
			b.insert(t)
		}
	default:
		b.reopen()
		b.insert(t)
		b.pushActive(nil, nil)
	}
}

func (b *Builder) endInBody(t *Tag) {
	switch {
	case t.traits&^leavesForeign == 0:
		b.endOrdinary(t, true)
	case t.is(formats):
		b.endFormatting(t, true)
	case t.is(block):
		b.close(b.inScope(b.find(t)), true)
	case t.is(heading):
		b.close(b.inScope(b.innermost(atom.H1, atom.H2, atom.H3, atom.H4, atom.H5, atom.H6)), true)
	default:
		b.endSpecial(t)
	}
}

func (b *Builder) endOrdinary(t *Tag, own bool) {
	if index := b.find(t); index >= b.nearest(ofSpecial) {
		b.close(index, own)
	}
}

func (b *Builder) endSpecial(t *Tag) {
	switch t.atom {
	case atom.P:
		if b.paragraph() == 0 {
			b.imply(t, t.start)
		}
		b.close(b.paragraph(), true)
	case atom.Li:
		b.close(b.inScope(b.find(t), atom.Ol, atom.Ul), true)
	case atom.Button, atom.Dd, atom.Dt, atom.Listing, atom.Pre, atom.Select:
		b.close(b.inScope(b.find(t)), true)
	case atom.Applet, atom.Marquee, atom.Object:
		if index := b.inScope(b.find(t)); index > 0 {
			b.close(index, true)
			b.clearToMarker()
		}
	case atom.Br:
		b.reopen()
		b.checkPlace()
		b.sink.Insert(Event{t, Empty, HTML}, t.start)
		b.framesetOK = false
	case atom.Form:
		b.endForm(t)
	case atom.Template:
		b.endTemplate()
	case atom.Body, atom.Html:
		if b.inScope(b.innermost(atom.Body)) == 0 {
			break
		}
		if t.atom == atom.Body {
			b.postpone(bodyEnd, End, len(b.rest))
			b.mode = afterBody
		} else {
			b.postpone(htmlEnd, End, len(b.rest))
			b.mode = afterHTML
		}
	default:
		b.endOrdinary(t, true)
	}
}

func (b *Builder) endForm(t *Tag) {
	if b.innermost(atom.Template) > 0 {
		b.close(b.inScope(b.find(t)), true)
		return
	}
	form := b.form
	if b.form = (reference{}); b.isOpen(form) && b.inScope(form.index) > 0 {
		b.closeImplied(0)
		b.remove(form.index, true)
	}
}
