package xpath

import (
	"math"
	"slices"

	"github.com/pfgrep/pfgrep/constraint/held"
)

// A Program is an expression that is evaluated on held nodes. It may be shared.
type Program struct {
	Source string
	Type   Type
	Needs  held.Needs

	nodes   function[[]ref]
	text    function[[]byte]
	boolean function[bool]
}

// A function gives the value of an expression. A slice that it returns is not to be changed.
type function[T any] func(*Evaluator, focus) T

// A focus is XPath's context.
type focus struct {
	node           ref
	position, size int64
}

// An Evaluator runs programs on a tree that is still growing. It belongs to one goroutine.
//
// A program that needs the rest of an open node gives no value but that node, and is
// run again once it has ended. So nothing is held beyond the smallest subtree that
// the program does look at.
type Evaluator struct {
	Tree *held.Tree
	// Hasty takes the children that an ancestor has so far for all that it has, and
	// adds to Guesses instead of waiting.
	Hasty   bool
	Guesses []Guess

	context int32
	awaited int32
	doubts  int // the number of times that it has waited or guessed
	lists   []*[]ref
	taken   int // of the lists
	memos   []memoEntry
	parts   []Summary
	texts   [][]byte

	gatherer gatherer
}

// A Guess is that an open node gets no more children that pass a test.
type Guess struct {
	Node int32
	Test *held.Test
}

// Done stands in place of a node to wait for.
const Done = -1

// Run evaluates p at a node. It lends the string value of each node, or else the value as
// one string. Those mean nothing if it returns a node to wait for.
func (e *Evaluator) Run(p *Program, node int32) (texts [][]byte, awaited int32) {
	e.context, e.awaited, e.taken, texts = node, Done, 0, e.texts[:0]
	if at := (focus{refTo(node), 1, 1}); p.Type != Nodes {
		texts = append(texts, p.text(e, at))
	} else {
		for _, n := range p.nodes(e, at) {
			texts = append(texts, e.value(n))
		}
	}
	e.texts = texts
	return texts, e.awaited
}

// Has evaluates a condition that asks for nothing but position().
func (p *Program) Has(position int64) bool { return p.boolean(nil, focus{position: position}) }

func (p *Program) String() string { return p.Source }

// await notes that the value depends on the rest of an open node. What is computed
// after that is thrown away, and so can be anything.
func (e *Evaluator) await(node int32) {
	if e.doubts++; e.awaited == Done {
		e.awaited = node
	}
}

// list lends an empty list, until taken is set back.
func (e *Evaluator) list() *[]ref {
	if e.taken == len(e.lists) {
		e.lists = append(e.lists, new([]ref))
	}
	l := e.lists[e.taken]
	*l, e.taken = (*l)[:0], e.taken+1
	return l
}

// A memoEntry is the value of an expression for all nodes below one anchor.
type memoEntry struct {
	of     *int
	anchor int32
	value  any
}

// Forget is told that the nodes from an index on have left the tree.
func (e *Evaluator) Forget(from int32) {
	if len(e.memos) > 0 {
		e.memos = slices.DeleteFunc(e.memos, func(m memoEntry) bool { return m.anchor >= from })
	}
}

// wholeDocument is the height of an expression that is the same everywhere.
const wholeDocument = math.MaxInt

// remembered spares f the work for nodes with the same ancestor at some height.
func remembered[T any](f function[T], height int, clone func(T) T) function[T] {
	identity := new(int)
	return func(e *Evaluator, at focus) T {
		anchor := at.node
		for i := 0; i < height && anchor > 0; i++ {
			if anchor = e.parent(anchor); height == wholeDocument {
				anchor = 0
			} else if anchor == 0 && i < height-1 {
				return f(e, at)
			}
		}
		if at.node == 0 && height != wholeDocument {
			return f(e, at)
		}
		isOwn := func(m memoEntry) bool { return m.of == identity }
		if i := slices.IndexFunc(e.memos, isOwn); i >= 0 && e.memos[i].anchor == anchor.index() {
			return e.memos[i].value.(T)
		}
		doubts := e.doubts
		v := f(e, at)
		if e.doubts == doubts && e.awaited == Done {
			e.memos = append(slices.DeleteFunc(e.memos, isOwn), memoEntry{identity, anchor.index(), clone(v)})
		}
		return v
	}
}

func same[T any](v T) T { return v }
