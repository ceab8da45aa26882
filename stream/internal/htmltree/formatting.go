package htmltree

import (
	"slices"
	"strings"
)

// A formatting is an entry in the list of active formatting elements. One without a tag
// is a marker, which hides those before it.
type formatting struct {
	tag *Tag
	reference
	markup []byte
	key    string // of its attributes, once that was needed
}

// mostActive keeps the time for each tag constant. Real pages have a handful.
const mostActive = 64

func (b *Builder) pushActive(t *Tag, markup []byte) {
	b.active = slices.Grow(b.active, 1)[:len(b.active)+1]
	f := &b.active[len(b.active)-1]
	*f = formatting{tag: t, markup: append(f.markup[:0], markup...)}
}

func (b *Builder) dropActive(i int) {
	dropped := b.active[i] // whose memory the next can use
	b.active = append(append(b.active[:i], b.active[i+1:]...), dropped)[:len(b.active)-1]
}

func (b *Builder) clearToMarker() { b.active = b.active[:max(b.afterMarker()-1, 0)] }

func (b *Builder) afterMarker() int {
	i := len(b.active)
	for i > 0 && b.active[i-1].tag != nil {
		i--
	}
	return i
}

// findActive returns the index of the last entry for a tag, or -1.
func (b *Builder) findActive(t *Tag) int {
	for i := len(b.active) - 1; i >= 0 && b.active[i].tag != nil; i-- {
		if b.active[i].tag == t {
			return i
		}
	}
	return -1
}

func (b *Builder) insertFormatting(t *Tag) {
	const mostAlike = 3
	b.pushActive(t, b.rest)
	b.insert(t)
	first, last := b.afterMarker(), len(b.active)-1
	b.active[last].reference = b.ref()
	for i, alike := last-1, 0; i >= first && last-first >= mostAlike; i-- {
		if f := &b.active[i]; f.tag == t && f.attributes() == b.active[last].attributes() {
			if alike++; alike == mostAlike {
				b.dropActive(i)
				return
			}
		}
	}
	if last-first == mostActive {
		b.sink.Depart("a browser keeps more formatting elements ready to reopen than pfgrep does")
		b.dropActive(first)
	}
}

func (f *formatting) attributes() string {
	if f.key == "" {
		var all []string
		for name, value := range attributesOf(f.markup) {
			all = append(all, name+"\x00"+value)
		}
		slices.Sort(all)
		f.key = "\x00" + strings.Join(all, "\x00")
	}
	return f.key
}

// reopen brings back the formatting elements that something else has ended.
func (b *Builder) reopen() {
	i := len(b.active)
	for i > 0 && b.active[i-1].tag != nil && !b.isOpen(b.active[i-1].reference) {
		i--
	}
	for ; i < len(b.active); i++ {
		f := &b.active[i]
		b.imply(f.tag, f.markup)
		f.reference = b.ref()
	}
}

// endFormatting is the adoption agency algorithm, as far as that moves no node.
func (b *Builder) endFormatting(t *Tag, own bool) {
	i, top := b.findActive(t), reference{b.depth(), b.top().serial}
	switch {
	case b.current() == t && !slices.ContainsFunc(b.active[b.afterMarker():], func(f formatting) bool { return f.reference == top }):
		b.close(top.index, own)
		return
	case i < 0:
		b.endOrdinary(t, own)
		return
	}
	switch f := b.active[i]; {
	case !b.isOpen(f.reference):
	case b.inScope(f.index) == 0:
		return
	case b.nearest(ofSpecial) < f.index:
		b.close(f.index, own)
	default:
		b.sink.Depart("a browser splits <" + t.name + "> here, as it ends inside a block that began within it")
		b.remove(f.index, false)
	}
	b.dropActive(i)
}

// endLink comes before a link, which cannot be inside another.
func (b *Builder) endLink(t *Tag) {
	i := b.findActive(t)
	if i < 0 {
		return
	}
	old := b.active[i].reference
	if b.endFormatting(t, false); i < len(b.active) && b.active[i].reference == old {
		b.dropActive(i)
	}
	if b.isOpen(old) {
		b.remove(old.index, false)
	}
}
