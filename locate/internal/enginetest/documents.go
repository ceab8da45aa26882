package enginetest

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/pfgrep/pfgrep/constraint"
)

// A Node is what a search should find out about one node of a [Document].
type Node struct {
	Kind       constraint.Kind
	Name       string
	Depth      int
	Start, End int64
	Value      string // the string value
	Path       string
	Parent     *Node
	Children   []*Node // the attributes first
}

// Is reports whether n is an element with a name, or an attribute if the name begins with @. It may be nil.
func (n *Node) Is(name string) bool { return n != nil && strings.HasSuffix(n.Path, "/"+name) }

// Child returns the first child that [Node.Is] a name, or nil.
func (n *Node) Child(name string) *Node { return first(n.Children, name) }

func first(nodes []*Node, name string) *Node {
	for _, n := range nodes {
		if n.Is(name) {
			return n
		}
	}
	return nil
}

// Siblings returns the children of its parent that come before and after n.
func (n *Node) Siblings() (before, after []*Node) {
	all := n.Parent.Children
	i := slices.Index(all, n)
	return all[:i], all[i+1:]
}

// A Document is a text with its nodes in document order, from the document node on.
type Document struct {
	Text  string
	Nodes []*Node
}

// Select returns the nodes that pass a test.
func (d *Document) Select(passes func(*Node) bool) []*Node {
	return slices.DeleteFunc(slices.Clone(d.Nodes), func(n *Node) bool { return !passes(n) })
}

// RandomDocument returns <r> with so many random trees of a, b and c, and then <z/>. They have the
// attributes x and y, and all other kinds of node.
func RandomDocument(seed uint64, trees int) *Document {
	m := maker{random: rand.New(rand.NewPCG(seed, 0))}
	document := &Node{Kind: constraint.Document}
	m.nodes = []*Node{document}
	root := m.begin(document, constraint.Element, "r", "r")
	m.text.WriteString("<r>")
	for range trees {
		m.element(root)
	}
	m.end(m.begin(root, constraint.Element, "z", "z"), "<z/>")
	m.end(root, "</r>")
	document.End = root.End
	document.Path = "/"
	return &Document{Text: m.text.String(), Nodes: m.nodes}
}

// A maker writes a document and notes its nodes.
type maker struct {
	random *rand.Rand
	text   strings.Builder
	nodes  []*Node
}

func (m *maker) pick(choices ...string) string { return choices[m.random.IntN(len(choices))] }

func (m *maker) begin(parent *Node, kind constraint.Kind, name, step string) *Node {
	n := &Node{Kind: kind, Name: name, Depth: parent.Depth + 1, Path: parent.Path + "/" + step, Parent: parent}
	n.Start = int64(m.text.Len())
	parent.Children = append(parent.Children, n)
	m.nodes = append(m.nodes, n)
	return n
}

// end writes the last bytes of a node.
func (m *maker) end(n *Node, markup string) {
	m.text.WriteString(markup)
	n.End = int64(m.text.Len())
}

func (m *maker) element(parent *Node) {
	const maxDepth = 5
	name := m.pick("a", "b", "c")
	n := m.begin(parent, constraint.Element, name, name)
	m.text.WriteString("<" + name)
	for attrName := range strings.FieldsSeq(m.pick("", "", "x", "y", "x y", "y x")) {
		m.text.WriteString(" ")
		attr := m.begin(n, constraint.Attribute, attrName, "@"+attrName)
		attr.Value = m.pick("1", "2")
		m.end(attr, fmt.Sprintf("%s=%q", attrName, attr.Value))
	}
	children := m.random.IntN(4)
	if children == 0 {
		m.end(n, m.pick("/>", "></"+name+">"))
		return
	}
	m.text.WriteString(">")
	for range children {
		switch choice := m.random.IntN(8); {
		case choice < 4 && n.Depth < maxDepth:
			m.element(n)
		case choice < 7:
			m.characters(n)
		default:
			m.aside(n)
		}
	}
	m.end(n, "</"+name+">")
}

// characters adds text, which becomes part of any text node right before it.
func (m *maker) characters(parent *Node) {
	n := m.nodes[len(m.nodes)-1]
	if n.Kind != constraint.Text || n.Parent != parent {
		n = m.begin(parent, constraint.Text, "", "text()")
	}
	written, value, _ := strings.Cut(m.pick("1|1", "1|1", "2|2", "é€|é€", "&amp;|&", "<![CDATA[<1]]>|<1"), "|")
	m.end(n, written)
	for ; n != nil; n = n.Parent {
		n.Value += value
	}
}

func (m *maker) aside(parent *Node) {
	value := m.pick("1", "a longer remark")
	if m.random.IntN(2) == 0 {
		m.end(m.begin(parent, constraint.Comment, "", "comment()"), "<!--"+value+"-->")
	} else {
		m.end(m.begin(parent, constraint.Instruction, "p", "processing-instruction()"), "<?p "+value+"?>")
	}
	m.nodes[len(m.nodes)-1].Value = value
}

// Records returns about 200 KB of like records, for benchmarks.
func Records() string {
	var text strings.Builder
	text.WriteString("<shop>\n")
	for i := range 1500 {
		fmt.Fprintf(&text, `<item id="i%d" lang="en" stock="%d"><name>Item number %d</name>`, i, i%7, i)
		fmt.Fprintf(&text, "<price>%d</price><tags><tag>new</tag><tag>red</tag></tags></item>\n", i%100)
	}
	return text.String() + "</shop>"
}
