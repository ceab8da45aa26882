package htmltree

import (
	"strings"

	"golang.org/x/net/html/atom"
)

// A hosting says how much HTML an element of SVG or MathML may have inside.
type hosting uint8

const (
	hostsNothing hosting = iota
	hostsSVG
	hostsText // and all tags but two
	hostsHTML
)

func (b *Builder) hostingOf(t *Tag, space Space) hosting {
	switch a := t.atom; {
	case space == SVG && (a == atom.Foreignobject || a == atom.Desc || a == atom.Title):
		return hostsHTML
	case space == MathML && (a == atom.Mi || a == atom.Mo || a == atom.Mn || a == atom.Ms || a == atom.Mtext):
		return hostsText
	case space == MathML && a == atom.AnnotationXml:
		if encoding := attributeOf(b.rest, "encoding"); strings.EqualFold(encoding, "text/html") || strings.EqualFold(encoding, "application/xhtml+xml") {
			return hostsHTML
		}
		return hostsSVG
	}
	return hostsNothing
}

func (b *Builder) insertForeign(t *Tag, space Space) {
	if b.selfClosed {
		b.insertEmpty(t, space)
		return
	}
	hosts := b.hostingOf(t, space)
	b.checkPlace()
	b.takeEvent(Event{t, Start, space}, len(b.rest))
	if b.push(t, space); hosts != hostsNothing {
		e := b.top()
		e.hosts, e.nearest[ofScope], e.nearest[ofSpecial], e.nearest[ofItems] = hosts, b.depth(), b.depth(), b.depth()
	}
}

// isForeign takes a start tag directly inside an element that is not HTML.
func (b *Builder) isForeign(t *Tag) bool {
	switch b.top().hosts {
	case hostsSVG:
		return t.atom != atom.Svg
	case hostsText:
		return t.atom == atom.Mglyph || t.atom == atom.Malignmark
	default:
		return b.top().hosts == hostsNothing
	}
}

func (b *Builder) hasForeignText() bool { return b.top().space != HTML && b.top().hosts < hostsText }

func (b *Builder) leaveForeign() {
	for b.hasForeignText() {
		b.close(b.depth(), false)
	}
}

func (b *Builder) startInForeign(t *Tag) (again bool) {
	leaves := t.is(leavesForeign)
	if t.atom == atom.Font {
		for name := range attributesOf(b.rest) {
			leaves = leaves || name == "color" || name == "face" || name == "size"
		}
	}
	if leaves {
		b.leaveForeign()
	} else {
		b.insertForeign(t, b.top().space)
	}
	return leaves
}

// endInForeign reports whether it has dealt with the tag.
func (b *Builder) endInForeign(t *Tag) bool {
	if t.atom == atom.Br || t.atom == atom.P {
		b.leaveForeign()
		return false
	}
	index := t.innermost[1]
	if index > b.nearest(ofHTML) {
		b.close(index, true)
		return true
	}
	return false
}
