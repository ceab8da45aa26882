package constraint

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfgrep/pfgrep/pfa"
)

const ample = 1 << 26

// twoWayAutomaton is System.Automaton without the choice of construction.
func twoWayAutomaton(tb testing.TB, s *System) *Automaton {
	tb.Helper()
	a := &Automaton{construction: newTwoWay(s), tests: s.tests.all, names: s.names.all}
	var err error
	a.alphabet, err = newAlphabet(a.names)
	require.NoError(tb, err)
	return a
}

func named(s *System, local string) Formula {
	return s.Name(NameTest{Kinds: Element | Attribute, Name: Name{Local: local}, ByLocal: true})
}

// locateAnywhere makes s locate the nodes, at any depth, that satisfy f.
func locateAnywhere(s *System, f Formula) {
	y := s.NewForest("anywhere")
	s.Add(y, s.Or(s.And(f, s.Target(0)), s.Content(y), s.Rest(y)))
	s.Locate(s.Content(y))
}

// randomSystem returns a system with a few recursive variables, and a context if looksBack is set.
func randomSystem(seed uint64, looksBack bool) *System {
	random, s := rand.New(rand.NewPCG(1, seed)), NewSystem()
	atoms := []Formula{named(s, "a"), named(s, "b"), s.Kind(Text), s.Kind(Element), s.Equals("x")}
	var formula func(depth int) Formula
	formula = func(depth int) Formula {
		switch {
		case depth == 0:
			return atoms[random.IntN(len(atoms))]
		case random.IntN(5) == 0:
			return s.Not(formula(depth - 1))
		case random.IntN(2) == 0:
			return s.And(formula(depth-1), formula(random.IntN(depth)))
		}
		return s.Or(formula(depth-1), formula(random.IntN(depth)))
	}
	if looksBack {
		// The context mentions no forest variable, so no circle goes both ways.
		z := s.NewContext("z")
		atoms = append(atoms, s.Before(z), s.Before(z))
		s.AddFirst(z, formula(1))
		s.AddNext(z, formula(1))
	}
	forests := []Forest{s.NewForest("y0"), s.NewForest("y1")}
	for _, y := range forests {
		atoms = append(atoms, s.Content(y), s.Rest(y))
	}
	for _, y := range forests {
		s.Add(y, formula(2))
		s.Add(y, s.And(formula(1), s.Target(0)))
		if random.IntN(2) == 0 {
			s.AddEmpty(y)
		}
	}
	locateAnywhere(s, formula(2))
	return s
}

func TestConstructionsAgreeWithTheDefinition(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var matches, nodes, byPairs int
	for seed := range uint64(150) {
		looksBack := seed%3 == 0
		chosen, err := randomSystem(seed, looksBack).Automaton()
		require.NoError(t, err)
		if _, ok := chosen.construction.(*pairs); ok {
			byPairs++
		}
		runs := []*run{newRun(chosen), newRun(twoWayAutomaton(t, randomSystem(seed, looksBack)))}
		system := randomSystem(seed, looksBack)
		for range 10 {
			document, size := randomDocument(random)
			want := derive(system, document)
			for _, r := range runs {
				require.Equal(t, want, r.locate(document), "seed %d:\n%v", seed, r.automaton)
			}
			matches += len(want)
			nodes += size
		}
	}
	assert.InDelta(t, 0.5, float64(matches)/float64(nodes), 0.3, "both verdicts must be common")
	assert.Equal(t, 100, byPairs, "a small system that only looks forward takes pairs")
}

// manyConditionsOnSiblings returns a formula whose normal form has 2²⁰ rules.
func manyConditionsOnSiblings(s *System) Formula {
	conditions := make([]Formula, 20)
	for i := range conditions {
		later := s.NewForest("")
		s.Add(later, s.Or(named(s, strconv.Itoa(i)), s.Rest(later)))
		conditions[i] = s.Rest(later)
	}
	return s.And(conditions...)
}

func TestALargeNormalFormFallsBackOnTwoWay(t *testing.T) {
	s := NewSystem()
	locateAnywhere(s, manyConditionsOnSiblings(s))
	a, err := s.Automaton()
	require.NoError(t, err)
	assert.IsType(t, &twoWay{}, a.construction)
}

func TestALargeNormalFormOfTuplesIsRefused(t *testing.T) {
	s := NewSystem()
	s.LocateTuples(2)
	y := s.NewForest("")
	s.Add(y, s.And(manyConditionsOnSiblings(s), s.Fills(0b11)))
	s.Locate(s.Content(y))
	_, err := s.Automaton()
	var refused *Error
	require.ErrorAs(t, err, &refused)
	assert.Equal(t, TooLarge, refused.Code)
}

func TestManyConstantsAreBisected(t *testing.T) {
	const constants = 256
	s := NewSystem()
	var equalities []Formula
	for i := range constants {
		equalities = append(equalities, s.Equals(strconv.Itoa(2*i)))
	}
	locateAnywhere(s, s.And(named(s, "a"), s.Or(equalities...)))
	a, err := s.Automaton()
	require.NoError(t, err)
	r := newRun(a)
	for i := range 2 * constants {
		document := &testNode{kind: Document}
		document.add(&testNode{id: 1, kind: Element, name: "a", value: strconv.Itoa(i)})
		r.questions = 0
		require.Equal(t, i%2 == 0, slices.Contains(r.locate(document), 1), i)
		require.LessOrEqual(t, r.questions, 10, "eight pivots, and then at most two constants")
	}
}

func BenchmarkSolve(b *testing.B) {
	forward, err := randomSystem(1, false).Automaton()
	require.NoError(b, err)
	for name, a := range map[string]*Automaton{"pairs": forward, "twoWay": twoWayAutomaton(b, randomSystem(1, false))} {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				require.NotNil(b, pfa.Solve(a, ample))
			}
		})
	}
}
