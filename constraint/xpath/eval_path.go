package xpath

import (
	"iter"
	"math"
	"slices"

	"github.com/pfgrep/pfgrep/constraint/held"
)

// A listFunction makes one list of nodes of another.
type listFunction func(ev *Evaluator, nodes []ref) []ref

// An axisFunction appends to a list the nodes on an axis that pass a node test, in the order of the axis.
type axisFunction func(ev *Evaluator, from ref, list []ref) []ref

func (c compiler) filter(e *filter) function[[]ref] {
	nodes, keep := c.nodes(e.nodes), c.predicates(e.predicates)
	return func(ev *Evaluator, at focus) []ref {
		list := ev.lists.borrow() // The nodes are copied, since they may be cached and keep works in place.
		*list = append(*list, nodes(ev, at)...)
		return keep(ev, *list)
	}
}

func (c compiler) union(e *operation) function[[]ref] {
	left, right := c.nodes(e.left), c.nodes(e.right)
	return func(ev *Evaluator, at focus) []ref {
		list := ev.lists.borrow()
		*list = append(*list, left(ev, at)...)
		*list = append(*list, right(ev, at)...)
		return inDocumentOrder(*list)
	}
}

// predicates returns a function that filters a list in place.
func (c compiler) predicates(predicates []expr) listFunction {
	c.cachedHeight = 0 // Predicates have another context.
	var tests []function[bool]
	for _, predicate := range predicates {
		tests = append(tests, c.boolean(asCondition(predicate)))
	}
	return func(ev *Evaluator, nodes []ref) []ref {
		for _, test := range tests {
			nodes = ev.keep(test, nodes)
		}
		return nodes
	}
}

// keep filters a list in place by one predicate.
func (ev *Evaluator) keep(test function[bool], nodes []ref) []ref {
	kept := nodes[:0]
	lent := ev.lists.lent
	for i := 0; i < len(nodes) && ev.awaited == Done; i++ {
		if test(ev, focus{node: nodes[i], position: int64(i + 1), size: int64(len(nodes))}) {
			kept = append(kept, nodes[i])
		}
		ev.lists.lent = lent
	}
	return kept
}

func (c compiler) path(e *path) function[[]ref] {
	if tests := c.plainSteps(e); tests != nil {
		return func(ev *Evaluator, at focus) []ref {
			list := ev.lists.borrow()
			if !at.node.isNamespace() {
				*list = ev.appendPlainPath(*list, at.node.index(), tests)
			}
			return *list
		}
	}
	if p := c.indexedPath(e); p != nil {
		return allNodes.overIndexed(p, p.all)
	}
	var start function[[]ref]
	if e.start != nil {
		start = c.nodes(e.start)
	}
	steps := c.steps(mergeDescendantSteps(e.steps))
	return func(ev *Evaluator, at focus) (nodes []ref) {
		if start != nil {
			nodes = start(ev, at)
		} else {
			origin := at.node
			if e.absolute {
				origin = documentRef
			}
			list := ev.lists.borrow()
			*list = append(*list, origin)
			nodes = *list
		}
		return steps(ev, nodes)
	}
}

// steps returns a function that takes and gives nodes in document order.
func (c compiler) steps(steps []step) listFunction {
	var all []listFunction
	for _, s := range steps {
		appendAxis := c.windowedAxis(s)
		if appendAxis == nil {
			appendAxis = c.filteredAxis(s, c.predicates(s.predicates))
		}
		all = append(all, stepAlong(s, appendAxis))
	}
	return func(ev *Evaluator, nodes []ref) []ref {
		for _, step := range all {
			nodes = step(ev, nodes)
		}
		return nodes
	}
}

// plainSteps returns the node tests of a relative path that only goes to children and attributes and has no
// predicates, as most do. Such a path needs no lists between its steps. For any other path it returns nil.
func (c compiler) plainSteps(e *path) (tests []held.Test) {
	if e.absolute || e.start != nil {
		return nil
	}
	for _, s := range e.steps {
		if s.axis != "child" && s.axis != "attribute" || s.predicates != nil {
			return nil
		}
		tests = append(tests, held.NewTest(s.nameTest(c.Query)))
	}
	return tests
}

// filteredAxis compiles a step from one node, given the function for its predicates.
func (c compiler) filteredAxis(s step, keep listFunction) axisFunction {
	appendAxis := c.axis(s)
	if len(s.predicates) == 0 {
		return appendAxis
	}
	return func(ev *Evaluator, from ref, list []ref) []ref {
		before := len(list)
		list = appendAxis(ev, from, list)
		return list[:before+len(keep(ev, list[before:]))]
	}
}

// stepAlong takes a step from each of some nodes.
func stepAlong(s step, appendAxis axisFunction) listFunction {
	isReverse := s.isReverse()
	usesPositions := slices.ContainsFunc(s.predicates, isPositional)
	sharesAncestors := !usesPositions && (s.axis == "ancestor" || s.axis == "ancestor-or-self")
	return func(ev *Evaluator, from []ref) []ref {
		if !usesPositions {
			from = ev.withoutRedundant(s.axis, from)
		}
		list := ev.lists.borrow()
		distinct := 0 // the length of the list when it last had no duplicates
		for i := 0; i < len(from) && ev.awaited == Done; i++ {
			if i > 0 && sharesAncestors {
				ev.gathering.outermost = refTo(from[i-1].index())
			}
			*list = appendAxis(ev, from[i], *list)
			// Duplicates could make the list quadratic in the tree. Dropping them only once it has doubled
			// keeps the cost of sorting in proportion.
			if len(*list) > 2*(distinct+len(ev.Tree.Nodes)) {
				*list = inDocumentOrder(*list)
				distinct = len(*list)
			}
		}
		if len(from) > 1 || isReverse {
			return inDocumentOrder(*list)
		}
		return *list
	}
}

// axis compiles a step without its predicates.
func (c compiler) axis(s step) axisFunction {
	if s.group != nil {
		return c.group(s)
	}
	gather := gatherers[s.axis]
	test := held.NewTest(s.nameTest(c.Query))
	wanted := nodesWanted(s)
	return func(ev *Evaluator, from ref, list []ref) []ref {
		g := &ev.gathering
		g.test = &test
		g.found = list
		g.limit = len(list) + min(wanted, math.MaxInt-len(list)) // The sum must fit an int of 32 bits.
		gather(ev, from)
		return g.found
	}
}

// nodesWanted returns how many nodes of a step's axis can matter: n if its first predicate is [n], or else all.
func nodesWanted(s step) int {
	if len(s.predicates) > 0 {
		if n, ok := s.predicates[0].(*numeral); ok && n.value >= 1 && n.value < math.MaxInt32 {
			return int(n.value)
		}
	}
	return math.MaxInt32
}

// group is axis for a step in parentheses. For a repeated one it searches breadth first, with the end of the
// list as its queue.
func (c compiler) group(s step) axisFunction {
	c.cachedHeight = 0 // The body has another context.
	body := c.nodes(s.group)
	return func(ev *Evaluator, from ref, list []ref) []ref {
		start := len(list)
		lent := ev.lists.lent
		seen := map[ref]bool{}
		if s.repeat == "*" {
			seen[from] = true
			list = append(list, from)
		}
		for next := len(list); ; next++ {
			for _, r := range body(ev, focus{node: from, position: 1, size: 1}) {
				if !seen[r] {
					seen[r] = true
					list = append(list, r)
				}
			}
			ev.lists.lent = lent
			if s.repeat == "" || next == len(list) {
				slices.Sort(list[start:])
				return list
			}
			from = list[next]
		}
	}
}

// withoutRedundant drops some nodes from which an axis leads nowhere that it does not from the others. That
// keeps a step such as //a/following::b linear.
func (ev *Evaluator) withoutRedundant(axis string, from []ref) []ref {
	if len(from) < 2 || slices.ContainsFunc(from, ref.isNamespace) {
		return from
	}
	switch axis {
	case "preceding":
		return from[len(from)-1:]
	case "following":
		endsFirst := 0
		for endsFirst+1 < len(from) && from[endsFirst+1].index() < ev.node(from[endsFirst]).End {
			endsFirst++
		}
		return from[endsFirst : endsFirst+1]
	case "descendant":
		outermost := ev.lists.borrow()
		var end int32
		for _, r := range from {
			if r.index() >= end {
				*outermost = append(*outermost, r)
				end = ev.node(r).End
			}
		}
		return *outermost
	case "following-sibling":
		return ev.oneForEachParent(slices.All(from))
	case "preceding-sibling":
		return ev.oneForEachParent(slices.Backward(from))
	}
	return from
}

// oneForEachParent lists the first child of each parent among some nodes.
func (ev *Evaluator) oneForEachParent(nodes iter.Seq2[int, ref]) []ref {
	list := ev.lists.borrow()
	seen := map[ref]bool{}
	for _, r := range nodes {
		if parent := ev.parent(r); !seen[parent] && !ev.isAttribute(r.index()) {
			seen[parent] = true
			*list = append(*list, r)
		}
	}
	return *list
}
