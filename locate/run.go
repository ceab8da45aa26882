package locate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"weak"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/xpath"
	"github.com/pfgrep/pfgrep/locate/internal/spool"
	"github.com/pfgrep/pfgrep/pfa"
	"github.com/pfgrep/pfgrep/stream"
)

// A run walks the tables over the tokens of one input at a time.
//
// Each open node that the automaton has entered is a level, from the document
// node at depth 0. A level is just a forest state. What only some levels have,
// such as waiting candidates or running tests, is on stacks of its own, so that
// most tags touch nothing else.
type run struct {
	pattern        *Pattern
	table          *pfa.Table
	scanner        *stream.Scanner
	symbols        symbols
	settler        settler
	coasts         byState[coast]
	sieves         byState[sieve]
	thrashesBefore int64 // the offset before which another flush means that the cache is too small
	version        int   // of the table when the batch began; coasts and sieves of another are stale

	isIdle bool

	ctx context.Context
	job
	careful        bool // every element needs a look, for its path or its namespaces
	asksAttributes bool
	tuples         bool
	counts         bool // some tree states have outputs

	batch   *stream.Batch
	tag     tagReader
	nesting int32 // of elements, at the start of the batch
	states  []pfa.State
	depth   int
	leaf    Kind // of the innermost level, if that is text, a comment or an instruction

	groups   []group
	certain  int64 // the number of accepted candidates
	counters []counter
	values   probes // on elements, text and the document
	asides   probes // on a comment or instruction, whose text is no part of those
	paths    paths
	queue    queue
	scopes   scopes
	rewriter rewriter
	holder   *holder       // nil unless the matches have fields
	ahead    *lookahead    // nil if all tests are regular
	leaping  *leaping      // nil until it has had helpers
	settled  int64         // the offset in the input before which all matches are delivered
	roots    int           // the top-level elements so far, if it deletes
	noted    stream.NameID // the first name that no hint has seen
}

// A byState holds what a run has worked out about each state of its table.
type byState[T any] []T

func (b *byState[T]) of(q pfa.State) *T {
	for q.Index() >= len(*b) {
		*b = append(*b, *new(T))
	}
	return &(*b)[q.Index()]
}

// idleRuns is a pool in which any goroutine finds the last run. A [sync.Pool] alone
// hides that from all but one core, and the others would make new ones.
type idleRuns struct {
	mu   sync.Mutex
	last weak.Pointer[run]
	rest sync.Pool
}

func (i *idleRuns) get() *run {
	i.mu.Lock()
	defer i.mu.Unlock()
	for r := i.last.Value(); ; {
		if r != nil && r.isIdle {
			r.isIdle = false
			return r
		} else if r, _ = i.rest.Get().(*run); r == nil {
			return nil
		}
	}
}

func (i *idleRuns) put(r *run) {
	i.mu.Lock()
	defer i.mu.Unlock()
	i.last, r.isIdle = weak.Make(r), true
	i.rest.Put(r)
}

// begin returns a run that is ready for input.
func (p *Pattern) begin(ctx context.Context, j job) *run {
	r := p.idle.get()
	if r == nil {
		r = p.runOn(stream.NewScanner(p.tuning.kernel))
	}
	if j.Unordered = j.Unordered && !j.Outermost; r.tuples {
		j.Unordered, j.Outermost, j.Pieces = false, false, false
	}
	if j.Outermost {
		j.Want |= End
	}
	j.MaxMemory, j.MaxTemp = cmp.Or(j.MaxMemory, DefaultMaxMemory), cmp.Or(j.MaxTemp, defaultMaxTemp)
	r.ctx, r.job, r.queue.disk = ctx, j, spool.Disk{Dir: j.TempDir, Room: j.MaxTemp}
	if p.scout != nil {
		r.ahead = r.lookAhead()
	}
	r.scanner.Reset(r.forScanner())
	all := j.Want
	for _, w := range j.wants {
		all |= w
	}
	r.paths.wanted, r.rewriter.wanted, r.rewriter.open, r.scopes = all&Path != 0, all&Standalone != 0, nil, scopes{wanted: all&Standalone != 0}
	r.careful = r.paths.wanted || r.symbols.scopes != nil
	if r.fills() {
		r.holder.reset()
		for _, f := range p.fields {
			r.scopes.wanted = r.scopes.wanted || slices.ContainsFunc(f.programs, func(p *xpath.Program) bool { return p.Needs.Scopes })
		}
	}
	if r.ahead == nil {
		r.start()
	}
	return r
}

func (r *run) fills() bool { return r.holder != nil && r.handler != nil }

// intake returns what the input is given to.
func (r *run) intake() stream.Intake {
	if r.ahead != nil {
		return r.ahead
	}
	return r.scanner
}

func (r *run) newSpool() spool.Spool {
	return spool.Spool{Budget: r.pattern.tuning.waitingBytes, Disk: &r.queue.disk}
}

// start enters the document node.
func (r *run) start() {
	r.states[0] = r.table.Start()
	r.begin(&node{kind: DocumentNode})
	r.mark(&node{kind: DocumentNode})
	r.watch(&r.values)
}

func (p *Pattern) runOn(scanner *stream.Scanner) *run {
	r := &run{pattern: p, tuples: p.columns != nil, table: p.table, scanner: scanner, states: make([]pfa.State, 1)}
	if r.table == nil {
		r.table = pfa.NewCache(p.automaton, p.tuning.cacheBytes)
	}
	r.symbols = newSymbols(p.automaton, r.scanner.Names(), p.syntax.html)
	r.values.tests = newTests(p.automaton.Tests())
	r.counts = slices.ContainsFunc(r.values.tests, func(t test) bool { return t.Subject == constraint.Position })
	r.asksAttributes = slices.ContainsFunc(p.automaton.Names(), func(t constraint.NameTest) bool { return t.Kinds == AttributeNode })
	r.asides.tests = r.values.tests
	r.settler.oracle = pfa.NewOracle(r.table)
	if r.queue.init(r); p.fields != nil {
		r.holder = &holder{run: r, projection: projection{scanner: r.scanner}}
	}
	return r
}

// end frees what the run holds, and keeps its tables and buffers for the next.
func (r *run) end() error {
	if r.found() == 0 {
		r.noteNames()
	}
	err := r.queue.reset()
	if r.ahead != nil {
		err = errors.Join(err, r.ahead.lag.Close(), r.ahead.scout.end())
	}
	if r.holder != nil {
		r.holder.reset()
	}
	if r.leaping != nil {
		r.leaping.misses.Store(0)
	}
	r.ahead, r.settled, r.roots = nil, 0, 0
	r.scanner.Reset(stream.Options{})
	r.ctx, r.job, r.batch = nil, job{}, nil
	r.nesting, r.depth, r.leaf, r.certain, r.settler.low, r.thrashesBefore = 0, 0, 0, 0, 0, 0
	r.groups, r.counters, r.paths.open = r.groups[:0], r.counters[:0], r.paths.open[:0]
	r.values.leave(0)
	r.asides.leave(0)
	r.symbols.leave(0)
	if r.scanner.Names().Len() < stream.MaxNames/2 {
		r.pattern.idle.put(r)
	}
	return err
}

// found returns the number of matches so far.
func (r *run) found() int64 {
	if r.handler != nil {
		return r.queue.delivered
	}
	if r.Limit > 0 {
		return min(r.certain, r.Limit)
	}
	return r.certain
}

// feed runs over a batch, and then gives all matches that it settles. Nothing
// can be seen from outside before that, so nothing needs to be settled sooner.
func (r *run) feed(b *stream.Batch) error {
	r.queue.source.window = b.Data
	if r.scopes.wanted {
		r.scopes.take(b)
	}
	if r.rewriter.wanted {
		r.queue.markup.window = r.rewriter.rewrite(b, r.nesting)
	}
	for i := 0; r.deletes && r.roots < 2 && i < len(b.Tokens); i++ {
		if t := &b.Tokens[i]; t.Depth == 0 && t.Name != stream.Unnamed {
			r.roots++
		}
	}
	r.sampleNames(b)
	r.prepare(b)
	tokens := b.Tokens
	r.reserveLevels(r.depth + len(tokens))
	if leaps, ok := b.Note().(*[]leap); ok {
		r.walkWithLeaps(*leaps)
	} else if err := r.walk(0, len(tokens)); err != nil {
		return err
	}
	textStart := uint32(0)
	if len(tokens) > 0 {
		last := tokens[len(tokens)-1]
		if r.nesting, textStart = last.Depth, last.End; last.Kind == stream.StartTag {
			r.nesting++
		}
	}
	if r.nesting > 0 {
		r.text(textStart, uint32(len(b.Data)), false)
	}
	if r.settle(); r.fills() {
		if err := r.holder.take(b); err != nil {
			return cmp.Or(r.queue.release(), err)
		}
	}
	if r.handler != nil {
		return r.queue.endBatch()
	}
	if r.Limit > 0 && r.certain >= r.Limit {
		return errEnough
	}
	return r.ctx.Err()
}

func (r *run) prepare(b *stream.Batch) {
	r.symbols.catchUp()
	r.batch, r.version = b, r.table.Version()
}

func (r *run) reserveLevels(depth int) {
	if need := depth + 2; len(r.states) < need {
		r.states = slices.Grow(r.states, need-len(r.states))[:need]
	}
}

// walk takes a range of the batch's tokens.
func (r *run) walk(from, to int) error {
	tokens := r.batch.Tokens[:to]
	for i := from; i < to; {
		if r.pattern.table == nil {
			if err := r.boundCache(); err != nil {
				return err
			}
		}
		if r.canGlide() {
			if i = r.glide(tokens, i); i == to {
				break
			}
		}
		i = r.step(i)
		if r.Unordered {
			r.settle()
		}
	}
	return nil
}

// finish ends the document node.
func (r *run) finish() error {
	if r.batch == nil { // an empty input is no document
		r.certain = 0
		return nil
	}
	if r.handler != nil {
		r.queue.closeRecords(0, r.queue.source.base)
	}
	for _, g := range r.groups {
		r.decide(g.candidates, r.table.Comb(r.states[0], r.exit(g.class, nil)) == pfa.Accept)
	}
	if r.groups = r.groups[:0]; r.fills() {
		r.holder.pop()
	}
	return r.queue.release()
}

// offset returns that of the current batch, or else of the next.
func (r *run) offset() int64 {
	if r.batch == nil {
		return 0
	}
	return r.batch.Offset
}

func (r *run) mapsOffsets() bool { return r.scanner.Rewritten() && !r.exactNesting }

func (r *run) overLimit(format string, limit int64, flag, option string) error {
	return &LimitError{Place: r.scanner.Place(r.offset()), Cause: fmt.Sprintf(format, limit), Flag: flag, Option: option}
}

// listening reports whether some open node needs its string value.
func (r *run) listening() bool { return len(r.values.live) > 0 || r.queue.text.writers > 0 }

// boundCache empties a table that is built on demand once it is full.
func (r *run) boundCache() error {
	if !r.table.Full() {
		return nil
	}
	const maxGrowth, shortStretch = 32, 512 << 10
	if limit := r.table.Limit(); r.batch.Offset < r.thrashesBefore && limit < maxGrowth*r.pattern.tuning.cacheBytes {
		r.table.SetLimit(2 * limit) // the states in use do not fit
		return nil
	}
	r.thrashesBefore = r.batch.Offset + shortStretch
	defer r.settler.restart(r.table)
	r.coasts, r.sieves = r.coasts[:0], r.sieves[:0]
	return r.table.Flush(func(keep func(pfa.State) pfa.State) {
		for i, q := range r.states[:r.depth+1] {
			r.states[i] = keep(q)
		}
		for i, g := range r.groups {
			r.groups[i].class = keep(g.class)
		}
	})
}
