package unql

import (
	"slices"

	"github.com/pfgrep/pfgrep/constraint/value"
	"github.com/pfgrep/pfgrep/locate/internal/graph"
)

// match calls next for each way to bind the variables of a pattern.
func (e *evaluation) match(p *pattern, n node, next func()) {
	switch {
	case p.binds != nil:
		if e.bind(p.binds, n) {
			e.matchEntries(p.entries, n, next)
		}
	case p.atom != nil:
		wanted, _ := e.value(e.node(p.atom))
		if slices.ContainsFunc(e.members(n), func(m member) bool {
			return m.To == graph.Atom && (m.Symbol == wanted || p.atom.isNumber && value.Number(e.Text(m.Symbol)) == value.Number(e.Text(wanted)))
		}) {
			next()
		}
	default:
		e.matchEntries(p.entries, n, next)
	}
}

func (e *evaluation) bind(c *capture, n node) bool {
	e.slots[c.slot] = n
	for _, earlier := range c.equals {
		own, isAtomic := e.value(n)
		if other, ok := e.value(e.slots[earlier]); !ok || !isAtomic || own != other {
			return false
		}
	}
	return true
}

func (e *evaluation) matchEntries(entries []*entry, n node, next func()) {
	if len(entries) == 0 {
		next()
		return
	}
	rest := next
	if len(entries) > 1 {
		rest = func() { e.matchEntries(entries[1:], n, next) }
	}
	var room [4]member
	for _, m := range e.candidates(room[:0], source{entries[0], n}) {
		e.Budget.Step()
		e.matchEdge(entries[0], m, rest)
	}
}

func (e *evaluation) matchEdge(en *entry, m member, next func()) {
	if en.label == nil || e.bind(en.label, e.atom(m.Symbol)) {
		e.match(en.content, m.To, next)
	}
}

// admits is for an entry of one step.
func (e *evaluation) admits(en *entry, m member) bool {
	return m.To != graph.Atom && (en.path == nil || en.path.Labels == nil || en.path.Labels[0] == e.Text(m.Symbol))
}

// A source is an entry at a node.
type source struct {
	*entry
	node node
}

// An index has the edges or paths that a source leads along, where those took long to find.
type index struct {
	all   []member
	byKey []map[graph.Symbol][]member // nil until the source comes up again
}

func (e *evaluation) targets(found []member, s source) (_ []member, work int) {
	if s.path != nil && !s.path.IsStep() {
		work = e.walker.Reach(s.node, s.path, true, func(n node) { found = append(found, member{To: n}) })
		return found, work
	}
	members := e.members(s.node)
	for _, m := range members {
		if e.admits(s.entry, m) {
			found = append(found, m)
		}
	}
	return found, len(members)
}

// candidates leaves out targets below which a join cannot hold.
func (e *evaluation) candidates(room []member, s source) []member {
	const cheap = 32
	x := e.indexes[s]
	if x == nil {
		all, work := e.targets(room, s)
		if work > cheap {
			e.Budget.Spend(96 + 8*len(all))
			e.indexes[s] = &index{all: slices.Clone(all)}
		}
		return all
	}
	fewest := x.all
	for i, k := range s.keys {
		if i == len(x.byKey) {
			x.byKey = append(x.byKey, e.group(x.all, k))
		}
		known, ok := e.value(e.slots[k.known])
		if !ok {
			return nil
		} else if some := x.byKey[i][known]; len(some) < len(fewest) {
			fewest = some
		}
	}
	return fewest
}

func (e *evaluation) group(all []member, k key) map[graph.Symbol][]member {
	groups := map[graph.Symbol][]member{}
	for _, m := range all {
		e.valuesBelow(m, k, func(s graph.Symbol) {
			if group := groups[s]; len(group) == 0 || group[len(group)-1] != m {
				e.Budget.Spend(64)
				groups[s] = append(group, m)
			}
		})
	}
	return groups
}

func (e *evaluation) valuesBelow(m member, k key, yield func(graph.Symbol)) {
	if len(k.down) > 0 {
		below, _ := e.targets(nil, source{k.down[0], m.To})
		for _, m := range below {
			e.valuesBelow(m, key{down: k.down[1:], label: k.label}, yield)
		}
	} else if k.label {
		yield(m.Symbol)
	} else if s, ok := e.value(m.To); ok {
		yield(s)
	}
}
