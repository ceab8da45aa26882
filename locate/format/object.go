package format

import (
	"bytes"
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/pfgrep/pfgrep/constraint/value"
	"github.com/pfgrep/pfgrep/locate"
)

// ErrTooLarge says that a match does not fit in the memory that [Objects] may take.
var ErrTooLarge = errors.New("the match is too large to become a JSON object")

// Objects returns a visitor that gives write each match as a line of JSON, which it
// builds in at most about maxBytes, or for zero [locate.DefaultMaxMemory]. With trim, it collapses the white space in strings.
//
// An element is an object with "@name" for each attribute, a key for each name among its
// child elements, and "#text" for its own text unless that is only white space between
// children. Children that share a name form an array, and one with nothing but text is
// that string. Another kind of match has the one key "@name", "#text", "#comment" or "?name".
func Objects(maxBytes int64, trim bool, write func(*locate.Match, []byte) error) locate.Visitor {
	o := &objects{maxBytes: cmp.Or(maxBytes, locate.DefaultMaxMemory)}
	return locate.Visitor{Enter: o.enter, Event: o.event, Leave: func(m *locate.Match) error {
		root := o.open[0]
		if m.Kind == locate.ElementNode {
			root = root.members[0].values[0]
		}
		for _, each := range o.all[:o.used] {
			if trim {
				each.text = new(value.Spacing).Collapse(each.text[:0], each.text)
			}
		}
		o.line = append(root.appendTo(o.line[:0], true), '\n')
		return write(m, o.line)
	}}
}

type objects struct {
	kind            locate.Kind
	open            []*object
	all             []*object // for reuse, from the index used
	used            int
	reused          int64 // the bytes that those have held
	line            []byte
	bytes, maxBytes int64
}

type object struct {
	members     []member
	index       map[memberKey]int // of the members, if they are many
	text        []byte
	hasChildren bool
}

type memberKey struct{ sign, name string }

type member struct {
	key    memberKey
	values []*object
}

func (o *objects) newObject() *object {
	if o.used == len(o.all) {
		o.all = append(o.all, &object{})
	}
	fresh := o.all[o.used]
	*fresh, o.used = object{members: fresh.members[:0], text: fresh.text[:0]}, o.used+1
	return fresh
}

// add returns the child.
func (o *object) add(key memberKey, child *object) *object {
	const few = 16
	i, known := o.index[key]
	if o.index == nil {
		i = slices.IndexFunc(o.members, func(m member) bool { return m.key == key })
		known = i >= 0
	}
	if !known {
		i, o.members = len(o.members), slices.Grow(o.members, 1)[:len(o.members)+1]
		if o.members[i] = (member{key, o.members[i].values[:0]}); i == few {
			o.index = map[memberKey]int{}
		}
		for j := len(o.index); o.index != nil && j <= i; j++ {
			o.index[o.members[j].key] = j
		}
	}
	o.members[i].values = append(o.members[i].values, child)
	return child
}

var signs = map[locate.Kind]string{locate.AttributeNode: "@", locate.TextNode: "#text", locate.CommentNode: "#comment", locate.InstructionNode: "?"}

func (o *objects) enter(m *locate.Match) error {
	const mostReused = 4 << 20
	if o.reused += o.bytes; o.reused > mostReused { // or each object would grow to the size of the largest
		o.all, o.reused = nil, 0
	}
	o.kind, o.bytes, o.used = m.Kind, 0, 0
	if o.open = append(o.open[:0], o.newObject()); signs[m.Kind] != "" {
		o.open = append(o.open, o.open[0].add(memberKey{signs[m.Kind], m.Name}, o.newObject()))
	}
	return nil
}

func (o *objects) event(e *locate.Event) error {
	const objectBytes = 128
	switch top := o.open[len(o.open)-1]; {
	case e.Kind == locate.ElementNode && e.Ends:
		o.open = o.open[:len(o.open)-1]
	case e.Kind == locate.ElementNode:
		child := top.add(memberKey{name: e.Name}, o.newObject())
		top.hasChildren, o.open, o.bytes = true, append(o.open, child), o.bytes+objectBytes
		for _, a := range e.Attrs {
			if a.Name != "xmlns" && !strings.HasPrefix(a.Name, "xmlns:") {
				attribute := child.add(memberKey{"@", a.Name}, o.newObject())
				attribute.text, o.bytes = append(attribute.text, a.Value...), o.bytes+objectBytes+int64(len(a.Value))
			}
		}
	case e.Kind == locate.TextNode || e.Kind == o.kind:
		top.text, o.bytes = append(top.text, e.Text...), o.bytes+int64(len(e.Text))
	}
	if o.bytes > o.maxBytes {
		return ErrTooLarge
	}
	return nil
}

func isBlank(text []byte) bool { return len(bytes.TrimLeft(text, " \t\r\n")) == 0 }

func (o *object) appendTo(dst []byte, asObject bool) []byte {
	if len(o.members) == 0 && !asObject {
		return AppendString(dst, o.text)
	}
	dst = append(dst, '{')
	for i, m := range o.members {
		dst = append(append(appendComma(dst, i), '"'), m.key.sign...)
		if dst = append(AppendEscaped(dst, m.key.name), `":`...); len(m.values) == 1 {
			dst = m.values[0].appendTo(dst, false)
			continue
		}
		dst = append(dst, '[')
		for i, v := range m.values {
			dst = v.appendTo(appendComma(dst, i), false)
		}
		dst = append(dst, ']')
	}
	if len(o.text) > 0 && (!o.hasChildren || !isBlank(o.text)) {
		dst = AppendString(append(appendComma(dst, len(o.members)), `"#text":`...), o.text)
	}
	return append(dst, '}')
}
