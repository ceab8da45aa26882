package mso

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/pfa"
	"github.com/pfgrep/pfgrep/pfa/bdd"
)

// The budget of one formula: the states of any one automaton, and the steps for all of them, which take about
// two seconds. Both grow with the limit on the size of a pattern.
const (
	maxStates = 20_000
	maxSteps  = 60_000_000
)

// A compiler makes the automata of formulas. Each accepts only forests in which exactly one node is marked
// with each of the formula's free node variables.
type compiler struct {
	algebra  *pfa.Algebra
	alphabet *alphabet
	source   string
	isSet    []bool // by variable
	compiled map[*formula]*pfa.BottomUp
}

func newCompiler(q *constraint.Query, isSet []bool, alphabet *alphabet) *compiler {
	defaultSize := constraint.Limits{}.Size()
	scale := max(q.Size()/defaultSize, 1)
	return &compiler{
		algebra:  &pfa.Algebra{MaxStates: scale * maxStates, Steps: scale * maxSteps},
		alphabet: alphabet,
		source:   q.Source,
		isSet:    isSet,
		compiled: map[*formula]*pfa.BottomUp{},
	}
}

// maxQuoted is the number of characters of a subformula that an error repeats, which is about one line.
const maxQuoted = 100

// withinBudget runs work, and gives up with an error that names f if work passes the budget. Calls nest, so
// the error names the innermost formula that has a place in the source.
func (c *compiler) withinBudget(f *formula, work func()) {
	if !f.hasPlace() {
		work()
		return
	}
	if err := c.algebra.Try(work); err == nil {
		return
	}
	quoted := []rune(strings.Join(strings.Fields(c.source[f.from:f.to]), " "))
	if len(quoted) > maxQuoted {
		quoted = append(quoted[:maxQuoted], '…')
	}
	cause := fmt.Sprintf("compiling passes %d states, or its time, at the subformula %s",
		c.algebra.MaxStates, string(quoted))
	constraint.Fail(constraint.Oversized(c.source, f.from, cause))
}

// compile returns the automaton of f. A formula that is used twice, as on either side of <=>, is compiled once.
func (c *compiler) compile(f *formula) *pfa.BottomUp {
	if c.compiled[f] == nil {
		c.withinBudget(f, func() { c.compiled[f] = c.construct(f) })
	}
	return c.compiled[f]
}

func (c *compiler) construct(f *formula) *pfa.BottomUp {
	switch f.connective {
	case related:
		return c.related(f.variables[0], f.relation, f.variables[1])
	case member:
		return c.member(f.variables[0], f.sets[0])
	case sameSet:
		return c.sameSet(f.sets[0], f.sets[1])
	case negation:
		// The complement also accepts the forests that are badly marked.
		return c.restrict(c.algebra.Complement(c.compile(f.parts[0])), nil, f.free)
	case disjunction:
		union := c.algebra.Complement(c.everything())
		for _, part := range f.parts {
			union = c.algebra.Union(union, c.restrict(c.compile(part), part.free, f.free))
		}
		return union
	default:
		return c.eliminate(f)
	}
}

func (c *compiler) everything() *pfa.BottomUp {
	return counting(c.algebra, nil, 0, func(uint) int { return 0 })
}

func (c *compiler) related(x variable, r relation, y variable) *pfa.BottomUp {
	return r.automaton(c.algebra, c.alphabet.track(x), c.alphabet.track(y))
}

// member accepts the forests with one node that is marked x, if that node is in s.
func (c *compiler) member(x variable, s set) *pfa.BottomUp {
	setBits, inSet := c.alphabet.membership(s)
	bits := append([]bdd.Var{c.alphabet.track(x)}, setBits...)
	return counting(c.algebra, bits, 1, func(letter uint) int {
		switch isX := letter&1 != 0; {
		case !isX:
			return 0
		case inSet(letter >> 1):
			return 1
		default:
			return tooMany
		}
	})
}

// sameSet accepts the forests in which no node is in just one of two sets.
func (c *compiler) sameSet(a, b set) *pfa.BottomUp {
	bitsOfA, inA := c.alphabet.membership(a)
	bitsOfB, inB := c.alphabet.membership(b)
	return counting(c.algebra, slices.Concat(bitsOfA, bitsOfB), 0, func(letter uint) int {
		if inA(letter) != inB(letter>>len(bitsOfA)) {
			return tooMany
		}
		return 0
	})
}

// restrict makes an automaton demand exactly one node for each wanted variable. It does so already for the
// variables in has.
func (c *compiler) restrict(automaton *pfa.BottomUp, has, wanted []variable) *pfa.BottomUp {
	for _, v := range wanted {
		if !slices.Contains(has, v) {
			automaton = c.algebra.Intersection(automaton, c.related(v, same, v))
		}
	}
	return automaton
}

// A factor is a compiled part of a conjunction.
type factor struct {
	automaton *pfa.BottomUp
	free      []variable
}

// eliminate compiles a conjunction under any number of ex1 and ex2, by variable elimination. The states of a
// product can double with each variable, so it projects each node variable away as soon as it has joined the
// factors that mention it, the variable with the fewest neighbours first.
func (c *compiler) eliminate(f *formula) *pfa.BottomUp {
	var nodes, sets []variable
	for ; f.connective == exists; f = f.parts[0] {
		if v := f.variables[0]; c.isSet[v] {
			sets = append(sets, v)
		} else {
			nodes = append(nodes, v)
		}
	}
	parts := []*formula{f}
	if f.connective == conjunction {
		parts = f.parts
	}
	var factors []factor
	for _, part := range parts {
		factors = append(factors, factor{c.compile(part), part.free})
	}
	for len(nodes) > 0 {
		v := slices.MinFunc(nodes, func(a, b variable) int { return neighbours(factors, a) - neighbours(factors, b) })
		nodes = without(nodes, v)
		factors = c.project(factors, v)
	}
	automaton := c.intersect(factors).automaton
	for _, v := range sets {
		automaton = c.algebra.Project(automaton, c.alphabet.track(v))
	}
	return automaton
}

// project replaces the factors that mention a node variable by one factor that does not.
func (c *compiler) project(factors []factor, v variable) []factor {
	var mentioning, others []factor
	for _, f := range factors {
		if slices.Contains(f.free, v) {
			mentioning = append(mentioning, f)
		} else {
			others = append(others, f)
		}
	}
	joined := c.intersect(mentioning)
	restricted := c.restrict(joined.automaton, joined.free, []variable{v})
	projected := c.algebra.Project(restricted, c.alphabet.track(v))
	return append(others, factor{projected, without(joined.free, v)})
}

// neighbours counts the variables that share a factor with v, and v itself if it has a factor.
func neighbours(factors []factor, v variable) int {
	var found []variable
	for _, f := range factors {
		if slices.Contains(f.free, v) {
			found = unionOf(found, f.free)
		}
	}
	return len(found)
}

// intersect returns the product of some factors. To keep it small on the way, it takes next the factor that
// adds the fewest variables, and puts off those that share no variable with it.
func (c *compiler) intersect(factors []factor) factor {
	const unrelatedPenalty = constraint.MaxColumns // as many variables as a tuple can have
	product := factor{automaton: c.everything()}
	cost := func(f factor) int {
		added := len(unionOf(product.free, f.free)) - len(product.free)
		if added > 0 && added == len(f.free) {
			return unrelatedPenalty + added
		}
		return added
	}
	for len(factors) > 0 {
		next := slices.MinFunc(factors, func(a, b factor) int { return cost(a) - cost(b) })
		factors = slices.DeleteFunc(factors, func(f factor) bool { return f.automaton == next.automaton })
		product.automaton = c.algebra.Intersection(product.automaton, next.automaton)
		product.free = unionOf(product.free, next.free)
	}
	return product
}
