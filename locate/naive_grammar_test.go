package locate

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// A derivation maps each place at which an expression can end in a forest to all
// nodes that some way of getting there marks.
type derivation map[int]map[*tree]bool

// A production is a random grammar expression, with a function that derives it
// from a place in a forest by trying every way.
type production struct {
	text   string
	derive func(forest []*tree, from int) derivation
}

func (d derivation) add(end int, marks ...map[*tree]bool) {
	if d[end] == nil {
		d[end] = map[*tree]bool{}
	}
	for _, set := range marks {
		maps.Copy(d[end], set)
	}
}

type grammarMaker struct {
	dice
	rules []*production
}

// visibleChildren returns the children that grammars, Datalog and MSO see: elements, and text that is not blank.
func visibleChildren(n *tree) []*tree {
	return slices.DeleteFunc(slices.Clone(n.children), func(c *tree) bool {
		return c.kind != ElementNode && (c.kind != TextNode || strings.TrimSpace(c.value) == "")
	})
}

// randomGrammar makes a grammar of three rules. Its selector is to be evaluated at the document node.
func randomGrammar(d dice) selector {
	m := grammarMaker{d, []*production{{}, {}, {}}}
	text := ""
	for i, rule := range m.rules {
		// A rule may use later ones anywhere, and itself at its end.
		body := m.expression(3, i+1)
		switch {
		case i == 0 && !d.oneIn(4):
			deeper := m.element(".", asContent(m.reference(0)))
			body = either(body, inSequence(anyForest, inSequence(deeper, anyForest)))
		case d.oneIn(4):
			body = either(body, inSequence(m.tree(1), m.reference(i)))
		}
		rule.derive = memoized(body).derive
		text += fmt.Sprintf("R%d = %s ; %% a comment\n", i, body.text)
	}
	return selector{text, func(document *tree) []*tree {
		marks, holds := asContent(*m.rules[0]).derive(document)
		if holds && !strings.Contains(text, "#") {
			return []*tree{document}
		}
		return inOrder(slices.Collect(maps.Keys(marks)))
	}}
}

// memoized derives p only once from each node, since trying every way would take exponential time.
func memoized(p production) production {
	known := map[*tree]derivation{}
	return production{p.text, func(forest []*tree, from int) derivation {
		if from == len(forest) {
			return p.derive(forest, from)
		}
		first := forest[from]
		if known[first] == nil {
			known[first] = p.derive(forest, from)
		}
		return known[first]
	}}
}

var anyForest = production{"_", func(forest []*tree, from int) derivation {
	d := derivation{}
	for end := from; end <= len(forest); end++ {
		d.add(end)
	}
	return d
}}

var emptyForest = production{"()", func(_ []*tree, from int) derivation { return derivation{from: {}} }}

func (m grammarMaker) reference(i int) production {
	return production{fmt.Sprint("R", i), func(forest []*tree, from int) derivation {
		return m.rules[i].derive(forest, from)
	}}
}

func either(a, b production) production {
	return production{"(" + a.text + " | " + b.text + ")", func(forest []*tree, from int) derivation {
		d := derivation{}
		for _, p := range []production{a, b} {
			for end, marks := range p.derive(forest, from) {
				d.add(end, marks)
			}
		}
		return d
	}}
}

func inSequence(a, b production) production {
	return production{"(" + a.text + " " + b.text + ")", func(forest []*tree, from int) derivation {
		d := derivation{}
		for middle, before := range a.derive(forest, from) {
			for end, after := range b.derive(forest, middle) {
				d.add(end, before, after)
			}
		}
		return d
	}}
}

func repeated(p production) production {
	return production{"(" + p.text + "*)", func(forest []*tree, from int) derivation {
		d := derivation{from: {}}
		for middle := from; middle < len(forest); middle++ {
			if before := d[middle]; before != nil {
				for end, after := range p.derive(forest, middle) {
					d.add(end, before, after)
				}
			}
		}
		return d
	}}
}

func marking(p production) production {
	return production{"(#" + p.text + ")", func(forest []*tree, from int) derivation {
		d := derivation{}
		for end, marks := range p.derive(forest, from) {
			d.add(end, marks)
			for _, n := range forest[from:end] {
				d[end][n] = true
			}
		}
		return d
	}}
}

// expression makes an expression that, outside of elements, refers only to rules from firstRule on.
func (m grammarMaker) expression(depth, firstRule int) production {
	part := func() production { return m.expression(depth-1, firstRule) }
	switch choice := m.below(16); {
	case depth <= 0 || choice < 2:
		return pick(m.dice, anyForest, anyForest, anyForest, emptyForest, m.tree(0), marking(m.tree(0)))
	case choice < 4 && firstRule < len(m.rules):
		return m.reference(firstRule + m.below(len(m.rules)-firstRule))
	case choice < 8:
		return inSequence(anyForest, inSequence(part(), anyForest))
	case choice < 10:
		return inSequence(part(), part())
	case choice < 11:
		return either(part(), part())
	case choice < 12:
		return repeated(part())
	case choice < 13:
		return marking(part())
	}
	return m.tree(depth)
}

func oneTree(text string, derive func(n *tree) (map[*tree]bool, bool)) production {
	return production{text, func(forest []*tree, from int) derivation {
		if from < len(forest) {
			if marks, holds := derive(forest[from]); holds {
				return derivation{from + 1: marks}
			}
		}
		return nil
	}}
}

func (m grammarMaker) tree(depth int) production {
	if m.oneIn(4) {
		text := pick(m.dice, ".", `"v"`, "/1/")
		return oneTree(text, func(n *tree) (map[*tree]bool, bool) {
			switch text {
			case `"v"`:
				return nil, n.kind == TextNode && n.value == "v"
			case "/1/":
				return nil, n.kind == TextNode && strings.Contains(n.value, "1")
			}
			return nil, true
		})
	}
	return m.element(pick(m.dice, ".", ".", "a", "b", "a[@x]"), m.content(depth-1))
}

func (m grammarMaker) element(test string, c content) production {
	return oneTree(test+"<"+c.text+">", func(n *tree) (map[*tree]bool, bool) {
		passes := test == "." || test == n.name || test == n.name+"[@x]" && n.attr("x") != nil
		if n.kind != ElementNode || !passes {
			return nil, false
		}
		return c.derive(n)
	})
}

// A content is a random condition on the children of an element, which may mark nodes if it holds.
type content struct {
	text   string
	derive func(n *tree) (marks map[*tree]bool, holds bool)
}

// asContent holds if p derives all the children in some way.
func asContent(p production) content {
	return content{p.text, func(n *tree) (map[*tree]bool, bool) {
		forest := visibleChildren(n)
		marks, holds := p.derive(forest, 0)[len(forest)]
		return marks, holds
	}}
}

func (m grammarMaker) content(depth int) content {
	choice := m.below(8)
	if depth < 0 {
		return asContent(anyForest)
	} else if choice < 5 {
		return asContent(m.expression(depth, 0))
	}
	a, b := m.content(depth), m.content(depth-1)
	if choice == 5 {
		return content{"(!" + a.text + ")", func(n *tree) (map[*tree]bool, bool) {
			_, holds := a.derive(n)
			return nil, !holds
		}}
	}
	operator := pick(m.dice, " & ", " | ")
	return content{"(" + a.text + operator + b.text + ")", func(n *tree) (map[*tree]bool, bool) {
		marksA, holdsA := a.derive(n)
		marksB, holdsB := b.derive(n)
		if !holdsA && !holdsB || operator == " & " && holdsA != holdsB {
			return nil, false
		}
		d := derivation{}
		d.add(0, marksA, marksB)
		return d[0], true
	}}
}
