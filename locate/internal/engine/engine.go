// Package engine runs the tables of a pushdown forest automaton over batches of tokens, and tells a
// [Sink] which nodes match.
//
// It takes constant time for each token, and memory for the open nodes. It knows neither which front
// end made the tokens nor what becomes of the matches. One input goes like this:
//
//	Begin  (BeginBatch  Walk...  EndBatch)...  EndInput  Reset
//
// The files, from the plain to the fast:
//
//	step.go        takes any one token, and is the definition of what the engine does
//	attributes.go  takes the attributes of a start tag
//	levels.go      enters and leaves nodes
//	groups.go      moves the undecided candidates along
//	settle.go      decides candidates before their classes do
//	probes.go      tests string values that come in pieces
//	doubts.go      warns of values that are no numbers for their bare exponent
//	symbols.go     turns names into the automaton's symbols
//	cache.go       bounds a table that is built on demand
//	fast.go        takes the tokens that need only table steps
//	skip.go        passes over the tokens that change nothing
//	summary.go     lets another engine take whole siblings ahead of time
//
// The last three change speed, and never an answer.
package engine

import (
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/locate/internal/doubts"
	"github.com/pfgrep/pfgrep/pfa"
	"github.com/pfgrep/pfgrep/stream"
)

// A Program is a compiled pattern, as far as an engine needs it. Any number of engines may share one.
type Program struct {
	Automaton *constraint.Automaton
	// Table has all reachable states. If it is nil, each engine builds those that it meets, in a
	// cache of about CacheBytes.
	Table      *pfa.Table
	CacheBytes int
	// Tuples says that a match has several nodes.
	Tuples bool
	// FoldsCase says that names in the input match in any letter case.
	FoldsCase bool
}

// A Vocabulary is the list of names by which the tokens of all an engine's inputs are numbered.
type Vocabulary interface {
	Names() *stream.Names
	NewSought(local string, group uint64) (stream.Sought, bool)
}

// A Task is what an engine is to do with one input.
type Task struct {
	// Sink is told about the candidates. Without one, the engine only counts the matches.
	// For a program with tuples it must be a [TupleSink].
	Sink Sink
	// Conditions must be set if the automaton has tests that are not regular.
	Conditions Conditions
	// Eager settles candidates after each token rather than after each batch, so that the order of
	// the verdicts does not depend on where batches end.
	Eager bool
	// Doubts, if set, is told of a value that a test has not read as a number for its bare exponent.
	Doubts *doubts.Reporter
}

// An Engine searches one input at a time, and belongs to one goroutine.
//
// Each open node that the automaton has entered is a level, from the document node at depth zero. Nodes
// that cannot matter are not entered, so the depth may be less than that of the input. A level is just
// a forest state. What only some levels have is on stacks of its own, so that most tags touch nothing
// else. Each of those stacks is sorted by depth, and has nothing deeper than the innermost level.
type Engine struct {
	program Program
	table   *pfa.Table
	symbols symbols
	tests   []test

	// These are worked out from the table when they are first needed.
	skipSets     byState[skipSet]
	attrFilters  byState[attrFilter]
	tableVersion int // when the batch began; a skipSet or an attrFilter of another version is stale

	states   []pfa.State // by depth; it is longer than the current batch can need
	groups   []group
	counters []counter
	values   probes // on the document, elements and text nodes
	asides   probes // on a comment or an instruction, whose text is no part of those
	settler  settler

	mayDoubt     bool // some test can meet a bare exponent; otherwise no spots are kept
	spots        levelSpots
	bareExponent []byte // the value that the last test has failed for that reason, until it is reported

	noDemand Demand // stands in for that of a sink
	progress
}

// progress is all that lasts for just one input, apart from the contents of the stacks.
type progress struct {
	Task
	demand *Demand

	batch   *stream.Batch // nil before the first
	end     int64         // the offset after the last batch
	nesting int32         // the number of elements that are open at the start of the batch
	tag     tagReader

	depth int             // of the innermost level
	leaf  constraint.Kind // of the innermost level, if that is text, a comment or an instruction
	count int64           // of the accepted candidates

	hasDoubted bool // a test has met a bare exponent

	thrashesBefore int64 // the offset before which another flush means that the cache is too small
}

// A byState holds one value for each state of a table.
type byState[T any] []T

func (b *byState[T]) of(q pfa.State) *T {
	for q.Index() >= len(*b) {
		var zero T
		*b = append(*b, zero)
	}
	return &(*b)[q.Index()]
}

// New returns an engine for tokens whose names are numbered by a vocabulary.
func New(program Program, vocabulary Vocabulary) *Engine {
	e := &Engine{
		program: program,
		table:   program.Table,
		symbols: newSymbols(program, vocabulary),
		states:  make([]pfa.State, 1),
	}
	if e.table == nil {
		e.table = pfa.NewCache(program.Automaton, program.CacheBytes)
	}
	e.tests = newTests(program.Automaton.Tests(), e.noteBareExponent)
	e.mayDoubt = slices.ContainsFunc(e.tests, test.mayDoubt)
	e.values.tests = e.tests
	e.asides.tests = e.tests
	e.settler.restart(e.table)
	e.Reset()
	return e
}

// Reset forgets the input, and keeps the tables and the memory for the next.
func (e *Engine) Reset() {
	e.progress = progress{demand: &e.noDemand}
	e.dropLevels()
	e.settler.changedFrom = 0
}

// dropLevels empties the stacks that go with the levels.
func (e *Engine) dropLevels() {
	e.groups = e.groups[:0]
	e.counters = e.counters[:0]
	e.values.leave(0)
	e.asides.leave(0)
	e.symbols.leave(0)
}

// Begin enters the document node of an input.
func (e *Engine) Begin(task Task) {
	e.Task = task
	if task.Sink != nil {
		e.demand = task.Sink.Demand()
	}
	document := node{kind: constraint.Document}
	e.states[0] = e.table.Start()
	e.answerUrgent(&document)
	e.mark(&document)
	e.startProbes(&e.values, 0)
}

// Count returns the number of matches that are certain so far. It stops at [math.MaxInt64].
func (e *Engine) Count() int64 { return e.count }

// BeginBatch moves on to the next batch, which must stay valid until [Engine.EndBatch].
func (e *Engine) BeginBatch(b *stream.Batch) {
	if e.symbols.catchUp() {
		e.attrFilters = e.attrFilters[:0] // A filter may have lacked one of the new names.
	}
	e.batch = b
	e.tableVersion = e.table.Version()
	e.reserveLevels(e.depth + len(b.Tokens))
}

// reserveLevels makes room for elements down to a depth, so that the loops need not check for it.
func (e *Engine) reserveLevels(depth int) {
	const extra = 2 // the document node, and a leaf in the deepest element
	if need := depth + extra; len(e.states) < need {
		e.states = slices.Grow(e.states, need-len(e.states))[:need]
	}
}

// Walk takes the batch's tokens from one index up to another. It can only fail for a table that is
// built on demand. Such a table may also give up by a panic, for which callers defer [constraint.Catch].
func (e *Engine) Walk(from, to int) error {
	tokens := e.batch.Tokens[:to]
	for i := from; i < to; {
		if e.program.Table == nil && e.table.Full() {
			if err := e.makeRoomInCache(); err != nil {
				return err
			}
		}
		if e.canStepFast() {
			i = e.stepFast(tokens, i)
			if i == to {
				break
			}
		}
		i = e.step(i)
		if e.Eager {
			e.settle()
		}
	}
	return nil
}

// EndBatch takes the text after the last token, and gives every verdict that the input so far allows.
// A sink acts only between batches, so nothing needs to be settled sooner.
func (e *Engine) EndBatch() {
	b := e.batch
	textStart := uint32(0)
	if len(b.Tokens) > 0 {
		last := &b.Tokens[len(b.Tokens)-1]
		e.nesting = NestingAfter(last)
		textStart = last.End
	}
	if e.nesting > 0 {
		e.text(textStart, uint32(len(b.Data)), false)
	}
	e.end = b.Offset + int64(len(b.Data))
	e.settle()
	if e.mayDoubt && e.Doubts != nil {
		e.pinSpots()
	}
}

// NestingAfter returns the number of elements that are open after a token.
func NestingAfter(t *stream.Token) int32 {
	if t.Kind == stream.StartTag {
		return t.Depth + 1
	}
	return t.Depth
}

// EndInput ends the document node, which settles all candidates. It reports whether there was a
// document: an input without a batch is none, and has no match.
func (e *Engine) EndInput() (wasDocument bool) {
	if e.batch == nil {
		e.count = 0
		return false
	}
	if e.Sink != nil {
		e.Sink.Close(0, e.end)
	}
	// A class becomes a verdict when its node is combined with the level around it. The document node has no such
	// level, but its tree state is a verdict already, which Comb passes on from any state.
	for _, g := range e.groups {
		verdict := e.table.Comb(e.states[0], e.exit(g.class, nil))
		e.decide(g.candidates, verdict == pfa.Accept)
	}
	e.groups = e.groups[:0]
	return true
}
