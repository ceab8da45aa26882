package pfa

import (
	"errors"
	"math/bits"
	"slices"

	"github.com/pfgrep/pfgrep/pfa/bdd"
)

// A BottomUp is a deterministic forest automaton whose Entry always gives the start
// state, so that each tree has one state wherever it stands. Unlike the pushdown
// kind it has a unique minimal form, which is the only one that this type takes.
//
// Its alphabet is symbolic: a letter is a value for each of some Boolean variables,
// and Exit is a decision diagram over those. States are numbers, and the forest
// state zero is the start. A BottomUp is immutable.
type BottomUp struct {
	store *bdd.Store
	exit  []bdd.Node // by forest state
	comb  [][]int32  // by forest state and tree state
	final []bool

	// A state is live if it occurs in the run on some accepted forest.
	live, liveTrees []bool
}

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

// Exit returns the state of a tree whose content ends in q.
func (b *BottomUp) Exit(q int, a Letter) int {
	return b.store.Eval(b.exit[q], func(v bdd.Var) bool { return slices.Contains(a, v) })
}

// Empty reports whether b accepts no forest.
func (b *BottomUp) Empty() bool { return !b.live[0] }

// An Algebra makes bottom-up automata within a budget. Past it, a method panics
// with [ErrBudget], which [Algebra.Try] turns into an error.
type Algebra struct {
	MaxStates int // of either kind, in one automaton before it is minimised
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

// A Definition describes a bottom-up automaton by functions on states of any type.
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
	e := newExploration[F, T](g)
	var decide func(q F, letter uint, i int) bdd.Node
	decide = func(q F, letter uint, i int) bdd.Node {
		if i == len(d.Vars) {
			g.Spend(1)
			return bdd.Leaf(e.trees.number(d.Exit(q, letter)))
		}
		if first := slices.Index(d.Vars, d.Vars[i]); first < i {
			return decide(q, letter|letter>>first&1<<i, i+1)
		}
		return e.store.If(e.store.Var(d.Vars[i]), decide(q, letter|1<<i, i+1), decide(q, letter, i+1))
	}
	return e.run(d.Start, func(q F) bdd.Node { return decide(q, 0, 0) }, d.Comb, d.Final)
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
	forests register[F]
	trees   register[T]
}

func newExploration[F, T comparable](g *Algebra) *exploration[F, T] {
	return &exploration[F, T]{Algebra: g, store: new(bdd.Store)}
}

// run takes an exit that gives a diagram in e.store, with leaves from e.trees.
func (e *exploration[F, T]) run(start F, exit func(F) bdd.Node, comb func(F, T) F, final func(F) bool) *BottomUp {
	b := &BottomUp{store: e.store}
	e.forests.number(start)
	for len(b.exit) == 0 || len(b.comb[0]) < len(e.trees.values) {
		for q := 0; q < len(e.forests.values); q++ {
			state, nodes := e.forests.values[q], e.store.Len()
			if q == len(b.exit) {
				b.exit, b.final, b.comb = append(b.exit, exit(state)), append(b.final, final(state)), append(b.comb, nil)
			}
			if max(len(e.forests.values), len(e.trees.values)) > e.MaxStates {
				panic(ErrBudget)
			}
			added := e.trees.values[len(b.comb[q]):]
			e.Spend(1 + 2*len(added) + 8*(e.store.Len()-nodes))
			for _, p := range added {
				b.comb[q] = append(b.comb[q], int32(e.forests.number(comb(state, p))))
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

// The key of a forest state also has the symbol of the enclosing node.
type pushdown struct {
	b       *BottomUp
	letters []Letter
}

func keyOf(numbers ...int) Key { return Key(pack(numbers)) }

func (k Key) number(i int) int { return unpack[int](string(k))[i] }

func (a pushdown) Symbols() int              { return len(a.letters) }
func (a pushdown) Effort() int               { return 16 }
func (a pushdown) Start() Key                { return keyOf(0, 0) }
func (a pushdown) Next(Key) []Symbol         { return firstSymbols(len(a.letters)) }
func (a pushdown) Entry(_ Key, s Symbol) Key { return keyOf(0, int(s)) }
func (a pushdown) Exit(q Key) Key            { return keyOf(a.b.Exit(q.number(0), a.letters[q.number(1)])) }
func (a pushdown) Comb(q, p Key) Key         { return keyOf(a.b.Comb(q.number(0), p.number(0)), q.number(1)) }
func (a pushdown) Inspect(q Key) Info        { return Info{Final: a.b.final[q.number(0)]} }
