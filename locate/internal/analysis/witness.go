package analysis

import (
	"slices"
	"strings"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/value"
	"github.com/pfgrep/pfgrep/pfa"
)

// A node is a part of the document that the search has found. At first it has only
// a label and the answers that the search has chosen. Then it gets strings that fit those.
type node struct {
	label
	children      []*node // the attributes first
	nameLiterals  []value.Literal
	valueLiterals []value.Literal
	value         string // of a leaf
}

// realize turns a forest that p accepts into a document. It may fail to meet the tests
// on an element with several text nodes, which is why the document needs to be confirmed.
func (p *product) realize(forest []pfa.Node) string {
	document := &node{label: label{kind: constraint.Document}}
	p.replay(document, p.Start(), forest)
	document.chooseValues(nil)
	document.mendValues()
	document.chooseNames(p.usedLocals)
	return string(document.appendTo(nil, "")) + "\n"
}

// replay runs p over the content of n, to learn which test each answer in it belongs to.
// It gives n its children and its literals, and returns the state in which the content ends.
func (p *product) replay(n *node, key pfa.Key, content []pfa.Node) pfa.Key {
	for _, tree := range content {
		inner := p.Entry(key, tree.Symbol)
		if p.isLabel(tree.Symbol) {
			child := &node{label: p.labels[tree.Symbol]}
			n.children = append(n.children, child)
			inner = p.replay(child, inner, tree.Children)
		} else if asked := p.question(p.state(key)); asked != noTest {
			answer := p.choices[int(tree.Symbol)-len(p.labels)]
			n.addLiteral(p.tests[asked], answer.kind == answersYes)
		}
		key = p.Comb(key, p.Exit(inner))
	}
	return key
}

func (n *node) addLiteral(test constraint.Test, holds bool) {
	literal := value.Literal{Test: test.Value, Holds: holds}
	if test.Subject == constraint.StringValue {
		n.valueLiterals = append(n.valueLiterals, literal)
	} else {
		n.nameLiterals = append(n.nameLiterals, literal)
	}
}

// textNodes returns the text nodes that make up the string value of n.
func (n *node) textNodes() []*node {
	if n.kind == constraint.Text {
		return []*node{n}
	}
	var texts []*node
	for _, child := range n.children {
		texts = append(texts, child.textNodes()...)
	}
	return texts
}

// chooseValues gives each leaf a value. A text node inherits the literals of the ancestors whose only text it is.
func (n *node) chooseValues(inherited []value.Literal) {
	switch n.kind {
	case constraint.Text:
		n.valueLiterals = withMinLength(slices.Concat(n.valueLiterals, inherited), 1)
		n.value, _ = value.Satisfy(n.valueLiterals)
	case constraint.Element, constraint.Document:
		if len(n.textNodes()) == 1 {
			inherited = slices.Concat(n.valueLiterals, inherited)
		}
		for _, child := range n.children {
			child.chooseValues(inherited)
		}
	default:
		n.value, _ = value.Satisfy(n.valueLiterals)
	}
}

// valuesFit reports whether the string values of n and of all inside it meet their literals.
func (n *node) valuesFit() bool {
	pieces := []string{n.value}
	if n.kind&(constraint.Element|constraint.Document) != 0 {
		for _, text := range n.textNodes() {
			pieces = append(pieces, text.value)
		}
	}
	misfits := func(child *node) bool { return !child.valuesFit() }
	return value.Meets(n.valueLiterals)(strings.Join(pieces, "")) && !slices.ContainsFunc(n.children, misfits)
}

// maxMendingSteps bounds the search for the values of one element, which is exponential in its text nodes.
const maxMendingSteps = 20_000

// mendValues looks for elements whose several text nodes do not make a fitting string value. It takes
// a string that would fit, and tries to spread its beginnings and ends over those text nodes.
func (n *node) mendValues() {
	for _, child := range n.children {
		child.mendValues()
	}
	texts := n.textNodes()
	if len(texts) < manyTexts || n.valuesFit() {
		return
	}
	sample, _ := value.Satisfy(withMinLength(n.valueLiterals, manyTexts))
	pieces := []string{sample, " "}
	for i := range sample {
		pieces = append(pieces, sample[:i], sample[i:])
	}
	steps := 0
	n.spread(pieces, texts, &steps)
}

// spread tries the present value and each piece for each of some text nodes, until the values
// of n fit. It reports whether they do, and otherwise leaves the text nodes as they were.
func (n *node) spread(pieces []string, texts []*node, steps *int) bool {
	*steps++
	if len(texts) == 0 {
		return n.valuesFit()
	}
	if *steps > maxMendingSteps {
		return false
	}
	text := texts[0]
	original := text.value
	fits := value.Meets(text.valueLiterals)
	for _, piece := range append([]string{original}, pieces...) {
		text.value = piece
		if fits(piece) && n.spread(pieces, texts[1:], steps) {
			return true
		}
	}
	text.value = original
	return false
}

// chooseNames settles the free parts of the names of n and of all inside it.
// A local name that is made up avoids those that the patterns mention.
func (n *node) chooseNames(mentionedLocals []string) {
	n.chooseName(mentionedLocals, nil)
	attributes, content := n.split()
	var taken []string
	for _, attribute := range attributes {
		attribute.chooseName(mentionedLocals, taken)
		taken = append(taken, qualified(attribute.Name))
	}
	for _, child := range content {
		child.chooseNames(mentionedLocals)
	}
}

var plainName = value.Literal{Test: value.Test{Op: value.Matches, Text: `^[A-Za-z][\w.-]*$`}, Holds: true}

// chooseName gives n a name that meets its literals and is none of the taken names.
func (n *node) chooseName(mentionedLocals, taken []string) {
	isTaken := slices.Contains(taken, qualified(n.Name))
	switch {
	case n.anyLocal && (n.nameLiterals != nil || isTaken):
		literals := append(slices.Clone(n.nameLiterals), plainName)
		for _, name := range slices.Concat(mentionedLocals, taken, []string{"xmlns"}) {
			equal := value.Test{Text: constraint.SplitName(name).Local}
			literals = append(literals, value.Literal{Test: equal, Holds: false})
		}
		if local, outcome := value.Satisfy(literals); outcome == value.True {
			n.Local = local
		}
	case isTaken:
		n.Prefix = strings.Repeat("p", len(taken))
		if n.URI == "" {
			n.URI = "urn:example:" + n.Prefix
		}
	}
}

// split returns the children of n that are attributes, and the others.
func (n *node) split() (attributes, content []*node) {
	count := 0
	for count < len(n.children) && n.children[count].kind == constraint.Attribute {
		count++
	}
	return n.children[:count], n.children[count:]
}
