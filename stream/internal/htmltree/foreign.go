package htmltree

import (
	"strings"

	"golang.org/x/net/html/atom"
)

// An integration says which tokens directly inside an element of SVG or MathML are read by the rules for HTML.
// The values are in rising order.
type integration uint8

const (
	noIntegration   integration = iota
	svgIntegration              // Only an svg start tag is. The element is a plain annotation-xml.
	textIntegration             // Text and all start tags but two are. It is a MathML text integration point.
	htmlIntegration             // Text and all start tags are. It is an HTML integration point.
)

// integrationOf returns the integration of the element that a start tag begins.
func integrationOf(t *Tag, space Space, markup []byte) integration {
	switch a := t.atom; {
	case space == SVG && (a == atom.Foreignobject || a == atom.Desc || a == atom.Title):
		return htmlIntegration
	case space == MathML && (a == atom.Mi || a == atom.Mo || a == atom.Mn || a == atom.Ms || a == atom.Mtext):
		return textIntegration
	case space == MathML && a == atom.AnnotationXml:
		encoding := attributeOf(markup, "encoding")
		if strings.EqualFold(encoding, "text/html") || strings.EqualFold(encoding, "application/xhtml+xml") {
			return htmlIntegration
		}
		return svgIntegration
	}
	return noIntegration
}

// insertForeign makes an element of SVG or MathML of the current token. There, /> ends an element.
func (b *Builder) insertForeign(t *Tag, space Space) {
	if b.selfClosed {
		b.insertEmpty(t, space)
		return
	}
	integration := integrationOf(t, space, b.token)
	b.checkFosterParenting()
	b.takeEvent(Event{t, Start, space}, len(b.token))
	b.push(t, space)
	if integration != noIntegration {
		e := b.top()
		e.integration = integration
		e.nearest[scopeBound] = b.depth()
		e.nearest[specialBound] = b.depth()
		e.nearest[listItemBound] = b.depth()
	}
}

// isForeignStart reports whether the rules for foreign content apply to a start tag. The innermost element must
// be in SVG or MathML.
func (b *Builder) isForeignStart(t *Tag) bool {
	switch b.top().integration {
	case noIntegration:
		return true
	case svgIntegration:
		return t.atom != atom.Svg
	case textIntegration:
		return t.atom == atom.Mglyph || t.atom == atom.Malignmark
	default:
		return false
	}
}

// hasForeignText reports whether the rules for foreign content apply to text here.
func (b *Builder) hasForeignText() bool {
	return b.top().space != HTML && b.top().integration < textIntegration
}

// leaveForeign ends elements until the innermost is one that HTML may stand in.
func (b *Builder) leaveForeign() {
	for b.hasForeignText() {
		b.closeCurrent()
	}
}

func (b *Builder) startInForeign(t *Tag) (reprocess bool) {
	if t.is(leavesForeign) || t.atom == atom.Font && isHTMLFont(b.token) {
		b.leaveForeign()
		return true
	}
	b.insertForeign(t, b.top().space)
	return false
}

// isHTMLFont tells the font element of HTML from that of SVG, by the attributes in its start tag.
func isHTMLFont(markup []byte) bool {
	for name := range attributesOf(markup) {
		if name == "color" || name == "face" || name == "size" {
			return true
		}
	}
	return false
}

// endInForeign reports whether it has dealt with an end tag. If it has not, the rules for HTML apply.
func (b *Builder) endInForeign(t *Tag) (done bool) {
	if t.atom == atom.Br || t.atom == atom.P {
		b.leaveForeign()
		return false
	}
	index := t.innermost[foreignChain]
	if index <= b.nearest(htmlBound) {
		return false
	}
	b.close(index, byToken)
	return true
}
