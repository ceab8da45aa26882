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

func visibleChildren(n *tree) []*tree {
	return slices.DeleteFunc(slices.Clone(n.children), func(c *tree) bool {
		return c.kind != ElementNode && (c.kind != TextNode || strings.TrimSpace(c.value) == "")
	})
}

// randomGrammar evaluates from the document node.
func randomGrammar(d dice) selector {
	m := grammarMaker{d, []*production{{}, {}, {}}}
	text := ""
	for i, rule := range m.rules {
		// A rule may use later ones anywhere, and itself at its end.
		body := m.expression(3, i+1)
		switch {
		case i == 0 && !d.oneIn(4):
			body = either(body, inSequence(anyForest, inSequence(m.element(".", anyWay(m.reference(0))), anyForest)))
		case d.oneIn(4):
			body = either(body, inSequence(m.tree(1), m.reference(i)))
		}
		known := map[[2]any]derivation{}
		rule.derive = func(forest []*tree, from int) derivation {
			if from == len(forest) {
				return body.derive(forest, from)
			}
			key := [2]any{forest[from], from}
			if known[key] == nil {
				known[key] = body.derive(forest, from)
			}
			return known[key]
		}
		text += fmt.Sprintf("R%d = %s ; %% a comment\n", i, body.text)
	}
	return selector{text, func(document *tree) []*tree {
		marks, holds := anyWay(*m.rules[0]).derive(document)
		if holds && !strings.Contains(text, "#") {
			return []*tree{document}
		}
		return inOrder(slices.Collect(maps.Keys(marks)))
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
	return production{fmt.Sprint("R", i), func(forest []*tree, from int) derivation { return m.rules[i].derive(forest, from) }}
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
			return nil, text == "." || n.kind == TextNode && (text == `"v"` && n.value == "v" || text == "/1/" && strings.Contains(n.value, "1"))
		})
	}
	return m.element(pick(m.dice, ".", ".", "a", "b", "a[@x]"), m.content(depth-1))
}

func (m grammarMaker) element(test string, c content) production {
	return oneTree(test+"<"+c.text+">", func(n *tree) (map[*tree]bool, bool) {
		hasX := slices.ContainsFunc(n.attrs, func(a *tree) bool { return a.name == "x" })
		if n.kind != ElementNode || test != "." && test != n.name && (test != n.name+"[@x]" || !hasX) {
			return nil, false
		}
		return c.derive(n)
	})
}

type content struct {
	text   string
	derive func(n *tree) (marks map[*tree]bool, holds bool)
}

func anyWay(p production) content {
	return content{p.text, func(n *tree) (map[*tree]bool, bool) {
		forest := visibleChildren(n)
		marks, holds := p.derive(forest, 0)[len(forest)]
		return marks, holds
	}}
}

func (m grammarMaker) content(depth int) content {
	choice := m.below(8)
	if depth < 0 {
		return anyWay(anyForest)
	} else if choice < 5 {
		return anyWay(m.expression(depth, 0))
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
