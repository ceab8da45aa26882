package analysis

import (
	"encoding/binary"
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/value"
	"github.com/pfgrep/pfgrep/pfa"
)

// A world is the automaton of the documents, with one match singled out, in which
// the first of two locators finds that match and the second does not.
//
// Its symbols are labels, and then leaves that stand for no node but for a choice:
// that the enclosing node is the match, that its attributes end, how a test on it
// comes out. It admits every real document, and few others: an element does not
// know its string value once that comes from several text nodes.
type world struct {
	sides   []side
	labels  []label
	tests   []constraint.Test // on names and values, of both sides
	onEmpty []bool            // by test: its outcome on the empty string
	taken   []string          // the local names that the sides mention
	all     constraint.Columns
	oneRoot bool

	states   []state
	keys     map[state]pfa.Key
	feasible map[demand]bool
	choices  []choice // the symbols after the labels
}

type side struct {
	*pfa.Table
	tests    []constraint.Test
	shared   []int // by test: its index in the world's
	counters []int
	limits   map[int]int64 // by counter: the most that matters
}

// A choice is a step, and for marking the columns.
type choice struct {
	step
	columns constraint.Columns
}

type step uint8

const (
	saysNo step = iota
	saysYes
	endsAttributes
	closes // before the tests on the string value
	marks
)

// A state is a forest state, a tree state, or the content of a choice.
type state struct {
	runs   [2]run
	filled constraint.Columns
	kind   constraint.Kind // of the enclosing node; zero for a choice
	label  int             // while its name is asked for, and for an attribute; for a choice, its index

	unmarked, amongAttributes, closing bool
	afterText, hasRoot                 bool
	attributes                         string // a rune for each label that cannot come again

	listens, isHeard bool   // this node or an ancestor, and an ancestor, has a test on its string value
	texts            int    // the text nodes inside, up to two
	answers          string // by test: y, n or a blank
}

// A run is the state of one side. It is zero where that side does not look.
type run struct {
	q, class      pfa.State
	tree, marked  pfa.Tree
	counts, outer counts // of this level, and while the node's position is asked for of the one above
}

func (w *world) key(s state) pfa.Key {
	if s.runs[0].class == pfa.Reject || s.runs[1].class == pfa.Accept {
		return pfa.RejectKey
	}
	key, ok := w.keys[s]
	if !ok {
		key = pfa.Key(binary.BigEndian.AppendUint32(nil, uint32(len(w.states))))
		w.states, w.keys[s] = append(w.states, s), key
	}
	return key
}

func (w *world) state(key pfa.Key) state { return w.states[binary.BigEndian.Uint32([]byte(key))] }

func (w *world) Symbols() int { return len(w.labels) + len(w.choices) }
func (w *world) Effort() int  { return 64 }

func (w *world) symbol(c choice) pfa.Symbol {
	if !slices.Contains(w.choices, c) {
		w.choices = append(w.choices, c)
	}
	return pfa.Symbol(len(w.labels) + slices.Index(w.choices, c))
}

func (w *world) size(a pfa.Symbol) int {
	if int(a) < len(w.labels) {
		return 1
	}
	return 0
}

func (w *world) Start() pfa.Key {
	s := state{kind: constraint.Document, label: -1}
	for i, side := range w.sides {
		s.runs[i].q = side.Start()
	}
	return w.begin(s)
}

func (s state) sees() (kinds constraint.Kind) {
	return constraint.Sees(s.runs[0].q) | constraint.Sees(s.runs[1].q)
}

func (w *world) Next(key pfa.Key) (next []pfa.Symbol) {
	if key == pfa.RejectKey {
		return nil
	}
	s := w.state(key)
	if s.kind == 0 {
		return nil
	}
	if _, pending := w.question(s); pending {
		return []pfa.Symbol{w.symbol(choice{step: saysNo}), w.symbol(choice{step: saysYes})}
	}
	if s.closing {
		return nil
	}
	if s.unmarked {
		for _, m := range w.sides[0].Marks(s.runs[0].q) {
			next = append(next, w.symbol(choice{marks, w.columnsOf(m)}))
		}
	}
	kinds := w.kindsAfter(s)
	for a, l := range w.labels {
		if l.kind&kinds != 0 && !slices.Contains([]rune(s.attributes), rune(a)) {
			next = append(next, pfa.Symbol(a))
		}
	}
	if s.amongAttributes {
		return append(next, w.symbol(choice{step: endsAttributes}))
	}
	if _, asked := w.end(s); asked >= 0 {
		next = append(next, w.symbol(choice{step: closes}))
	}
	return next
}

// kindsAfter leaves out the nodes that could make no difference.
func (w *world) kindsAfter(s state) constraint.Kind {
	kinds := s.sees()
	switch {
	case s.amongAttributes:
		return constraint.Attribute
	case s.kind == constraint.Document && w.oneRoot && s.hasRoot:
		return kinds &^ constraint.Element
	case s.kind == constraint.Document:
		return kinds | constraint.Element
	case s.kind != constraint.Element:
		return 0
	case s.afterText:
		return constraint.Child &^ constraint.Text
	case s.listens:
		return kinds | constraint.Text
	}
	return kinds
}

func (w *world) columnsOf(m pfa.Mark) constraint.Columns {
	if w.all == 1 {
		return 1
	}
	return constraint.Columns(m.Pattern)
}

func (w *world) Entry(key pfa.Key, a pfa.Symbol) pfa.Key {
	if int(a) >= len(w.labels) {
		return w.key(state{label: int(a) - len(w.labels)})
	}
	outer, l := w.state(key), w.labels[a]
	s := state{kind: l.kind, label: int(a), isHeard: outer.listens && l.kind&(constraint.Element|constraint.Text) != 0}
	for i, side := range w.sides {
		if r := outer.runs[i]; constraint.Sees(r.q)&l.kind != 0 {
			s.runs[i] = run{q: side.Entry(r.q, l.symbols[i]), outer: r.counts}
		}
	}
	return w.begin(s)
}

// begin answers what is asked about a node before its content, as far as that is known.
func (w *world) begin(s state) pfa.Key {
	for i, side := range w.sides {
		for r := &s.runs[i]; r.q&pfa.Urgent != 0; {
			holds, known := w.known(s, i, side.Question(r.q))
			if !known {
				return w.key(s)
			}
			r.q = side.Answer(r.q, holds)
		}
	}
	if s.kind != constraint.Attribute {
		s.label = -1
	}
	s.runs[0].outer, s.runs[1].outer, s.answers = "", "", ""
	s.unmarked, s.amongAttributes = s.runs[0].q&pfa.HasMarks != 0, s.sees()&constraint.Attribute != 0
	s.listens = s.isHeard || (s.runs[0].q|s.runs[1].q)&pfa.HasTests != 0
	if s.kind == constraint.Text {
		s.texts = 1
	}
	return w.key(s)
}

// question returns the test whose outcome must be chosen next.
func (w *world) question(s state) (test int, pending bool) {
	for i, side := range w.sides {
		if q := s.runs[i].q; q&pfa.Urgent != 0 {
			return side.shared[side.Question(q)], true
		}
	}
	if !s.closing {
		return 0, false
	}
	_, test = w.end(s)
	return test, test >= 0
}

// end returns the tree state of s, or else the test that it waits for.
func (w *world) end(s state) (tree state, asked int) {
	tree, asked = state{kind: s.kind, label: s.label, filled: s.filled}, -1
	exit := func(i int, q pfa.State) pfa.Tree {
		for q&pfa.Asks != 0 && asked < 0 {
			holds, known := w.known(s, i, w.sides[i].Question(q))
			if !known {
				asked = w.sides[i].shared[w.sides[i].Question(q)]
			}
			q = w.sides[i].Answer(q, holds)
		}
		if asked >= 0 {
			return 0
		}
		return w.sides[i].Exit(q)
	}
	for i, r := range s.runs[:len(w.sides)] {
		if r.q != 0 {
			tree.runs[i].tree = exit(i, r.q)
		}
		if s.filled != 0 {
			tree.runs[i].marked = exit(i, r.class)
		}
	}
	if s.isHeard {
		if tree.texts = s.texts; s.texts == 1 {
			tree.answers = s.answers
		}
	}
	return tree, asked
}

func (w *world) Exit(key pfa.Key) pfa.Key {
	s := w.state(key)
	if s.kind == 0 {
		return key
	}
	if _, pending := w.question(s); pending || s.amongAttributes {
		return pfa.RejectKey
	}
	tree, asked := w.end(s)
	if asked >= 0 {
		return pfa.RejectKey
	}
	return w.key(tree)
}

func (w *world) Inspect(key pfa.Key) pfa.Info {
	s := w.state(key)
	if s.filled != w.all || w.oneRoot && !s.hasRoot || w.Exit(key) == pfa.RejectKey {
		return pfa.Info{}
	}
	tree, _ := w.end(s)
	finds := func(i int) bool {
		return i < len(w.sides) && w.sides[i].Comb(s.runs[i].q, tree.runs[i].marked) == pfa.Accept
	}
	return pfa.Info{Final: finds(0) && !finds(1)}
}

func (w *world) Comb(key, treeKey pfa.Key) pfa.Key {
	s, tree := w.state(key), w.state(treeKey)
	if tree.kind == 0 {
		return w.choose(s, w.choices[tree.label])
	}
	if s.filled&tree.filled != 0 || w.overworked() {
		return pfa.RejectKey
	}
	before := s
	for i := range w.sides {
		s.runs[i] = w.sides[i].pass(s.runs[i], tree.runs[i], tree.kind, tree.filled != 0)
	}
	s.filled, s.unmarked = s.filled|tree.filled, false
	s.afterText = tree.kind == constraint.Text && (before.sees()|s.sees())&constraint.Text != 0
	s.hasRoot = s.hasRoot || w.oneRoot && s.kind == constraint.Document && tree.kind == constraint.Element
	if s.texts = min(s.texts+tree.texts, 2); tree.texts > 0 {
		if s.answers = ""; s.texts == 1 {
			s.answers = tree.answers
		}
	}
	if tree.kind == constraint.Attribute && s.runs != before.runs && !w.labels[tree.label].anyLocal && !w.labels[tree.label].anyPrefix {
		s.attributes = string(slices.Sorted(slices.Values(append([]rune(s.attributes), rune(tree.label)))))
	}
	return w.key(s)
}

// pass moves a run past a tree, which holds a part of the match if marked is set.
func (s side) pass(r, tree run, kind constraint.Kind, marked bool) run {
	open := r.class != 0 && r.class != pfa.Accept && r.class != pfa.Reject
	if constraint.Sees(r.q)&kind == 0 {
		if marked {
			r.class = pfa.Reject
		}
		return r
	}
	switch {
	case marked && r.class == 0:
		r.class = s.Comb(r.q, tree.marked)
	case marked && open:
		r.class = s.Comb(r.class, tree.marked)
	case open:
		r.class = s.Comb(r.class, tree.tree)
	}
	r.q = s.Comb(r.q, tree.tree)
	for _, counter := range s.Outputs(tree.tree) {
		if i := slices.Index(s.counters, counter); r.counts.of(i) < s.limits[counter] {
			r.counts = r.counts.increased(i)
		}
	}
	return r
}

func (w *world) choose(s state, c choice) pfa.Key {
	s.unmarked = false
	switch c.step {
	case marks:
		s.filled = c.columns
		for i, side := range w.sides {
			s.runs[i].class = pfa.Reject
			for _, m := range side.Marks(s.runs[i].q) {
				if w.columnsOf(m) == c.columns {
					s.runs[i].class = m.Class
				}
			}
		}
	case endsAttributes:
		s.amongAttributes, s.attributes = false, ""
		for i, side := range w.sides {
			if r := s.runs[i]; constraint.Sees(r.q) == constraint.Attribute {
				s.runs[i] = side.pass(r, run{tree: side.Exit(side.Entry(r.q, constraint.EndOfAttributes))}, constraint.Attribute, false)
			}
		}
	case closes:
		s.closing = true
	default:
		return w.answer(s, c.step == saysYes)
	}
	return w.key(s)
}

// overworked reports whether the sides have taken too much time or memory.
func (w *world) overworked() bool {
	const maxWork = 300 << 20
	return slices.ContainsFunc(w.sides, func(s side) bool { return s.Full() || s.Version() > maxWork })
}

// nonEmpty has the tests that a string of at least one and two characters passes.
var nonEmpty = [...]value.Test{1: {Op: value.Matches, Text: "(?s)."}, 2: {Op: value.Matches, Text: "(?s).."}}
