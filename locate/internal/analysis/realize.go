package analysis

import (
	"slices"
	"strings"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/value"
	"github.com/pfgrep/pfgrep/locate/internal/xmlout"
	"github.com/pfgrep/pfgrep/pfa"
)

// A node is a part of a witness on its way to markup.
type node struct {
	label
	children      []*node // attributes first
	value         string  // of a leaf
	names, values []value.Literal
}

// realize chooses strings for a witness, and writes it. It may fail to meet the
// tests on an element with several text nodes.
func (w *world) realize(forest []pfa.Node) string {
	document := &node{label: label{kind: constraint.Document}}
	w.replay(document, w.Start(), forest)
	document.fill(nil)
	document.mend()
	return string(w.write(nil, document, "")) + "\n"
}

// replay builds the content of n, and returns the state in which that ends.
func (w *world) replay(n *node, q pfa.Key, forest []pfa.Node) pfa.Key {
	for _, tree := range forest {
		inner := w.Entry(q, tree.Symbol)
		if i := int(tree.Symbol); i < len(w.labels) {
			child := &node{label: w.labels[i]}
			n.children, inner = append(n.children, child), w.replay(child, inner, tree.Children)
		} else if test, pending := w.question(w.state(q)); pending {
			list := &n.names
			if w.tests[test].Subject == constraint.StringValue {
				list = &n.values
			}
			*list = append(*list, value.Literal{Test: w.tests[test].Value, Holds: w.choices[i-len(w.labels)].step == saysYes})
		}
		q = w.Comb(q, w.Exit(inner))
	}
	return q
}

func (n *node) texts() (texts []*node) {
	if n.kind == constraint.Text {
		return []*node{n}
	}
	for _, c := range n.children {
		texts = append(texts, c.texts()...)
	}
	return texts
}

func atLeast(length int, literals []value.Literal) []value.Literal {
	return append(slices.Clone(literals), value.Literal{Test: nonEmpty[length], Holds: true})
}

// fill gives each leaf a value. A text node inherits the demands of the ancestors
// whose only text it is.
func (n *node) fill(inherited []value.Literal) {
	switch n.kind {
	case constraint.Text:
		n.values = atLeast(1, slices.Concat(n.values, inherited))
		n.value, _ = value.Satisfy(n.values)
	case constraint.Element, constraint.Document:
		if len(n.texts()) == 1 {
			inherited = slices.Concat(n.values, inherited)
		}
		for _, c := range n.children {
			c.fill(inherited)
		}
	default:
		n.value, _ = value.Satisfy(n.values)
	}
}

func (n *node) met() bool {
	pieces := []string{n.value}
	if n.kind&(constraint.Element|constraint.Document) != 0 {
		for _, t := range n.texts() {
			pieces = append(pieces, t.value)
		}
	}
	return value.Meets(n.values)(strings.Join(pieces, "")) && !slices.ContainsFunc(n.children, func(c *node) bool { return !c.met() })
}

// mend tries a few ways to spread a fitting string over the text nodes of an element.
func (n *node) mend() {
	for _, c := range n.children {
		c.mend()
	}
	texts := n.texts()
	if len(texts) < 2 || n.met() {
		return
	}
	sample, _ := value.Satisfy(atLeast(2, n.values))
	pieces := []string{sample, " "}
	for i := range sample {
		pieces = append(pieces, sample[:i], sample[i:])
	}
	const maxTries = 20_000
	tries := 0
	var try func(rest []*node) bool
	try = func(rest []*node) bool {
		if tries++; len(rest) == 0 || tries > maxTries {
			return len(rest) == 0 && n.met()
		}
		t, meets := rest[0], value.Meets(rest[0].values)
		own := t.value
		for _, t.value = range append([]string{own}, pieces...) {
			if meets(t.value) && try(rest[1:]) {
				return true
			}
		}
		t.value = own
		return false
	}
	try(texts)
}

var plainName = value.Literal{Test: value.Test{Op: value.Matches, Text: `^[A-Za-z][\w.-]*$`}, Holds: true}

// name chooses what is free in the name of n, so that it differs from those in used.
func (w *world) name(n *node, used []string) {
	taken := func(local string) bool {
		return slices.Contains(used, label{Name: constraint.Name{Prefix: n.Prefix, Local: local}}.written())
	}
	switch {
	case n.anyLocal && (n.names != nil || taken(n.Local)):
		literals := append(slices.Clone(n.names), plainName)
		for _, name := range slices.Concat(w.taken, used, []string{"xmlns"}) {
			literals = append(literals, value.Literal{Test: value.Test{Text: constraint.SplitName(name).Local}})
		}
		if local, outcome := value.Satisfy(literals); outcome == value.True {
			n.Local = local
		}
	case taken(n.Local):
		if n.Prefix = strings.Repeat("p", len(used)); n.URI == "" {
			n.URI = "urn:example:" + n.Prefix
		}
	}
}

// write takes the default namespace around n.
func (w *world) write(out []byte, n *node, namespace string) []byte {
	w.name(n, nil)
	switch n.kind {
	case constraint.Text:
		return append(out, strings.ReplaceAll(string(xmlout.AppendText(nil, n.value)), "\n", "&#10;")...)
	case constraint.Comment:
		return append(out, "<!--"+n.value+"-->"...)
	case constraint.Instruction:
		return append(out, "<?"+n.Local+" "+n.value+"?>"...)
	case constraint.Document:
		for _, c := range n.children {
			out = w.write(out, c, "")
		}
		return out
	default:
	}
	out, children := w.writeTag(out, n, namespace)
	if len(children) == 0 {
		return append(out, "/>"...)
	}
	if out = append(out, '>'); n.Prefix == "" {
		namespace = n.URI
	}
	for _, c := range children {
		out = w.write(out, c, namespace)
	}
	return append(out, "</"+n.written()+">"...)
}

// writeTag writes up to the end of the attributes, and returns the other children.
func (w *world) writeTag(out []byte, n *node, namespace string) (_ []byte, children []*node) {
	out = append(out, "<"+n.written()...)
	if n.Prefix == "" && n.URI != namespace {
		out = xmlout.AppendAttribute(out, "xmlns", n.URI)
	}
	declared := []string{"", "xml"}
	declare := func(n *node) {
		if !slices.Contains(declared, n.Prefix) {
			out, declared = xmlout.AppendAttribute(out, "xmlns:"+n.Prefix, n.URI), append(declared, n.Prefix)
		}
	}
	declare(n)
	var used []string
	for children = n.children; len(children) > 0 && children[0].kind == constraint.Attribute; children = children[1:] {
		a := children[0]
		w.name(a, used)
		declare(a)
		out, used = xmlout.AppendAttribute(out, a.written(), a.value), append(used, a.written())
	}
	return out, children
}
