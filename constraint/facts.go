package constraint

import "slices"

// forestFacts is what can be told about a forest variable from its rules alone.
// It lets the construction drop what is decided without exploring any state.
type forestFacts struct {
	always [numPhases]truth // whether all forests of a phase are in it, or none
	sees   Kind             // the kinds of leaf that it can tell from nothing
	counts []int32          // the counted tree variables that it or a successor asks about
}

// kindTruths is what the kind of a node alone tells about a tree variable.
type kindTruths struct {
	all  Kind // every node of these kinds is in the variable
	some Kind // no node of any other kind is in it
}

// facts returns the facts about each forest variable.
func (n *normalForm) facts() []forestFacts {
	truths := make([]kindTruths, len(n.trees))
	for x, v := range n.trees {
		truths[x] = n.kindTruths(v.code)
	}
	facts := make([]forestFacts, len(n.forests))
	for p := range numPhases {
		some, every := n.inhabited(phaseKinds[p], truths), n.universal(phaseKinds[p], truths)
		for y := range facts {
			if every[y] || !some[y] {
				facts[y].always[p] = truthOf(every[y])
			}
		}
	}
	n.findCounts(facts)
	for y := range facts {
		facts[y].sees = n.sees(int32(y), facts, truths)
	}
	return facts
}

// kindTruths evaluates a formula for each kind of node, as far as the kind decides it.
func (n *normalForm) kindTruths(c code) kindTruths {
	var truths kindTruths
	for kind := Attribute; kind <= Element; kind <<= 1 {
		residue := c.assume(func(o op, id int32) truth {
			switch {
			case o == opName && (n.names[id].Kinds&kind == 0 || n.names[id].anyName()):
				return truthOf(n.names[id].Kinds&kind != 0)
			case o == opContent && kind != Element:
				return truthOf(n.forests[id].empty)
			}
			return unknown
		})
		if residue.truth() == yes {
			truths.all |= kind
		}
		if residue.truth() != no {
			truths.some |= kind
		}
	}
	return truths
}

// fixpoint applies update to all variables until none changes. Going backwards
// follows chains of variables in one round.
func (n *normalForm) fixpoint(update func(y int) (changed bool)) {
	for again := true; again; {
		again = false
		for y := range slices.Backward(n.forests) {
			changed := update(y)
			again = again || changed
		}
	}
}

// inhabited finds the variables that may hold a forest of the given kinds.
func (n *normalForm) inhabited(kinds Kind, truths []kindTruths) []bool {
	some := make([]bool, len(n.forests))
	n.fixpoint(func(y int) bool {
		before := some[y]
		some[y] = n.forests[y].empty || slices.ContainsFunc(n.forests[y].rules, func(r rule) bool {
			return truths[r.tree].some&kinds != 0 && some[r.rest]
		})
		return some[y] != before
	})
	return some
}

// universal finds variables that hold every forest of the given kinds. It starts from all that hold the
// empty forest, and strikes out those whose rules fail to cover some kind.
func (n *normalForm) universal(kinds Kind, truths []kindTruths) []bool {
	every := make([]bool, len(n.forests))
	for y, v := range n.forests {
		every[y] = v.empty
	}
	n.fixpoint(func(y int) bool {
		var covered Kind
		for _, r := range n.forests[y].rules {
			if every[r.rest] {
				covered |= truths[r.tree].all
			}
		}
		if !every[y] || kinds&^covered == 0 {
			return false
		}
		every[y] = false
		return true
	})
	return every
}

// findCounts fills in the counts of the facts. A counted tree variable may itself ask about others.
func (n *normalForm) findCounts(facts []forestFacts) {
	n.fixpoint(func(y int) bool {
		counts := facts[y].counts
		before := len(counts)
		add := func(x int32) {
			if !slices.Contains(counts, x) {
				counts = append(counts, x)
			}
		}
		addAsked := func(x int32) {
			for _, w := range n.trees[x].code {
				if w.op() == opTest && n.tests[w.id()].Subject == Position {
					add(int32(n.tests[w.id()].Counted))
				}
			}
		}
		for _, r := range n.forests[y].rules {
			addAsked(r.tree)
			for _, x := range facts[r.rest].counts {
				add(x)
			}
		}
		for _, x := range counts {
			addAsked(x)
		}
		facts[y].counts = counts
		return len(counts) != before
	})
}

// sees returns the kinds of leaf that matter to y. A leaf can be left out if it surely leads from y back
// to y, can lead nowhere else, and is not counted.
func (n *normalForm) sees(y int32, facts []forestFacts, truths []kindTruths) Kind {
	var loops, matters Kind
	for _, r := range n.forests[y].rules {
		if r.rest == y {
			loops |= truths[r.tree].all
		} else if facts[r.rest].always[amongAttributes] != no {
			matters |= truths[r.tree].some
		}
	}
	for _, x := range facts[y].counts {
		matters |= truths[x].some
	}
	return (matters | ^loops) & (Attribute | Text | Comment | Instruction)
}
