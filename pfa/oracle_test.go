package pfa

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// beforeGoodB locates each a that has a later sibling b which passes the test zero.
//
// The forest states are "a" and "b" for the content of those nodes, and "good" and "other" after the
// answer; the top level is "other" too. Exit keeps the key. The classes are "self" inside the candidate,
// and "waiting" on the level of its siblings.
type beforeGoodB struct{ twoLetters }

func (beforeGoodB) Start() Key                { return "other" }
func (beforeGoodB) Entry(_ Key, a Symbol) Key { return []Key{symbolA: "a", symbolB: "b"}[a] }
func (beforeGoodB) Lift(_, _, _ Key) Key      { return "waiting" }
func (beforeGoodB) Outputs(Key) []int         { return nil }

func (beforeGoodB) Exit(q Key) Key {
	if q == "waiting" {
		return RejectKey
	}
	return q
}

func (beforeGoodB) Comb(q, p Key) Key {
	if q == "waiting" && p == "good" {
		return AcceptKey
	}
	return q
}

func (beforeGoodB) Answer(q Key, _ Test, holds bool) Key {
	switch {
	case q != "b":
		return q
	case holds:
		return "good"
	}
	return "other"
}

func (beforeGoodB) Inspect(q Key) Info {
	switch q {
	case "a":
		return Info{Fixed: true, Marks: []MarkKey{{Class: "self"}}}
	case "b":
		return Info{Asks: true, Tests: []Test{0}}
	default:
		return Info{Fixed: q == "good" || q == "other"}
	}
}

func TestOracleSettlesBeforeTheEndTag(t *testing.T) {
	for name, table := range map[string]*Table{
		"complete": Solve(beforeGoodB{}, ample),
		"cache":    NewCache(beforeGoodB{}, ample),
	} {
		oracle, top := NewOracle(table), Level{State: table.Start()}
		inA := table.Entry(top.State, symbolA)
		require.Len(t, table.Marks(inA), 1, name)
		self := table.Marks(inA)[0].Class
		assert.Equal(t, Undecided, oracle.Verdict(Level{State: inA, Context: oracle.Inner(top)}, self), name)

		waiting := table.Comb(top.State, table.Exit(self))
		top.State = table.Comb(top.State, table.Exit(inA))
		whileBIsOpen := func(facts Facts) Verdict {
			child := oracle.Outlook(Level{State: table.Entry(top.State, symbolB), Facts: facts})
			return oracle.Verdict(Level{State: top.State, Child: child}, waiting)
		}
		assert.Equal(t, Undecided, whileBIsOpen(0), name)
		assert.Equal(t, Undecided, whileBIsOpen(oracle.Learn(0, 0, false)), name)
		assert.Equal(t, Matches, whileBIsOpen(oracle.Learn(0, 0, true)), name)
	}
}

func TestFlushKeepsAClassBesideItsBase(t *testing.T) {
	cache := NewCache(beforeGoodB{}, 0)
	inB := cache.Entry(cache.Start(), symbolB)
	self := cache.Marks(cache.Entry(inB, symbolA))[0].Class
	waiting := cache.Comb(inB, cache.Exit(self))
	require.NoError(t, cache.Flush(func(keep func(State) State) { waiting = keep(waiting) }))
	assert.Equal(t, 1, cache.Classes())
	assert.NotZero(t, waiting&Asks, "a class asks what its base does")
	good := cache.Exit(cache.Answer(cache.Entry(cache.Start(), symbolB), true))
	assert.Equal(t, Accept, cache.Comb(waiting, good))
}
