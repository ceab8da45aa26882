// Package mso lowers monadic second-order logic to a constraint system. Its syntax
// is that of Inaba and Hosoya's MTran:
//
//	x in <a> & ex1 y: (x/y & y in <b>)
//
// A formula sees elements, attributes and text that is not blank. It is compiled
// to a minimal bottom-up automaton over nodes that are marked with its variables,
// by products, complements and projections; that is read back as constraints.
package mso

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/pfa"
	"github.com/pfgrep/pfgrep/pfa/bdd"
)

// The budget of one formula. The steps take about two seconds. Both grow with the
// limit on the size of a pattern.
const (
	maxStates = 20_000
	maxSteps  = 60_000_000
)

// Lower is a [constraint.Lowering]. The free variables, in order of first use, are
// the columns of the answer.
func Lower(s *constraint.System, q *constraint.Query) (err error) {
	defer constraint.Catch(&err)
	p := newParser(q)
	f := p.program()
	if len(p.free) > constraint.MaxColumns {
		return constraint.Errorf(constraint.TooLarge, q.Source, f.from, "the formula has more than %d free variables", constraint.MaxColumns)
	}
	letters, err := newLetters(s, p.labels)
	if err != nil {
		return err
	}
	c := newCompiler(p, letters)
	fills := s.Fills
	if len(p.free) > 1 {
		q.Columns = p.free
		s.LocateTuples(len(p.free))
	} else {
		fills = func(constraint.Columns) constraint.Formula { return s.Target(q.Output("")) }
	}
	c.within(f, func() {
		document := readBack(c, c.restrict(c.compile(f), f.free, p.column), p.column, fills)
		if q.Sentence = len(p.free) == 0; q.Sentence {
			document = s.And(document, fills(0))
		}
		s.Locate(document)
	})
	return nil
}

// A compiler makes automata that accept only forests with exactly one node for each
// free variable that stands for a node.
type compiler struct {
	*pfa.Algebra
	*letters
	source   string
	isSet    []bool
	compiled map[*formula]*pfa.BottomUp
}

func newCompiler(p *parser, l *letters) *compiler {
	scale := max(p.Size()/constraint.Limits{}.Size(), 1)
	return &compiler{
		Algebra: &pfa.Algebra{MaxStates: scale * maxStates, Steps: scale * maxSteps}, letters: l,
		source: p.Source, isSet: p.isSet, compiled: map[*formula]*pfa.BottomUp{},
	}
}

// within blames f if work passes the budget, unless a part of f is blamed or f has no place.
func (c *compiler) within(f *formula, work func()) {
	if f.to == 0 {
		work()
		return
	}
	if c.Try(work) != nil {
		const longest = 100
		text := []rune(strings.Join(strings.Fields(c.source[f.from:f.to]), " "))
		if len(text) > longest {
			text = append(text[:longest], '…')
		}
		panic(constraint.Oversized(c.source, f.from, fmt.Sprintf("compiling passes %d states, or its time, at the subformula %s", c.MaxStates, string(text))))
	}
}

func (c *compiler) compile(f *formula) *pfa.BottomUp {
	if c.compiled[f] == nil {
		c.within(f, func() { c.compiled[f] = c.compileAnew(f) })
	}
	return c.compiled[f]
}

func (c *compiler) compileAnew(f *formula) *pfa.BottomUp {
	switch f.connective {
	case related:
		return f.relation.automaton(c.Algebra, c.track(f.variables[0]), c.track(f.variables[1]))
	case member:
		vars, has := c.reader(f.sets[0])
		return counting(c.Algebra, append([]bdd.Var{c.track(f.variables[0])}, vars...), 1, func(letter uint) int {
			if has(letter >> 1) {
				return int(letter & 1)
			}
			return 2 * int(letter&1)
		})
	case sameSet:
		return c.sameSet(f.sets[0], f.sets[1])
	case negation:
		return c.restrict(c.Complement(c.compile(f.parts[0])), nil, f.free)
	case disjunction:
		union := c.Complement(c.everything())
		for _, part := range f.parts {
			union = c.Union(union, c.restrict(c.compile(part), part.free, f.free))
		}
		return union
	default:
		return c.eliminate(f)
	}
}

func (c *compiler) everything() *pfa.BottomUp {
	return counting(c.Algebra, nil, 0, func(uint) int { return 0 })
}

func (c *compiler) sameSet(a, b set) *pfa.BottomUp {
	varsA, inA := c.reader(a)
	varsB, inB := c.reader(b)
	return counting(c.Algebra, slices.Concat(varsA, varsB), 0, func(letter uint) int {
		if inA(letter) != inB(letter>>len(varsA)) {
			return 2
		}
		return 0
	})
}

// restrict makes b demand one node for each of wanted, as it does for those in has.
func (c *compiler) restrict(b *pfa.BottomUp, has, wanted []variable) *pfa.BottomUp {
	for _, v := range wanted {
		if !slices.Contains(has, v) {
			b = c.Intersection(b, same.automaton(c.Algebra, c.track(v), c.track(v)))
		}
	}
	return b
}

// A factor is a compiled part of a conjunction.
type factor struct {
	automaton *pfa.BottomUp
	free      []variable
}

// eliminate compiles a conjunction under any number of ex1 and ex2. The states of a
// product can double with each variable, so it projects each node away as soon as
// it has joined the parts that mention it, the one with the fewest neighbours first.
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
		v := slices.MinFunc(nodes, func(a, b variable) int { return width(factors, a) - width(factors, b) })
		nodes = without(nodes, v)
		with := slices.DeleteFunc(slices.Clone(factors), func(f factor) bool { return !slices.Contains(f.free, v) })
		joined := c.intersect(with)
		projected := factor{c.Project(c.restrict(joined.automaton, joined.free, []variable{v}), c.track(v)), without(joined.free, v)}
		factors = append(slices.DeleteFunc(factors, func(f factor) bool { return slices.Contains(f.free, v) }), projected)
	}
	b := c.intersect(factors).automaton
	for _, v := range sets {
		b = c.Project(b, c.track(v))
	}
	return b
}

func without(variables []variable, v variable) []variable {
	return slices.DeleteFunc(slices.Clone(variables), func(other variable) bool { return other == v })
}

func width(factors []factor, v variable) int {
	var neighbours []variable
	for _, f := range factors {
		if slices.Contains(f.free, v) {
			neighbours = merged(neighbours, f.free)
		}
	}
	return len(neighbours)
}

// intersect takes next the factor that adds the fewest variables, and shares the most.
func (c *compiler) intersect(factors []factor) factor {
	all := factor{automaton: c.everything()}
	for len(factors) > 0 {
		cost := func(f factor) int {
			added := len(merged(all.free, f.free)) - len(all.free)
			if added > 0 && added == len(f.free) {
				return constraint.MaxColumns + added
			}
			return added
		}
		next := slices.MinFunc(factors, func(a, b factor) int { return cost(a) - cost(b) })
		factors = slices.DeleteFunc(factors, func(f factor) bool { return f.automaton == next.automaton })
		all = factor{c.Intersection(all.automaton, next.automaton), merged(all.free, next.free)}
	}
	return all
}
