package htmltree

import (
	"slices"
	"strings"
)

// A formatting is an entry in the list of active formatting elements. One without a tag is a marker, which
// hides the entries before it.
type formatting struct {
	tag     *Tag
	element reference // The element that was last opened for the entry.
	markup  []byte    // A copy of the start tag, with which the element is opened again.
	key     string    // The result of attributeKey, or "" until that is needed.
}

func (f *formatting) isMarker() bool { return f.tag == nil }

// attributeKey returns a string that is equal for two entries exactly if they have the same attributes.
func (f *formatting) attributeKey() string {
	if f.key == "" {
		var all []string
		for name, value := range attributesOf(f.markup) {
			all = append(all, name+"\x00"+decodedValue(value))
		}
		slices.Sort(all)
		f.key = "\x00" + strings.Join(all, "\x00")
	}
	return f.key
}

const (
	// maxActive bounds the entries after the last marker, which keeps the time for each tag constant.
	// Real pages have a handful.
	maxActive = 64
	// maxAlike is the standard's limit on equal entries after the last marker, its "Noah's Ark clause".
	maxAlike = 3
)

// pushActive adds an entry. It uses the memory for markup that an earlier entry has left beyond the list's end.
func (b *Builder) pushActive(t *Tag, markup []byte) {
	b.active = slices.Grow(b.active, 1)[:len(b.active)+1]
	entry := &b.active[len(b.active)-1]
	*entry = formatting{tag: t, markup: append(entry.markup[:0], markup...)}
}

func (b *Builder) pushMarker() { b.pushActive(nil, nil) }

// dropActive deletes an entry by moving it beyond the list's end, where pushActive finds its memory.
// That of a long tag is let go.
func (b *Builder) dropActive(i int) {
	dropped, last := b.active[i], len(b.active)-1
	if len(dropped.markup) > LongTag {
		dropped = formatting{}
	}
	copy(b.active[i:], b.active[i+1:])
	b.active[last] = dropped
	b.active = b.active[:last]
}

// clearToMarker deletes the last marker and all entries after it.
func (b *Builder) clearToMarker() {
	for length := max(b.afterMarker()-1, 0); len(b.active) > length; {
		b.dropActive(len(b.active) - 1)
	}
}

// afterMarker returns the index after that of the last marker, or zero if there is no marker.
func (b *Builder) afterMarker() int {
	i := len(b.active)
	for i > 0 && !b.active[i-1].isMarker() {
		i--
	}
	return i
}

// findActive returns the index of the last entry for a tag after the last marker, or -1.
func (b *Builder) findActive(t *Tag) int {
	for i := len(b.active) - 1; i >= 0 && !b.active[i].isMarker(); i-- {
		if b.active[i].tag == t {
			return i
		}
	}
	return -1
}

// isActive reports whether an element has an entry after the last marker.
func (b *Builder) isActive(element reference) bool {
	return slices.ContainsFunc(b.active[b.afterMarker():], func(f formatting) bool { return f.element == element })
}

// insertFormatting opens a formatting element, gives it an entry, and keeps the list within its limits.
func (b *Builder) insertFormatting(t *Tag) {
	markup := b.token
	b.insert(t)
	if len(markup) > LongTag {
		b.active = append(b.active, formatting{tag: t, markup: b.sink.Keep(len(markup))})
	} else {
		b.pushActive(t, markup)
	}
	first, last := b.afterMarker(), len(b.active)-1
	newest := &b.active[last]
	newest.element = b.topReference()
	if last-first < maxAlike {
		return
	}
	alike := 0
	for i := last - 1; i >= first; i-- {
		if entry := &b.active[i]; entry.tag == t && entry.attributeKey() == newest.attributeKey() {
			alike++
		}
		if alike == maxAlike {
			b.dropActive(i)
			return
		}
	}
	if last-first == maxActive {
		b.sink.Depart("a browser keeps more formatting elements ready to reopen than pfgrep does")
		b.dropActive(first)
	}
}

// reconstructFormatting opens again the active formatting elements that something else has ended.
func (b *Builder) reconstructFormatting() {
	i := len(b.active)
	for i > 0 && !b.active[i-1].isMarker() && !b.isOpen(b.active[i-1].element) {
		i--
	}
	for ; i < len(b.active); i++ {
		entry := &b.active[i]
		b.imply(entry.tag, entry.markup)
		entry.element = b.topReference()
	}
}

// endFormatting is the standard's adoption agency algorithm, as far as that moves no node.
func (b *Builder) endFormatting(t *Tag, end ending) {
	if b.current() == t && !b.isActive(b.topReference()) {
		b.close(b.depth(), end)
		return
	}
	i := b.findActive(t)
	if i < 0 {
		b.endOrdinary(t, end)
		return
	}
	switch element := b.active[i].element; {
	case !b.isOpen(element):
		// Only the entry is left to drop.
	case b.inScope(element.index) == 0:
		return
	case b.nearest(specialBound) < element.index: // In the standard's words, there is no furthest block.
		b.close(element.index, end)
	default:
		b.sink.Depart("a browser splits <" + t.name + "> here, as it ends inside a block that began within it")
		b.remove(element.index, implied)
	}
	b.dropActive(i)
}

// endLink ends any active link before a new one begins, since links do not nest.
func (b *Builder) endLink(t *Tag) {
	i := b.findActive(t)
	if i < 0 {
		return
	}
	link := b.active[i].element
	b.endFormatting(t, implied)
	// A link that is not in scope has been left alone, and goes all the same.
	if i < len(b.active) && b.active[i].element == link {
		b.dropActive(i)
	}
	if b.isOpen(link) {
		b.remove(link.index, implied)
	}
}
