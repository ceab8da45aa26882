package analysis

import (
	"encoding/binary"
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/pfa"
)

// A product is the [pfa.Automaton] of the documents, with one match singled out, in which
// the first of two sides finds that match and the second does not.
//
// Its symbols are the labels of nodes, and after those the choices. A choice is a leaf that stands for no node,
// but for something that the search decides about the enclosing one. The content of a node reads, in order:
//
//	answers to the tests on its name
//	a mark, if it is a part of the match
//	its attributes and their end
//	its children
//	the end of its children and answers to the tests on its string value, if there are any such tests
//
// The product admits every real document, and few others: an element does not know
// its string value once that comes from several text nodes.
type product struct {
	sides      []side // one or two
	allColumns constraint.Columns
	oneRoot    bool // a document must have exactly one element on its top level

	labels     []label
	choices    []choice // in the order in which they have come up
	usedLocals []string // the local names that the sides mention

	tests      []constraint.Test // of both sides, each once
	holdsEmpty []bool            // by test: its outcome on the empty string
	feasible   map[demand]bool   // whether some string may meet a demand

	states []state // by key
	keys   map[state]pfa.Key
}

// A choice is a symbol of the product that stands for no node.
type choice struct {
	kind    choiceKind
	columns constraint.Columns // for marksNode: those of the match that the node fills
}

type choiceKind uint8

const (
	answersNo choiceKind = iota
	answersYes
	endsAttributes
	endsChildren
	marksNode
)

// A state is a forest state, which describes the content of a node so far, or a tree state, which describes
// a whole node. For a choice, both are the same and have nothing but its index in label.
// A field is zero where it makes no difference, so that equal states are found to be equal.
type state struct {
	runs   [2]run
	filled constraint.Columns // the columns of the match that are in this node
	kind   constraint.Kind    // of this node; zero for a choice
	// label is the index of this node's label, or noLabel. It is kept
	// while the name is asked for, and to the end for an attribute.
	label int

	// These tell how far the content has come.
	mayBeMarked     bool
	amongAttributes bool
	childrenEnded   bool
	afterText       bool   // the last child is text, so the next one cannot be
	hasRoot         bool   // this node is the document and has its one element
	usedAttributes  string // has a rune for each label that cannot come again, in order

	// These serve the tests on values.
	valueTested      bool // on this node or an ancestor
	outerValueTested bool // on an ancestor
	textNodes        int  // inside this node, counted up to manyTexts
	answers          answers
}

const (
	noLabel   = -1
	manyTexts = 2
)

func (s *state) isChoice() bool { return s.kind == 0 }

// sees returns the kinds of nodes that some side looks at next.
func (s *state) sees() constraint.Kind {
	return constraint.Sees(s.runs[0].state) | constraint.Sees(s.runs[1].state)
}

func newProduct(automata []*constraint.Automaton, oneRoot bool) *product {
	p := &product{
		allColumns: max(automata[0].Columns(), 1),
		oneRoot:    oneRoot,
		feasible:   map[demand]bool{},
		keys:       map[state]pfa.Key{},
	}
	for _, a := range automata {
		s := newSide(a)
		for _, test := range s.tests {
			s.sharedTests = append(s.sharedTests, p.shareTest(test))
		}
		p.sides = append(p.sides, s)
	}
	for _, kind := range []constraint.Kind{
		constraint.Element, constraint.Attribute, constraint.Text, constraint.Comment, constraint.Instruction,
	} {
		p.labels = append(p.labels, labelsOf(automata, kind)...)
		p.usedLocals = append(p.usedLocals, mentioned(automata, kind).locals...)
	}
	return p
}

// key numbers a state. It rejects one in which the first side has lost the match, or the second has found it.
func (p *product) key(s state) pfa.Key {
	if s.runs[0].class == pfa.Reject || s.runs[1].class == pfa.Accept {
		return pfa.RejectKey
	}
	key, known := p.keys[s]
	if !known {
		key = pfa.Key(binary.BigEndian.AppendUint32(nil, uint32(len(p.states))))
		p.states = append(p.states, s)
		p.keys[s] = key
	}
	return key
}

func (p *product) state(key pfa.Key) state { return p.states[binary.BigEndian.Uint32([]byte(key))] }

func (p *product) isLabel(symbol pfa.Symbol) bool { return int(symbol) < len(p.labels) }

func (p *product) symbolOf(c choice) pfa.Symbol {
	if !slices.Contains(p.choices, c) {
		p.choices = append(p.choices, c)
	}
	return pfa.Symbol(len(p.labels) + slices.Index(p.choices, c))
}

// columnsOf returns the columns of the match that a mark fills. A match that is no tuple has one.
func (p *product) columnsOf(m pfa.Mark) constraint.Columns {
	if p.allColumns == 1 {
		return 1
	}
	return constraint.Columns(m.Pattern)
}

// overworked reports whether a side has taken too much time or memory. The product
// rejects everything from then on, so that finding no document proves nothing.
func (p *product) overworked() bool { return slices.ContainsFunc(p.sides, side.overworked) }
