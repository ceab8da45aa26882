package locate

import (
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// TestMain makes rapid try the same cases on every run, unless -rapid.seed or -rapid.checks says otherwise.
func TestMain(m *testing.M) {
	defaults := map[string]string{"rapid.seed": "1", "rapid.checks": "400", "rapid.nofailfile": "true"}
	for name, value := range defaults {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	os.Exit(m.Run())
}

// A tree is a node of a random document, with its place in the document's text.
type tree struct {
	kind            Kind
	name, value     string
	parent          *tree
	attrs, children []*tree
	order           int // the index of the node in document order
	start, end      int // byte offsets
}

func (n *tree) stringValue() string {
	if n.kind != ElementNode && n.kind != DocumentNode {
		return n.value
	}
	var b strings.Builder
	for _, c := range n.children {
		if c.kind == ElementNode || c.kind == TextNode {
			b.WriteString(c.stringValue())
		}
	}
	return b.String()
}

func (n *tree) descendants() []*tree {
	var all []*tree
	for _, c := range n.children {
		all = append(all, c)
		all = append(all, c.descendants()...)
	}
	return all
}

// attr returns the attribute with this name, or nil.
func (n *tree) attr(name string) *tree {
	for _, a := range n.attrs {
		if a.name == name {
			return a
		}
	}
	return nil
}

func (n *tree) path() string {
	if n.parent == nil {
		return "/"
	}
	step := map[Kind]string{
		ElementNode: n.name, AttributeNode: "@" + n.name, TextNode: "text()",
		CommentNode: "comment()", InstructionNode: "processing-instruction()",
	}[n.kind]
	return strings.TrimSuffix(n.parent.path(), "/") + "/" + step
}

// dice makes the random choices. It builds them from single bits, because rapid's own numbers favour
// small values.
type dice struct{ t *rapid.T }

// below returns a number from 0 to n-1. It has 128 outcomes, so for a larger n it leaves gaps.
func (d dice) below(n int) int {
	const bits = 7
	drawn := 0
	for range bits {
		drawn *= 2
		if rapid.Bool().Draw(d.t, "bit") {
			drawn++
		}
	}
	return (drawn * n) >> bits
}

func (d dice) oneIn(n int) bool { return d.below(n) == n-1 }

func pick[T any](d dice, items ...T) T { return items[d.below(len(items))] }

const longName = "a-name-of-more-than-sixteen-bytes"

func (d dice) elementName() string {
	return pick(d, "a", "a", "a", "b", "b", "b", "c", "p:a", longName)
}

func (d dice) attrName() string { return pick(d, "x", "x", "y", "p:x") }

func (d dice) words() string {
	return pick(d, "1", "1", "2", "10", " 1 ", "-1.5", "v", "v", "vw", " v  w ", "é", "<&>", `"'`, "]]", "\n", " ")
}

// A documentMaker makes a random document and writes it in one of its many spellings.
type documentMaker struct {
	dice
	text   strings.Builder
	count  int // the number of nodes so far
	budget int // the number of elements that may still be nested in others
	// strict makes a document that other tools accept, with one root element and no empty CDATA section.
	strict bool
	words  func() string // makes a value, or a piece of one
}

// randomDocument returns the document node of a random document, and its text.
func randomDocument(d dice, strict bool) (*tree, string) {
	return randomDocumentOf(d, strict, d.words)
}

// randomDocumentOf is randomDocument with the values that a function makes.
func randomDocumentOf(d dice, strict bool, words func() string) (*tree, string) {
	w := &documentMaker{dice: d, budget: 4 + d.below(30), strict: strict, words: words}
	document := w.begin(DocumentNode, nil)
	const doctype = `<!DOCTYPE a [<!-- ]> ' --><!ENTITY e "]>"><?p ]>?>]>`
	w.text.WriteString(pick(d, "", "", "\ufeff", "<?xml version='1.0'?>\n", doctype))
	for first := true; first || !strict && d.oneIn(4); first = false {
		if d.oneIn(6) {
			w.commentOrInstruction(document)
		}
		w.element(document, 0)
		w.text.WriteString(pick(d, "", "\n"))
	}
	document.end = w.text.Len()
	return document, w.text.String()
}

// begin adds a node that starts where the text so far ends.
func (w *documentMaker) begin(kind Kind, parent *tree) *tree {
	n := &tree{kind: kind, parent: parent, order: w.count, start: w.text.Len()}
	w.count++
	if kind == AttributeNode {
		parent.attrs = append(parent.attrs, n)
	} else if parent != nil {
		parent.children = append(parent.children, n)
	}
	return n
}

// finish writes text, and makes the node end after it.
func (w *documentMaker) finish(n *tree, text string) {
	w.text.WriteString(text)
	n.end = w.text.Len()
}

func (w *documentMaker) element(parent *tree, depth int) {
	w.budget--
	n := w.begin(ElementNode, parent)
	n.name = w.elementName()
	w.text.WriteString("<" + n.name)
	if depth == 0 {
		w.text.WriteString(` xmlns:p="urn:p"`)
	}
	for w.oneIn(2) {
		if name := w.attrName(); n.attr(name) == nil {
			w.attribute(n, name)
		}
	}
	w.text.WriteString(pick(w.dice, "", "", " "))
	if w.oneIn(5) && depth > 0 {
		w.finish(n, "/>")
		return
	}
	w.text.WriteString(">")
	for range w.below(max(9-2*depth, 3)) {
		afterText := len(n.children) > 0 && n.children[len(n.children)-1].kind == TextNode
		switch choice := w.below(10); {
		case choice < 6 && w.budget > 0:
			w.element(n, depth+1)
		case choice < 9 && !afterText:
			w.characters(n)
		case choice == 9:
			w.commentOrInstruction(n)
		}
	}
	w.finish(n, "</"+n.name+pick(w.dice, ">", ">", " >"))
}

func (w *documentMaker) attribute(element *tree, name string) {
	w.text.WriteString(pick(w.dice, " ", " ", "\r\n\t"))
	n := w.begin(AttributeNode, element)
	quote := pick(w.dice, `"`, `"`, `'`)
	n.name, n.value = name, w.words()
	escape := strings.NewReplacer(
		"&", "&amp;",
		"<", "&#60;",
		"\n", "&#xA;",
		" ", pick(w.dice, " ", "\t", "\r\n"),
		quote, map[string]string{`"`: "&quot;", `'`: "&apos;"}[quote],
	)
	w.finish(n, name+pick(w.dice, "=", "=", " = ")+quote+escape.Replace(n.value)+quote)
}

func (w *documentMaker) characters(parent *tree) {
	n := w.begin(TextNode, parent)
	for first := true; first || w.oneIn(4); first = false {
		piece := w.words()
		n.value += piece
		if w.oneIn(4) {
			w.finish(n, "<![CDATA["+piece+"]]>")
			continue
		}
		escape := strings.NewReplacer(
			"&", "&amp;",
			"<", "&lt;",
			"é", pick(w.dice, "é", "&#233;"),
			"\n", pick(w.dice, "\n", "\r\n"),
		)
		w.finish(n, escape.Replace(piece))
		if !w.strict && w.oneIn(8) {
			w.finish(n, "<![CDATA[]]>")
		}
	}
}

func (w *documentMaker) commentOrInstruction(parent *tree) {
	if w.oneIn(3) {
		n := w.begin(InstructionNode, parent)
		n.name, n.value = pick(w.dice, "a", "t"), pick(w.dice, "", "v", "1", "<a>?", `"`)
		w.finish(n, fmt.Sprintf("<?%s  %s?>", n.name, n.value))
		return
	}
	n := w.begin(CommentNode, parent)
	n.value = pick(w.dice, "", "v", "1", "<a>é</b>", "- > '")
	w.finish(n, "<!--"+n.value+"-->")
}
