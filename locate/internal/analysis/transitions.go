package analysis

import (
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/pfa"
)

// This file has the methods that make a product a [pfa.Automaton].

func (p *product) Symbols() int { return len(p.labels) + len(p.choices) }

// Effort is a guess that nothing depends on, as a product is only searched and never made into a table.
func (p *product) Effort() int { return 64 }

func (p *product) Start() pfa.Key {
	s := state{kind: constraint.Document, label: noLabel}
	for i, side := range p.sides {
		s.runs[i].state = side.Start()
	}
	return p.beginContent(s)
}

// Next returns the symbols that are worth trying in a forest state.
func (p *product) Next(key pfa.Key) []pfa.Symbol {
	if key == pfa.RejectKey {
		return nil
	}
	s := p.state(key)
	if s.isChoice() {
		return nil
	}
	if p.question(s) != noTest {
		return []pfa.Symbol{p.symbolOf(choice{kind: answersNo}), p.symbolOf(choice{kind: answersYes})}
	}
	if s.childrenEnded {
		return nil
	}

	var next []pfa.Symbol
	if s.mayBeMarked {
		for _, mark := range p.sides[0].Marks(s.runs[0].state) {
			next = append(next, p.symbolOf(choice{kind: marksNode, columns: p.columnsOf(mark)}))
		}
	}
	kinds := p.kindsAfter(s)
	for i, l := range p.labels {
		if l.kind&kinds != 0 && !slices.Contains([]rune(s.usedAttributes), rune(i)) {
			next = append(next, pfa.Symbol(i))
		}
	}
	if s.amongAttributes {
		return append(next, p.symbolOf(choice{kind: endsAttributes}))
	}
	if _, awaited := p.treeState(s); awaited != noTest {
		next = append(next, p.symbolOf(choice{kind: endsChildren}))
	}
	return next
}

// kindsAfter returns the kinds of nodes that XML allows next and that could make a difference.
func (p *product) kindsAfter(s state) constraint.Kind {
	seen := s.sees()
	switch {
	case s.amongAttributes:
		return constraint.Attribute
	case s.kind == constraint.Document && p.oneRoot && s.hasRoot:
		return seen &^ constraint.Element
	case s.kind == constraint.Document:
		return seen | constraint.Element
	case s.kind != constraint.Element:
		return 0
	case s.afterText: // any node may serve to keep two texts apart
		return constraint.Child &^ constraint.Text
	case s.valueTested:
		return seen | constraint.Text
	}
	return seen
}

func (p *product) Entry(key pfa.Key, symbol pfa.Symbol) pfa.Key {
	if !p.isLabel(symbol) {
		return p.key(state{label: int(symbol) - len(p.labels)})
	}
	outer := p.state(key)
	entered := p.labels[symbol]
	addsToValue := entered.kind&(constraint.Element|constraint.Text) != 0
	s := state{kind: entered.kind, label: int(symbol), outerValueTested: outer.valueTested && addsToValue}
	for i, side := range p.sides {
		if r := outer.runs[i]; constraint.Sees(r.state)&entered.kind != 0 {
			s.runs[i] = run{state: side.Entry(r.state, entered.symbols[i]), outerCounts: r.counts}
		}
	}
	return p.beginContent(s)
}

// beginContent answers the tests that the sides ask about a node before its content. At the first
// whose outcome is open it stops, and is called again once the search has chosen an answer.
func (p *product) beginContent(s state) pfa.Key {
	for i, side := range p.sides {
		r := &s.runs[i]
		for r.state&pfa.Urgent != 0 {
			holds, known := p.outcome(s, i, side.Question(r.state))
			if !known {
				return p.key(s)
			}
			r.state = side.Answer(r.state, holds)
		}
	}

	// What only those tests needed would tell equal states apart.
	if s.kind != constraint.Attribute {
		s.label = noLabel
	}
	s.runs[0].outerCounts = ""
	s.runs[1].outerCounts = ""
	s.answers = ""

	s.mayBeMarked = s.runs[0].state&pfa.HasMarks != 0
	s.amongAttributes = s.sees()&constraint.Attribute != 0
	s.valueTested = s.outerValueTested || (s.runs[0].state|s.runs[1].state)&pfa.HasTests != 0
	if s.kind == constraint.Text {
		s.textNodes = 1
	}
	return p.key(s)
}

func (p *product) Exit(key pfa.Key) pfa.Key {
	s := p.state(key)
	if s.isChoice() {
		return key
	}
	if p.question(s) != noTest || s.amongAttributes {
		return pfa.RejectKey
	}
	tree, awaited := p.treeState(s)
	if awaited != noTest {
		return pfa.RejectKey
	}
	return p.key(tree)
}

// treeState returns the state of the node whose content ends in s, or else a test that has to be answered first.
func (p *product) treeState(s state) (tree state, awaited int) {
	tree = state{kind: s.kind, label: s.label, filled: s.filled}
	for i, r := range s.runs[:len(p.sides)] {
		if r.state != 0 {
			if tree.runs[i].tree, awaited = p.exitSide(s, i, r.state); awaited != noTest {
				return tree, awaited
			}
		}
		if s.filled != 0 {
			if tree.runs[i].markedTree, awaited = p.exitSide(s, i, r.class); awaited != noTest {
				return tree, awaited
			}
		}
	}
	if s.outerValueTested {
		tree.textNodes = s.textNodes
		if s.textNodes == 1 {
			tree.answers = s.answers
		}
	}
	return tree, noTest
}

// exitSide is treeState for one state of one side.
func (p *product) exitSide(s state, sideIndex int, q pfa.State) (tree pfa.Tree, awaited int) {
	side := &p.sides[sideIndex]
	for q&pfa.Asks != 0 {
		test := side.Question(q)
		holds, known := p.outcome(s, sideIndex, test)
		if !known {
			return 0, side.sharedTests[test]
		}
		q = side.Answer(q, holds)
	}
	return side.Exit(q), noTest
}

// Inspect says whether the document may end in a state.
func (p *product) Inspect(key pfa.Key) pfa.Info {
	s := p.state(key)
	if s.filled != p.allColumns || p.oneRoot && !s.hasRoot || p.Exit(key) == pfa.RejectKey {
		return pfa.Info{}
	}
	tree, _ := p.treeState(s)
	finds := func(i int) bool {
		return i < len(p.sides) && p.sides[i].Comb(s.runs[i].state, tree.runs[i].markedTree) == pfa.Accept
	}
	return pfa.Info{Final: finds(0) && !finds(1)}
}

func (p *product) Comb(key, treeKey pfa.Key) pfa.Key {
	before, tree := p.state(key), p.state(treeKey)
	if tree.isChoice() {
		return p.choose(before, p.choices[tree.label])
	}
	if before.filled&tree.filled != 0 || p.overworked() {
		return pfa.RejectKey
	}

	s := before
	for i, side := range p.sides {
		s.runs[i] = side.after(s.runs[i], tree.runs[i], tree.kind, tree.filled != 0)
	}
	s.filled |= tree.filled
	s.mayBeMarked = false
	s.afterText = tree.kind == constraint.Text && (before.sees()|s.sees())&constraint.Text != 0
	if p.oneRoot && s.kind == constraint.Document && tree.kind == constraint.Element {
		s.hasRoot = true
	}
	if tree.textNodes > 0 {
		s.textNodes = min(s.textNodes+tree.textNodes, manyTexts)
		s.answers = ""
		if s.textNodes == 1 { // the node has the value of its only text
			s.answers = tree.answers
		}
	}
	if tree.kind == constraint.Attribute && s.runs != before.runs && p.labels[tree.label].isOneName() {
		used := append([]rune(s.usedAttributes), rune(tree.label))
		slices.Sort(used)
		s.usedAttributes = string(used)
	}
	return p.key(s)
}

// choose returns the state that follows s and a choice.
func (p *product) choose(s state, c choice) pfa.Key {
	s.mayBeMarked = false
	switch c.kind {
	case marksNode:
		s.filled = c.columns
		for i, side := range p.sides {
			s.runs[i].class = pfa.Reject
			for _, mark := range side.Marks(s.runs[i].state) {
				if p.columnsOf(mark) == c.columns {
					s.runs[i].class = mark.Class
				}
			}
		}
	case endsAttributes:
		s.amongAttributes = false
		s.usedAttributes = ""
		for i, side := range p.sides {
			s.runs[i] = side.afterAttributes(s.runs[i])
		}
	case endsChildren:
		s.childrenEnded = true
	case answersYes, answersNo:
		return p.answer(s, c.kind == answersYes)
	}
	return p.key(s)
}
