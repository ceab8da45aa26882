// Package outline collects the distinct paths to elements and attributes in batches of tokens, with a count
// and a sample value for each. It takes constant time for each tag and attribute, and bounded memory.
package outline

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/pfgrep/pfgrep/constraint/value"
	"github.com/pfgrep/pfgrep/stream"
)

// Nodes past these limits are only counted. Nobody would read a longer outline, and data that has ids for
// names would otherwise take memory without end.
const (
	maxPaths      = 20_000
	maxDepth      = 200
	maxNameLength = 1 << 10
)

// sampleLength is the number of characters in a sample, so that most lines fit a terminal.
const sampleLength = 60

// A Tree is the outline of the inputs of one scanner. The zero value has seen none.
type Tree struct {
	root   shape
	shapes map[branch]*shape // all but the root

	open []*shape // the root first; nil for an element that is not listed
	// text is the start of the innermost element's text so far, collapsed, if that element wants a sample.
	text    []byte
	spacing value.Spacing
}

// A shape stands for all nodes with one path.
type shape struct {
	name                 string
	id                   stream.NameID
	count                int64
	sample               string
	attributes, children siblings
}

// siblings are the shapes of one kind below another.
type siblings struct {
	listed   []*shape // in order of appearance
	unlisted int64    // the number of nodes for whose paths there was no room
}

// A branch is the key of a shape.
type branch struct {
	*siblings
	name string
}

// Begin prepares for the first batch of an input.
func (o *Tree) Begin() {
	if o.shapes == nil {
		o.shapes = map[branch]*shape{}
	}
	o.open = append(o.open[:0], &o.root)
	o.dropText()
}

// Take adds the next batch.
func (o *Tree) Take(b *stream.Batch) {
	textStart := uint32(0)
	for i := range b.Tokens {
		t := &b.Tokens[i]
		if o.readsText() {
			o.takeTextBefore(b, textStart, t)
		}
		textStart = t.End
		switch t.Kind {
		case stream.StartTag:
			o.open = append(o.open, o.element(b, t))
		case stream.EmptyTag:
			o.element(b, t)
		case stream.EndTag:
			o.open = o.open[:len(o.open)-1]
		default:
		}
	}
	if o.readsText() {
		o.appendText(b.Text(textStart, uint32(len(b.Data))))
	}
}

func (o *Tree) innermost() *shape { return o.open[len(o.open)-1] }

func (o *Tree) readsText() bool { return len(o.open) > 1 && o.innermost().wantsSample() }

// takeTextBefore takes the text up to a token. A CDATA section goes on with that text, and any other ends it.
func (o *Tree) takeTextBefore(b *stream.Batch, from uint32, t *stream.Token) {
	o.appendText(b.Text(from, t.Start))
	if t.Kind == stream.CData {
		o.appendText(b.Body(t))
	} else if len(o.text) > 0 {
		o.innermost().setSample(o.text)
		o.dropText()
	}
}

func (o *Tree) appendText(piece []byte) {
	if len(o.text) <= sampleLength*utf8.UTFMax {
		o.text = o.spacing.Collapse(o.text, piece)
	}
}

func (o *Tree) dropText() {
	o.text = o.text[:0]
	o.spacing = 0
}

// maxSampled is how many nodes of a path are looked at for a sample. Many elements never have text of their
// own, and decoding the white space in all of them would cost more than the rest of the work.
const maxSampled = 1000

func (s *shape) wantsSample() bool { return s != nil && s.sample == "" && s.count <= maxSampled }

func (s *shape) setSample(text []byte) {
	var spacing value.Spacing
	s.sample = string(spacing.Collapse(nil, text))
	if utf8.RuneCountInString(s.sample) > sampleLength {
		s.sample = string([]rune(s.sample)[:sampleLength]) + "…"
	}
}

// element counts a child of the innermost element with its attributes, and returns its shape or nil.
func (o *Tree) element(b *stream.Batch, t *stream.Token) *shape {
	parent := o.innermost()
	if parent == nil {
		return nil
	}
	s := parent.children.findCommon(t.Name)
	if s == nil {
		s = o.findOrAdd(&parent.children, t.Name, b.Name(t))
	}
	if s == nil {
		return nil
	}
	s.count++
	for attrs := b.Attributes(t); attrs.Next(); {
		attribute := s.attributes.findCommon(attrs.ID)
		if attribute == nil {
			attribute = o.findOrAdd(&s.attributes, attrs.ID, attrs.Name())
		}
		if attribute == nil {
			continue
		}
		attribute.count++
		if attribute.wantsSample() {
			attribute.setSample(attrs.Value())
		}
	}
	return s
}

// commonShapes is up to how many siblings comparing numbers one by one beats hashing a name.
const commonShapes = 24

// findCommon looks for a name among the first siblings, and returns nil if it is not there.
func (all *siblings) findCommon(id stream.NameID) *shape {
	for _, s := range all.listed[:min(len(all.listed), commonShapes)] {
		if s.id == id && id != stream.Unlisted {
			return s
		}
	}
	return nil
}

// findOrAdd returns the shape for a name. If that is new and there is no room, it counts the node and returns nil.
func (o *Tree) findOrAdd(all *siblings, id stream.NameID, name []byte) *shape {
	if s := o.shapes[branch{all, string(name)}]; s != nil {
		return s
	}
	if len(o.shapes) == maxPaths || len(o.open) > maxDepth || len(name) > maxNameLength {
		all.unlisted++
		return nil
	}
	s := &shape{name: string(name), id: id}
	o.shapes[branch{all, s.name}] = s
	all.listed = append(all.listed, s)
	return s
}

// A line is one of the written outline.
type line struct {
	count int64
	text  string
}

// String gives a line for each path, with the counts in a column.
func (o *Tree) String() string {
	lines := o.root.children.appendLines(nil, "", "")
	var largest int64
	for _, l := range lines {
		largest = max(largest, l.count)
	}
	width := len(strconv.FormatInt(largest, 10))
	var b strings.Builder
	for _, l := range lines {
		fmt.Fprintf(&b, "%*d  %s\n", width, l.count, l.text)
	}
	return b.String()
}

// appendLines appends the lines of some siblings and of all below them. The sign comes before each name.
func (all *siblings) appendLines(lines []line, indent, sign string) []line {
	for _, s := range all.listed {
		text := indent + sign + s.name
		if s.sample != "" {
			text += "  " + strconv.Quote(s.sample)
		}
		lines = append(lines, line{s.count, text})
		lines = s.attributes.appendLines(lines, indent+"  ", "@")
		lines = s.children.appendLines(lines, indent+"  ", "")
	}
	if all.unlisted > 0 {
		lines = append(lines, line{all.unlisted, indent + sign + "(others)"})
	}
	return lines
}
