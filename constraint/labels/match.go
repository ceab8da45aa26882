package labels

import (
	"encoding/binary"
	"slices"
	"strings"

	"github.com/pfgrep/pfgrep/pfa"
)

// A Matcher has the states of a path that one goroutine has met. A run begins in Start, moves by Step, and
// has matched if its state is Final.
type Matcher struct {
	*Path
	*pfa.Table
}

// NewMatcher returns a matcher for p that has only the start state.
func (p *Path) NewMatcher() Matcher { return Matcher{p, pfa.NewCache(automaton{p}, 0)} }

// Step returns the state after one more label, and whether the path can still match.
func (m Matcher) Step(q pfa.State, a pfa.Symbol) (next pfa.State, viable bool) {
	next = m.Comb(q, m.Exit(m.Entry(q, a)))
	return next, m.Key(next) != ""
}

// Ends reports whether no further label can match.
func (m Matcher) Ends(q pfa.State) bool { return q.Traits() != 0 }

// endsTrait is the one trait of a state, which Ends looks at.
const endsTrait = 1

// automaton is a path as a [pfa.Automaton]. The key of a state of the top level is a sorted set of
// positions, two bytes each. The key of a leaf, as a forest state and as a tree state, is leafPrefix and
// its symbol.
type automaton struct{ *Path }

// leafPrefix has an odd length, so that the key of a leaf differs from that of any set.
const leafPrefix = "leaf:"

func isLeaf(key pfa.Key) bool { return len(key)%2 == 1 }

func encode(numbers ...int32) pfa.Key {
	var key []byte
	for _, n := range numbers {
		key = binary.BigEndian.AppendUint16(key, uint16(n))
	}
	return pfa.Key(key)
}

// decode returns the positions of a set, or the symbol of a leaf.
func decode(key pfa.Key) (numbers []int32) {
	data := []byte(strings.TrimPrefix(string(key), leafPrefix))
	for pair := range slices.Chunk(data, 2) {
		numbers = append(numbers, int32(binary.BigEndian.Uint16(pair)))
	}
	return numbers
}

func (a automaton) Symbols() int                        { return len(a.Labels) + 1 }
func (automaton) Start() pfa.Key                        { return encode(startPosition) }
func (automaton) Entry(_ pfa.Key, s pfa.Symbol) pfa.Key { return leafPrefix + encode(int32(s)) }
func (automaton) Exit(q pfa.Key) pfa.Key                { return q }

// Effort is nominal: it only matters to the solver, and a path always runs on a cache.
func (automaton) Effort() int { return 16 }

func (a automaton) Next(q pfa.Key) (symbols []pfa.Symbol) {
	if isLeaf(q) {
		return nil
	}
	for s := range pfa.Symbol(a.Symbols()) {
		symbols = append(symbols, s)
	}
	return symbols
}

func (a automaton) Comb(q, p pfa.Key) pfa.Key {
	symbol := pfa.Symbol(decode(p)[0])
	var next []int32
	for _, from := range decode(q) {
		for _, to := range a.positions[from].follows {
			if wanted := a.positions[to].symbol; wanted == anyLabel || wanted == symbol {
				next = append(next, to)
			}
		}
	}
	slices.Sort(next)
	return encode(slices.Compact(next)...)
}

func (a automaton) Inspect(q pfa.Key) pfa.Info {
	info := pfa.Info{Traits: endsTrait}
	if isLeaf(q) {
		return info
	}
	for _, i := range decode(q) {
		info.Final = info.Final || a.positions[i].final
		if len(a.positions[i].follows) > 0 {
			info.Traits = 0
		}
	}
	return info
}
