package constraint

import "slices"

// A phase tells which kinds of node the rest of a forest can hold.
type phase uint8

const (
	amongAttributes phase = iota // in an element, before its first child
	amongChildren
	atTopLevel
	inLeaf
	phases
)

var phaseKinds = [phases]Kind{
	amongAttributes: Attribute | Child,
	amongChildren:   Child,
	atTopLevel:      Child &^ Text,
}

// phaseIn returns the phase in which the content of a node begins.
func phaseIn(kind Kind) phase {
	switch kind {
	case Element:
		return amongAttributes
	case Document:
		return atTopLevel
	default:
		return inLeaf
	}
}

// forestFacts is what can be told about a forest variable from its rules alone.
// It lets the construction drop what is decided without exploring any state.
type forestFacts struct {
	always [phases]truth // whether all forests of a phase are in it, or none
	sees   Kind          // the kinds of leaf that it can tell from nothing
	counts []int32       // the counted tree variables that it or a successor asks about
}

// kindTruths tells for each kind of node whether all satisfy a tree variable, or none.
type kindTruths struct{ all, some Kind }

func (n *normal) facts() []forestFacts {
	truths := make([]kindTruths, len(n.trees))
	for x, v := range n.trees {
		truths[x] = n.kindTruths(v.code)
	}
	facts := make([]forestFacts, len(n.forests))
	for p := range phases {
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

func (n *normal) kindTruths(c code) kindTruths {
	var truths kindTruths
	for kind := Attribute; kind <= Element; kind <<= 1 {
		t := c.assume(func(o op, id int32) truth {
			switch {
			case o == opName && (n.names[id].Kinds&kind == 0 || n.names[id].anyName()):
				return truthOf(n.names[id].Kinds&kind != 0)
			case o == opContent && kind != Element:
				return truthOf(n.forests[id].empty)
			}
			return unknown
		}).truth()
		if t == yes {
			truths.all |= kind
		}
		if t != no {
			truths.some |= kind
		}
	}
	return truths
}

// fixpoint applies update to all variables until none changes. Going backwards
// follows chains of variables in one round.
func (n *normal) fixpoint(update func(y int) (changed bool)) {
	for again := true; again; {
		again = false
		for y := range slices.Backward(n.forests) {
			again = update(y) || again
		}
	}
}

// inhabited finds the variables that may hold a forest of the given kinds.
func (n *normal) inhabited(kinds Kind, truths []kindTruths) []bool {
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

// universal finds variables that hold every forest of the given kinds.
func (n *normal) universal(kinds Kind, truths []kindTruths) []bool {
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
		changed := every[y] && kinds&^covered != 0
		every[y] = every[y] && !changed
		return changed
	})
	return every
}

func (n *normal) findCounts(facts []forestFacts) {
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

// sees returns the kinds of leaf, except those that always lead from y to y alone.
func (n *normal) sees(y int32, facts []forestFacts, truths []kindTruths) Kind {
	var loops, leaves Kind
	for _, r := range n.forests[y].rules {
		if r.rest == y {
			loops |= truths[r.tree].all
		} else if facts[r.rest].always[amongAttributes] != no {
			leaves |= truths[r.tree].some
		}
	}
	for _, x := range facts[y].counts {
		leaves |= truths[x].some
	}
	return (leaves | ^loops) & (Attribute | Text | Comment | Instruction)
}
