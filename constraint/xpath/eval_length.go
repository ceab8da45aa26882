package xpath

import (
	"sort"
	"unicode/utf8"
)

// The values of nested elements overlap, so counting the characters of each takes quadratic time in the depth.
// A ruler has marks along the text of the tree, and only what lies outside a value's first and last mark is counted.

// A ruler measures ranges of [held.Tree.Text].
type ruler struct {
	marks []rulerMark // in order; each is at the start of a character
}

type rulerMark struct {
	offset int
	length int // of the text before it
}

// A measure gives the length of a range of a text. The lengths of adjacent ranges add up.
type measure func(text []byte, from, to int) int

// markSpacing is the least number of bytes between marks. It makes the marks a sixteenth of the text.
const markSpacing = 256

// minRuledBytes is the length of a value from which a ruler saves more than it costs.
const minRuledBytes = 4 * markSpacing

func countCharacters(text []byte, from, to int) int { return utf8.RuneCount(text[from:to]) }

// countNormalized counts the characters other than white space, and one more for each that follows white space.
func countNormalized(text []byte, from, to int) int {
	length := utf8.RuneCount(text[from:to])
	for i := from; i < to; i++ {
		if isSpace(rune(text[i])) {
			length--
		} else if i > 0 && isSpace(rune(text[i-1])) {
			length++
		}
	}
	return length
}

// measure returns the length of a range, and first sets the marks up to its end.
func (r *ruler) measure(text []byte, from, to int, count measure) int {
	if len(r.marks) == 0 {
		r.marks = append(r.marks, rulerMark{})
	}
	latest := r.marks[len(r.marks)-1]
	for offset := latest.offset + markSpacing; offset < to; offset++ {
		if utf8.RuneStart(text[offset]) {
			latest = rulerMark{offset, latest.length + count(text, latest.offset, offset)}
			r.marks = append(r.marks, latest)
			offset += markSpacing
		}
	}
	inside := r.marks[r.marksBefore(from):r.marksBefore(to)]
	if len(inside) == 0 {
		return count(text, from, to)
	}
	first, last := inside[0], inside[len(inside)-1]
	return count(text, from, first.offset) + last.length - first.length + count(text, last.offset, to)
}

func (r *ruler) marksBefore(offset int) int {
	return sort.Search(len(r.marks), func(i int) bool { return r.marks[i].offset >= offset })
}

// truncate follows the text as that shrinks to a length.
func (r *ruler) truncate(length int) {
	for len(r.marks) > 0 && r.marks[len(r.marks)-1].offset >= length {
		r.marks = r.marks[:len(r.marks)-1]
	}
}

// stringLength compiles string-length(e).
func (c compiler) stringLength(e expr) function[float64] {
	subject, normalizes := e, false
	for inner := asCall(subject, "string", "normalize-space"); inner != nil; {
		normalizes = normalizes || inner.name == "normalize-space"
		subject = inner.args[0]
		inner = asCall(subject, "string", "normalize-space")
	}
	if typeOf(subject) != Nodes {
		return convert(c.string(e), func(text []byte) float64 { return float64(utf8.RuneCount(text)) })
	}
	first, owner := firstNode.over(c, subject), new(cacheOwner)
	count := countCharacters
	if normalizes {
		count = countNormalized
	}
	return func(ev *Evaluator, at focus) float64 {
		r := first(ev, at)
		if r == noRef {
			return 0
		}
		text := ev.value(r)
		from, to := 0, len(text)
		var length int
		if node := ev.node(r); len(text) >= minRuledBytes && node.HasText() && !r.isNamespace() {
			text = ev.Tree.Text
			from, to = node.From, node.To
			length = ev.measure(owner, from, to, count)
		} else {
			length = count(text, from, to)
		}
		// The white space before the first word does not count.
		if normalizes && length > 0 && (isSpace(rune(text[from])) || from > 0 && isSpace(rune(text[from-1]))) {
			length--
		}
		return float64(length)
	}
}

// measure returns the length of a range of the tree's text, by the ruler of one expression.
func (ev *Evaluator) measure(owner *cacheOwner, from, to int, count measure) int {
	const markBytes = 16
	entry := ev.cacheEntry(owner, documentRef.index())
	if entry.value == nil {
		entry.value = &ruler{}
	}
	r := entry.value.(*ruler)
	length := r.measure(ev.Tree.Text, from, to, count)
	ev.resize(entry, int64(cap(r.marks))*markBytes)
	return length
}
