package pfa

import (
	"cmp"
	"encoding/binary"
	"slices"
)

// Nondeterministic is a pushdown forest automaton as in the paper's Definition
// 7. Its states are numbers from zero up, and each transition lists its results.
type Nondeterministic struct {
	Symbols int
	Initial []int
	Final   func(q int) bool
	Entry   func(q int, a Symbol) []int
	Exit    func(q int, a Symbol) []int
	Comb    func(q, p int) []int
}

// Determinize returns a deterministic automaton that accepts the same forests
// (Theorem 1). Its states are built as they are asked for.
//
// A state is a set of pairs. The first of a pair is the state in which n entered
// the enclosing node, so that a tree state is only ever combined with the forest
// state that it came from.
func (n Nondeterministic) Determinize() Automaton { return subsets{n} }

// subsets is the Automaton that Determinize returns.
type subsets struct{ n Nondeterministic }

// A run is a state of the nondeterministic automaton, with the state from which it entered the level.
type run struct{ origin, state int }

// encodeRuns returns the key for a set of runs. It also stores the symbol of the enclosing node, for
// Exit. Each number takes four bytes.
func encodeRuns(a Symbol, runs []run) Key {
	slices.SortFunc(runs, func(x, y run) int { return cmp.Or(x.origin-y.origin, x.state-y.state) })
	key := binary.BigEndian.AppendUint32(nil, uint32(a))
	for _, r := range slices.Compact(runs) {
		key = binary.BigEndian.AppendUint32(key, uint32(r.origin))
		key = binary.BigEndian.AppendUint32(key, uint32(r.state))
	}
	return Key(key)
}

// decodeRuns is the inverse of encodeRuns.
func decodeRuns(key Key) (Symbol, []run) {
	number := func(i int) int { return int(binary.BigEndian.Uint32([]byte(key[i : i+4]))) }
	var runs []run
	for i := 4; i < len(key); i += 8 {
		runs = append(runs, run{number(i), number(i + 4)})
	}
	return Symbol(number(0)), runs
}

// appendRuns adds a run with the given origin for each of states.
func appendRuns(runs []run, origin int, states []int) []run {
	for _, q := range states {
		runs = append(runs, run{origin, q})
	}
	return runs
}

func (s subsets) Symbols() int { return s.n.Symbols }

// Effort allows for decoding, sorting and encoding a small set.
func (s subsets) Effort() int { return 64 }

func (s subsets) Start() Key { return encodeRuns(0, appendRuns(nil, 0, s.n.Initial)) }

func (s subsets) Next(Key) []Symbol { return allSymbols(s.n.Symbols) }

func (s subsets) Entry(q Key, a Symbol) Key {
	var next []run
	_, runs := decodeRuns(q)
	for _, r := range runs {
		next = appendRuns(next, r.state, s.n.Entry(r.state, a))
	}
	return encodeRuns(a, next)
}

func (s subsets) Exit(q Key) Key {
	var trees []run
	a, runs := decodeRuns(q)
	for _, r := range runs {
		trees = appendRuns(trees, r.origin, s.n.Exit(r.state, a))
	}
	return encodeRuns(0, trees)
}

func (s subsets) Comb(q, p Key) Key {
	var next []run
	a, runs := decodeRuns(q)
	_, trees := decodeRuns(p)
	for _, r := range runs {
		for _, tree := range trees {
			if tree.origin == r.state {
				next = appendRuns(next, r.origin, s.n.Comb(r.state, tree.state))
			}
		}
	}
	return encodeRuns(a, next)
}

func (s subsets) Inspect(q Key) Info {
	_, runs := decodeRuns(q)
	return Info{Final: slices.ContainsFunc(runs, func(r run) bool { return s.n.Final(r.state) })}
}
