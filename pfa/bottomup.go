package pfa

import (
	"errors"
	"math/bits"
	"slices"

	"github.com/pfgrep/pfgrep/pfa/bdd"
)

// A BottomUp is a deterministic forest automaton whose Entry depends on the letter
// alone, so that each tree has one state wherever it stands. Unlike the pushdown
// kind it has a unique minimal form, which is the only one that this type takes.
// Reading the letter at Entry rather than at Exit lets a level follow only what
// its parent can use, which keeps a long path of names linear.
//
// Its alphabet is symbolic: a letter is a value for each of some Boolean variables,
// and Entry is a decision diagram over those. States are numbers. The top level has
// forest states of its own, and starts in zero. A BottomUp is immutable.
type BottomUp struct {
	store *bdd.Store
	entry bdd.Node
	exit  []int32   // by forest state; atTop for one of the top level
	comb  [][]int32 // by forest state and tree state
	final []bool

	// A state is live unless no forest with it is accepted.
	live, liveTrees []bool
}

const atTop = -1

// States returns the number of forest states.
func (b *BottomUp) States() int { return len(b.exit) }

// Trees returns the number of tree states.
func (b *BottomUp) Trees() int { return len(b.comb[0]) }

// Final reports whether a forest that ends in q is accepted.
func (b *BottomUp) Final(q int) bool { return b.final[q] }

// Comb returns the state after a tree in state p that follows q.
func (b *BottomUp) Comb(q, p int) int { return int(b.comb[q][p]) }

// A Letter lists the variables that hold.
type Letter []bdd.Var

// Entry returns the state in which the content of a node begins.
func (b *BottomUp) Entry(a Letter) int {
	return b.store.Eval(b.entry, func(v bdd.Var) bool { return slices.Contains(a, v) })
}

// Exit returns the state of a tree whose content ends in q, or -1 if q is of the top level.
func (b *BottomUp) Exit(q int) int { return int(b.exit[q]) }

// Letters returns one letter for each state that Entry can give.
func (b *BottomUp) Letters() (letters []Letter) {
	seen := map[bdd.Node]bool{}
	var follow func(n bdd.Node, a Letter)
	follow = func(n bdd.Node, a Letter) {
		if seen[n] {
			return
		}
		if seen[n] = true; n.IsLeaf() {
			letters = append(letters, slices.Clone(a))
			return
		}
		low, high := b.store.Split(n, b.store.Top(n))
		follow(low, a)
		follow(high, append(a, b.store.Top(n)))
	}
	follow(b.entry, nil)
	return letters
}

// Empty reports whether b accepts no forest.
func (b *BottomUp) Empty() bool { return !b.live[0] }

// An Algebra makes bottom-up automata within a budget. Past it, a method panics
// with [ErrBudget], which [Algebra.Try] turns into an error.
type Algebra struct {
	MaxStates int // forest states in one automaton before it is minimised
	Steps     int // that are left; one takes some tens of nanoseconds
}

// ErrBudget says that an automaton or a search has grown too large.
var ErrBudget = errors.New("the budget is used up")

// Try calls f, and returns [ErrBudget] if that passes the budget.
func (*Algebra) Try(f func()) (err error) {
	defer func() {
		caught := recover()
		if cause, _ := caught.(error); errors.Is(cause, ErrBudget) || errors.Is(cause, bdd.ErrFull) {
			err = ErrBudget
		} else if caught != nil {
			panic(caught)
		}
	}()
	f()
	return nil
}

// Spend takes steps from the budget.
func (g *Algebra) Spend(steps int) {
	if g.Steps -= steps; g.Steps < 0 {
		panic(ErrBudget)
	}
}

// A Definition describes a bottom-up automaton as the paper does: every level
// begins in Start, and Exit reads the letter. Its states are of any type.
type Definition[F, T comparable] struct {
	// Vars are the few variables that Exit looks at; it gets a bit for each.
	Vars  []bdd.Var
	Start F
	Exit  func(q F, letter uint) T
	Comb  func(q F, p T) F
	Final func(q F) bool
}

// Build returns the minimal automaton that accepts what d does.
func (d Definition[F, T]) Build(g *Algebra) *BottomUp {
	type lettered struct {
		q      F
		letter uint
	}
	e := newExploration[lettered, T](g, lettered{q: d.Start})
	var decide func(letter uint, i int) bdd.Node
	decide = func(letter uint, i int) bdd.Node {
		if i == len(d.Vars) {
			return bdd.Leaf(e.inner(lettered{d.Start, letter}))
		}
		if first := slices.Index(d.Vars, d.Vars[i]); first < i {
			return decide(letter|letter>>first&1<<i, i+1)
		}
		return e.store.If(e.store.Var(d.Vars[i]), decide(letter|1<<i, i+1), decide(letter, i+1))
	}
	return e.run(decide(0, 0),
		func(s lettered) T { return d.Exit(s.q, s.letter) },
		func(s lettered, p T) lettered { return lettered{d.Comb(s.q, p), s.letter} },
		func(s lettered) bool { return d.Final(s.q) })
}

// A register numbers values in order of appearance.
type register[T comparable] struct {
	values  []T
	numbers map[T]int
}

func (r *register[T]) number(v T) int {
	if r.numbers == nil {
		r.numbers = map[T]int{}
	}
	return memo(r.numbers, v, func() int {
		r.values = append(r.values, v)
		return len(r.values) - 1
	})
}

// An exploration finds the reachable states of a new automaton.
type exploration[F, T comparable] struct {
	*Algebra
	store   *bdd.Store
	forests register[leveled[F]]
	trees   register[T]
}

type leveled[F any] struct {
	state F
	atTop bool
}

func newExploration[F, T comparable](g *Algebra, start F) *exploration[F, T] {
	e := &exploration[F, T]{Algebra: g, store: new(bdd.Store)}
	e.forests.number(leveled[F]{start, true})
	return e
}

// inner numbers a state that Entry gives.
func (e *exploration[F, T]) inner(q F) int {
	if e.Spend(8); len(e.forests.values) > e.MaxStates {
		panic(ErrBudget)
	}
	return e.forests.number(leveled[F]{q, false})
}

// run takes a diagram in e.store whose leaves come from inner.
func (e *exploration[F, T]) run(entry bdd.Node, exit func(F) T, comb func(F, T) F, final func(F) bool) *BottomUp {
	b := &BottomUp{store: e.store, entry: entry}
	e.Spend(8 * e.store.Len())
	for len(b.exit) == 0 || len(b.comb[0]) < len(e.trees.values) {
		for i := 0; i < len(e.forests.values); i++ {
			q := e.forests.values[i]
			if i == len(b.exit) {
				b.exit, b.final, b.comb = append(b.exit, atTop), append(b.final, q.atTop && final(q.state)), append(b.comb, nil)
				if !q.atTop {
					b.exit[i] = int32(e.trees.number(exit(q.state)))
				}
			}
			if len(e.forests.values) > e.MaxStates {
				panic(ErrBudget)
			}
			added := e.trees.values[len(b.comb[i]):]
			e.Spend(1 + 2*len(added))
			for _, p := range added {
				b.comb[i] = append(b.comb[i], int32(e.forests.number(leveled[F]{comb(q.state, p), q.atTop})))
			}
		}
	}
	return e.minimize(b)
}

// FromPushdown returns the bottom-up automaton for a complete table whose states
// ask nothing and take every symbol (the paper's Lemma 1). A symbol is written in
// binary, with the variable zero as its lowest digit.
//
// It does not know in which state the run would come to a tree, and so follows
// all of them at once. That can take exponentially more states (Lemma 2).
func (g *Algebra) FromPushdown(t *Table) *BottomUp {
	states, symbols := t.States(), uint(t.symbols)
	var entries register[State]
	entries.number(t.start)
	for _, q := range states {
		for a := range Symbol(symbols) {
			entries.number(t.Entry(q, a))
		}
	}
	// A forest state has the run's state for each entry, and a tree state the run's for each state.
	d := Definition[string, string]{
		Start: pack(entries.values),
		Exit: func(q string, letter uint) string {
			ends, trees := unpack[State](q), make([]Tree, len(t.states))
			for _, outer := range states {
				trees[outer.Index()] = t.Exit(ends[entries.number(t.Entry(outer, Symbol(min(letter, symbols-1))))])
			}
			return pack(trees)
		},
		Comb: func(q, p string) string {
			runs, trees := unpack[State](q), unpack[Tree](p)
			g.Spend(len(runs))
			for i, state := range runs {
				runs[i] = t.Comb(state, trees[state.Index()])
			}
			return pack(runs)
		},
		Final: func(q string) bool { return t.Final(unpack[State](q)[0]) },
	}
	for v := range bdd.Var(bits.Len(symbols - 1)) {
		d.Vars = append(d.Vars, v)
	}
	return d.Build(g)
}

// Pushdown returns b as a pushdown automaton whose symbols stand for some letters.
func (b *BottomUp) Pushdown(letters []Letter) Automaton { return pushdown{b, letters} }

type pushdown struct {
	b       *BottomUp
	letters []Letter
}

func keyOf(state int) Key { return Key(pack([]int{state})) }

func (k Key) state() int { return unpack[int](string(k))[0] }

func (a pushdown) Symbols() int              { return len(a.letters) }
func (a pushdown) Effort() int               { return 16 }
func (a pushdown) Start() Key                { return keyOf(0) }
func (a pushdown) Next(Key) []Symbol         { return firstSymbols(len(a.letters)) }
func (a pushdown) Entry(_ Key, s Symbol) Key { return keyOf(a.b.Entry(a.letters[s])) }
func (a pushdown) Exit(q Key) Key            { return keyOf(a.b.Exit(q.state())) }
func (a pushdown) Comb(q, p Key) Key         { return keyOf(a.b.Comb(q.state(), p.state())) }
func (a pushdown) Inspect(q Key) Info        { return Info{Final: a.b.final[q.state()]} }
