package xpath

import (
	"fmt"
	"math"
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/value"
)

// A threshold returns the formula for: some count is at least n.
type threshold func(n int64) formula

// A position tells where a node stands among those that a predicate filters.
type position struct {
	atLeast threshold                          // on position(), for n from 2
	later   threshold                          // on last() - position(), for n from 1
	among   func(constraint.Positions) formula // only where a counter follows position()
}

func (p position) reversed() position {
	return position{
		atLeast: func(n int64) formula { return p.later(n - 1) },
		later:   func(n int64) formula { return p.atLeast(n + 1) },
	}
}

func never(int64) formula { return constraint.False }

var onlyPosition = position{atLeast: never, later: never}

// An ordinal is a number of the form position() + offset, last() + offset, or offset.
type ordinal struct {
	function string
	offset   float64
}

func ordinalOf(e expr) (ordinal, bool) {
	if c, ok := constantOf(e); ok {
		return ordinal{offset: c.number}, true
	}
	switch e := e.(type) {
	case *call:
		return ordinal{function: e.name}, e.name == "position" || e.name == "last"
	case *operation:
		if e.left == nil {
			break
		}
		a, okA := ordinalOf(e.left)
		b, okB := ordinalOf(e.right)
		switch {
		case e.operator == "+" && (a.function == "" || b.function == ""):
			return ordinal{a.function + b.function, a.offset + b.offset}, okA && okB
		case e.operator == "-" && b.function == "":
			return ordinal{a.function, a.offset - b.offset}, okA && okB
		}
	}
	return ordinal{}, false
}

// compareOrdinals lowers a op b, where at least one of them has a function.
func (l *lowering) compareOrdinals(a ordinal, op value.Op, b ordinal, at position) formula {
	if a.function == "" || a.function == "position" && b.function == "last" {
		a, op, b = b, mirror(op), a
	}
	atLeast := func(n int64) formula {
		if n <= 1 {
			return constraint.True
		}
		return at.atLeast(n)
	}
	later := func(n int64) formula {
		if n <= 0 {
			return constraint.True
		}
		return at.later(n)
	}
	size := func(n int64) formula {
		ways := []formula{later(n - 1)}
		for own := int64(2); own <= n; own++ {
			l.spend()
			ways = append(ways, l.And(atLeast(own), later(n-own)))
		}
		return l.Or(ways...)
	}
	switch bound := b.offset - a.offset; {
	case a.function == b.function:
		return truth(op.Compare(0, bound))
	case b.function != "":
		return l.compareCount(later, op, bound)
	case a.function == "last":
		return l.compareCount(size, op, bound)
	default:
		return l.compareCount(atLeast, op, bound)
	}
}

// compareTotal lowers count(nodes) op bound.
func (l *lowering) compareTotal(e *call, op value.Op, bound float64) formula {
	var limit int64
	l.compareCount(func(n int64) formula { limit = max(limit, n); return constraint.False }, op, bound)
	return l.compareCount(memo(l.totals, totalKey{l.text(e), limit}, func() threshold {
		end := l.newPlace()
		if limit <= 1 {
			some := l.some(e.args[0], constraint.True, l.text(e))
			return func(n int64) formula { return l.Or(some, truth(n == 0)) }
		}
		return l.total(route{l.nodes(e.args[0], end, false), end, l.text(e)}, limit)
	}), op, bound)
}

func (l *lowering) compareCount(count threshold, op value.Op, bound float64) formula {
	if math.IsNaN(bound) {
		return constraint.False
	}
	atLeast := func(n float64) formula {
		if n > 1<<53 {
			return constraint.False
		}
		return count(int64(max(n, 0)))
	}
	reaches, passes := math.Ceil(bound), math.Floor(bound)+1
	switch op {
	case value.GreaterOrEqual:
		return atLeast(reaches)
	case value.Greater:
		return atLeast(passes)
	case value.Less:
		return l.Not(atLeast(reaches))
	case value.LessOrEqual:
		return l.Not(atLeast(passes))
	default:
		return l.And(atLeast(reaches), l.Not(atLeast(passes)))
	}
}

// A sequence lowers the predicates of a step that moves along siblings.
//
// Its walk remembers a rank for each predicate: the position that the next node
// to get that far will have. Ranks are told apart only as far as the predicate
// can. A short way to the next threshold is unrolled into ranks, and on a long
// one the rank stands still until a counter says that the threshold is reached.
type sequence struct {
	*lowering
	step     step
	test     formula
	filters  []ranking
	selected *place
	places   map[string]*place
	forests  map[string]constraint.Forest
}

type ranking struct {
	thresholds []int64 // that the predicate compares position() with, sorted
	counted    formula // holds for the nodes that get as far as the predicate
	countable  bool    // a counter can follow counted
}

// longestUnrolled is the distance between thresholds from which a counter pays.
const longestUnrolled = 4

// An outcome is one case of a sibling meeting the first few predicates.
type outcome struct {
	guard  formula // when this case applies
	passes formula // when, within it, the node passes them all
	ranks  []int64 // for the next sibling
}

// siblings returns a place that visits a node and all its later siblings, and
// leads to selected at those that the step selects.
func (l *lowering) siblings(s step, test formula, selected *place) *place {
	q := sequence{l, s, test, nil, selected, map[string]*place{}, map[string]constraint.Forest{}}
	// A counter starts at the first child, which following-sibling does not.
	counted, countable := test, s.axis != "following-sibling"
	for _, predicate := range s.predicates {
		f := ranking{counted: counted, countable: countable && !l.LooksRight(counted)}
		condition := l.predicate(predicate, position{
			atLeast: func(n int64) formula {
				f.thresholds = append(f.thresholds, n)
				return l.earlier(f.counted, n-1)
			},
			among: l.among(f.counted),
			later: func(int64) formula {
				countable = false
				return constraint.False
			},
		})
		counted, countable = l.And(counted, condition), countable && !looksAround(predicate)
		slices.Sort(f.thresholds)
		q.filters = append(q.filters, f)
	}
	return q.place(slices.Repeat([]int64{1}, len(s.predicates)))
}

func (l *lowering) earlier(counted formula, n int64) formula {
	return l.Test(constraint.Test{Subject: constraint.Position, Counted: counted, Earlier: n})
}

func (l *lowering) among(counted formula) func(constraint.Positions) formula {
	return func(p constraint.Positions) formula {
		return l.Test(constraint.Test{Subject: constraint.Position, Counted: counted, Among: p})
	}
}

func (q *sequence) place(ranks []int64) *place {
	key := fmt.Sprint(ranks)
	if p, ok := q.places[key]; ok {
		return p
	}
	p := q.newPlace()
	q.places[key] = p
	var selects []formula
	for _, o := range q.outcomes(ranks) {
		selects = append(selects, q.And(o.guard, o.passes))
		p.edges = append(p.edges, edge{o.guard, right, q.place(o.ranks)})
	}
	p.edges = append(p.edges, edge{q.Or(selects...), stay, q.selected})
	return p
}

// outcomes treats as many predicates as there are ranks.
func (q *sequence) outcomes(ranks []int64) []outcome {
	if len(ranks) == 0 {
		return []outcome{{guard: constraint.True, passes: q.test}}
	}
	i := len(ranks) - 1
	rank, f := ranks[i], q.filters[i]
	var outcomes []outcome
	for _, o := range q.outcomes(ranks[:i]) {
		passes := q.And(o.passes, q.predicate(q.step.predicates[i], position{
			atLeast: func(n int64) formula { return truth(rank >= n) },
			among:   q.among(f.counted),
			later:   func(n int64) formula { return q.Rest(q.holding(n, o.ranks)) },
		}))
		add := func(guard, passes formula, next int64) {
			if guard = q.And(o.guard, guard); guard != constraint.False {
				outcomes = append(outcomes, outcome{guard, passes, append(slices.Clone(o.ranks), next)})
			}
		}
		switch next, _ := slices.BinarySearch(f.thresholds, rank+1); {
		case next == len(f.thresholds):
			add(constraint.True, passes, rank)
		case f.countable && f.thresholds[next]-rank > longestUnrolled:
			isLastBefore := q.And(o.passes, q.earlier(f.counted, f.thresholds[next]-2))
			add(isLastBefore, passes, f.thresholds[next])
			add(q.Not(isLastBefore), passes, rank)
		default:
			add(o.passes, passes, rank+1)
			add(q.Not(o.passes), constraint.False, rank)
		}
	}
	return outcomes
}

// holding returns the variable for the forests in which at least n nodes pass
// the predicates that have the given ranks at its start.
func (q *sequence) holding(n int64, ranks []int64) constraint.Forest {
	key := fmt.Sprint(n, ranks)
	y, ok := q.forests[key]
	if ok {
		return y
	}
	q.spend()
	y = q.NewForest("last() in " + q.text(q.step))
	q.forests[key] = y
	for _, o := range q.outcomes(ranks) {
		if n == 1 {
			q.Add(y, q.And(o.guard, q.Or(o.passes, q.Rest(q.holding(n, o.ranks)))))
			continue
		}
		q.Add(y, q.And(o.guard, o.passes, q.Rest(q.holding(n-1, o.ranks))))
		q.Add(y, q.And(o.guard, q.Not(o.passes), q.Rest(q.holding(n, o.ranks))))
	}
	return y
}
