package pfa

import (
	"math/bits"

	"github.com/pfgrep/pfgrep/pfa/bdd"
)

// FromPushdown returns the bottom-up automaton for a complete table whose states ask nothing and
// take every symbol (the paper's Lemma 1). A symbol is written in binary, with the variable zero as
// its lowest digit.
//
// The result does not know in which state the run would come to a tree, and so follows all of them
// at once. That can take exponentially more states (Lemma 2).
func (g *Algebra) FromPushdown(t *Table) *BottomUp {
	states, symbols := t.States(), uint(t.symbols)
	var entries numbering[State] // the states in which a level can begin, the start first
	entries.number(t.start)
	for _, q := range states {
		for a := range Symbol(symbols) {
			entries.number(t.Entry(q, a))
		}
	}
	// A forest state lists where the run would be for each of the entries. A tree state lists how the
	// tree would end after each state of the table.
	d := Definition[string, string]{
		Start: pack(entries.values),
		Exit: func(q string, letter uint) string {
			a := Symbol(min(letter, symbols-1))
			runs := unpack[State](q)
			trees := make([]Tree, len(t.states))
			for _, outer := range states {
				entry := entries.number(t.Entry(outer, a))
				trees[outer.Index()] = t.Exit(runs[entry])
			}
			return pack(trees)
		},
		Comb: func(q, p string) string {
			runs, trees := unpack[State](q), unpack[Tree](p)
			_ = g.charge(len(runs)) // the exploration checks after each call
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

// Pushdown returns b as a pushdown automaton, in which the symbol i stands for letters[i].
func (b *BottomUp) Pushdown(letters []Letter) Automaton { return pushdown{b, letters} }

// A pushdown is a BottomUp as an Automaton. Its keys are the numbers of the states.
type pushdown struct {
	b       *BottomUp
	letters []Letter
}

func keyOf(state int) Key { return Key(pack([]int{state})) }

func stateOf(key Key) int { return unpack[int](string(key))[0] }

func (a pushdown) Symbols() int              { return len(a.letters) }
func (a pushdown) Start() Key                { return keyOf(0) }
func (a pushdown) Next(Key) []Symbol         { return allSymbols(len(a.letters)) }
func (a pushdown) Entry(_ Key, s Symbol) Key { return keyOf(a.b.Entry(a.letters[s])) }
func (a pushdown) Exit(q Key) Key            { return keyOf(a.b.Exit(stateOf(q))) }
func (a pushdown) Comb(q, p Key) Key         { return keyOf(a.b.Comb(stateOf(q), stateOf(p))) }
func (a pushdown) Inspect(q Key) Info        { return Info{Final: a.b.final[stateOf(q)]} }

// Effort is low, because a transition only converts keys and looks into an array.
func (a pushdown) Effort() int { return 16 }
