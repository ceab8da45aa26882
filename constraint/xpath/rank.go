package xpath

import (
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
)

// A census counts the nodes that a route selects from one context node.
type census struct {
	*spread
	counter counter
	forward map[*visit]forestCount
	back    map[*visit][2]contextCount // before and after the nodes that the visit came from
}

// parts are the counts around a node, in document order.
type parts struct{ before, self, below, rightward, after count }

func (l *lowering) census(r route, limit int64) (*census, *visit) {
	c := &census{l.spread(r), l.counter(limit), map[*visit]forestCount{}, map[*visit][2]contextCount{}}
	return c, c.visit(stay, []*place{r.start})
}

// total returns the thresholds, up to limit, on the number of nodes that a route selects.
func (l *lowering) total(r route, limit int64) threshold {
	c, context := l.census(r, limit)
	p := c.parts(context)
	total := c.counter.sum(p.before, p.self, p.below, p.rightward, p.after)
	return func(n int64) formula { return c.counter.atLeast(total, n) }
}

// parts leaves at zero those on the side that v came from.
func (c *census) parts(v *visit) parts {
	over := func(value func(to *visit) count, ms ...move) count {
		total := c.counter.constant(0)
		for _, m := range ms {
			for _, b := range v.onward[m] {
				for i, digit := range value(b.to) {
					total[i] = c.Or(total[i], c.And(b.when, digit))
				}
			}
		}
		return total
	}
	return parts{
		before:    over(func(to *visit) count { return read(c.behind(to)[0], c.Before) }, left, out),
		self:      c.counter.oneIf(v.selected),
		below:     over(func(to *visit) count { return read(c.ahead(to), c.Content) }, down),
		rightward: over(func(to *visit) count { return read(c.ahead(to), c.Rest) }, right),
		after:     over(func(to *visit) count { return read(c.behind(to)[1], c.Before) }, left, out),
	}
}

func (c *census) ahead(v *visit) forestCount {
	return memo(c.forward, v, func() forestCount {
		c.forward[v] = declare(c.counter, c.NewForest, c.label)
		p := c.parts(v)
		assign(c.forward[v], c.Add, c.counter.sum(p.self, p.below, p.rightward))
		return c.forward[v]
	})
}

func (c *census) behind(v *visit) [2]contextCount {
	return memo(c.back, v, func() [2]contextCount {
		c.back[v] = [2]contextCount{declare(c.counter, c.NewContext, c.label), declare(c.counter, c.NewContext, c.label)}
		p, add := c.parts(v), c.AddNext
		if v.arrival == out {
			add = c.AddFirst
		}
		assign(c.back[v][0], add, c.counter.sum(p.before, p.self, p.below))
		assign(c.back[v][1], add, c.counter.sum(p.rightward, p.after))
		return c.back[v]
	})
}

// A ranker makes a walk that knows how many selected nodes it has left on either side.
type ranker struct {
	*census
	keep                  func(position) formula
	next                  *place
	mostBefore, mostAfter int64 // that keep tells apart
	places                map[rankedVisit]*place
}

// A rankedVisit has the counts on the side that it came from: before and after it
// if it went forward, and else, in before, of all that it has passed.
type rankedVisit struct {
	*visit
	before, after int64
}

// reachOf returns the highest thresholds that keep asks about.
func reachOf(keep func(position) formula) (before, after int64) {
	keep(position{
		atLeast: func(n int64) formula { before = max(before, n-1); return constraint.False },
		later:   func(n int64) formula { after = max(after, n); return constraint.False },
	})
	return before, after
}

// ranked returns a place from which a walk leads to next at those nodes of a route
// whose position in document order passes keep.
func (l *lowering) ranked(r route, keep func(position) formula, next *place) *place {
	k := ranker{keep: keep, next: next, places: map[rankedVisit]*place{}}
	k.mostBefore, k.mostAfter = reachOf(keep)
	var context *visit
	k.census, context = l.census(r, max(k.mostBefore, k.mostAfter))
	return k.place(rankedVisit{visit: context})
}

func (c counter) position(before, after count) position {
	return position{
		atLeast: func(n int64) formula { return c.atLeast(before, n-1) },
		later:   func(n int64) formula { return c.atLeast(after, n) },
	}
}

func (k *ranker) place(v rankedVisit) *place {
	return memo(k.places, v, func() *place {
		here, c, p := k.newPlace(), k.counter, k.parts(v.visit)
		k.places[v] = here
		switch v.arrival {
		case down:
			p.before, p.after = c.constant(v.before), c.constant(v.after)
		case left:
			p.rightward = c.constant(v.before)
		case out:
			p.below = c.constant(v.before)
		default:
		}
		kept := k.keep(c.position(p.before, c.sum(p.below, p.rightward, p.after)))
		here.edges = append(here.edges, edge{k.And(v.selected, kept), stay, k.next})
		k.branch(here, v.visit, down, c.sum(p.before, p.self), c.sum(p.rightward, p.after))
		k.branch(here, v.visit, right, c.sum(p.before, p.self, p.below), p.after)
		for _, m := range []move{left, out} {
			k.branch(here, v.visit, m, c.sum(p.self, p.below, p.rightward), c.constant(0))
		}
		return here
	})
}

func (k *ranker) branch(from *place, v *visit, m move, before, after count) {
	mostBefore := k.mostBefore
	if m == left || m == out {
		mostBefore = max(k.mostBefore, k.mostAfter)
	}
	for _, b := range v.onward[m] {
		k.counter.values(before, mostBefore, func(before int64, whenBefore formula) {
			k.counter.values(after, k.mostAfter, func(after int64, whenAfter formula) {
				k.spend()
				from.edges = append(from.edges, edge{k.And(b.when, whenBefore, whenAfter), m, k.place(rankedVisit{b.to, before, after})})
			})
		})
	}
}

// rankedInDocument is ranked for a route that starts at the document node. With one
// context, each node has one position, which it can work out in binary.
func (l *lowering) rankedInDocument(r route, keep func(position) formula, next *place) *place {
	backwards := map[*place]*place{r.end: l.newPlace()}
	for _, p := range r.start.reachable() {
		to := memo(backwards, p, func() *place { return l.newPlace() })
		for _, e := range p.edges {
			from := memo(backwards, e.to, func() *place { return l.newPlace() })
			from.or(e.move.inverse(), l.stay(e.guard, to))
		}
	}
	selected := l.walk(backwards[r.end], backwards[r.start], l.Kind(constraint.Document), r.label)

	mostBefore, mostAfter := reachOf(keep)
	c := l.counter(max(mostBefore, mostAfter))
	inside, before, after := declare(c, l.NewForest, r.label), declare(c, l.NewContext, r.label), declare(c, l.NewContext, r.label)
	p := parts{read(before, l.Before), c.oneIf(selected), read(inside, l.Content), read(inside, l.Rest), read(after, l.Before)}
	assign(inside, l.Add, c.sum(p.self, p.below, p.rightward))
	assign(before, l.AddFirst, c.sum(p.before, p.self))
	assign(before, l.AddNext, c.sum(p.before, p.self, p.below))
	assign(after, l.AddFirst, c.sum(p.rightward, p.after))
	assign(after, l.AddNext, p.after)
	return l.stay(l.And(selected, keep(c.position(p.before, c.sum(p.below, p.rightward, p.after)))), next).repeat(down, right)
}

// A selector returns a place from which a walk leads to next at some nodes.
type selector func(next *place) *place

// An order says how predicates number the nodes of a selector.
type order uint8

const (
	forward order = iota
	reverse
	fromDocument // forward, and the context is the document node
)

// picksOne reports whether a predicate is a number that is the same for all nodes.
func picksOne(predicate expr) bool {
	o, ok := ordinalOf(predicate)
	return ok && typeOf(predicate) == Number && o.function != "position"
}

// filtered is a selector followed by predicates.
func (l *lowering) filtered(nodes selector, predicates []expr, o order, next *place) *place {
	// Beyond this, a walk that carries its rank is larger than a binary count.
	const longestCarried = 8
	last := len(predicates) - 1
	for last >= 0 && !positional(predicates[last]) {
		last--
	}
	if i := slices.IndexFunc(predicates, picksOne); i >= 0 {
		last = i
	}
	for _, predicate := range predicates[last+1:] {
		next = l.stay(l.predicate(predicate, onlyPosition), next)
	}
	if last < 0 {
		return nodes(next)
	}
	r := route{end: l.newPlace(), label: "the position " + l.text(predicates[last])}
	r.start = l.filtered(nodes, predicates[:last], o, r.end)
	if n, ok := predicates[last].(*numeral); ok && next.anyNode && n.value >= 1 && n.value == float64(int32(n.value)) {
		return l.stay(l.total(r, int64(n.value))(int64(n.value)), next)
	}
	keep := func(at position) formula {
		if o == reverse {
			at = at.reversed()
		}
		return l.predicate(predicates[last], at)
	}
	if before, after := reachOf(keep); o == fromDocument && before+after > longestCarried {
		return l.rankedInDocument(r, keep, next)
	}
	return l.ranked(r, keep, next)
}
