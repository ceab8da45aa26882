package unql

import (
	"slices"

	"github.com/pfgrep/pfgrep/locate/internal/graph"
)

// maxUnindexedWork is how many members may be looked at to follow an entry before the outcome
// is kept in an index. Most nodes are that small, and looking at them again costs little.
const maxUnindexedWork = 32

// An entryAt is an entry of a pattern, applied to a node.
type entryAt struct {
	*entry
	node node
}

// An index has the edges that an entry leads along from a node.
type index struct {
	all []member
	// byKey groups them by the value of each of the entry's keys. That is
	// done when they are asked for a second time, which shows that there is a join.
	byKey []map[graph.Symbol][]member
}

// follow appends the edges that an entry leads along from a node, and returns how many members it has
// looked at. For a path of several steps it makes up an edge, without a label, to each end.
func (e *evaluation) follow(edges []member, from entryAt) (_ []member, work int) {
	if !from.isStep() {
		work = e.walker.Reach(from.node, from.path, true, func(end node) { edges = append(edges, member{To: end}) })
		return edges, work
	}
	members := e.members(from.node)
	for _, m := range members {
		if e.admits(from.entry, m) {
			edges = append(edges, m)
		}
	}
	return edges, len(members)
}

// candidates is like follow, but may leave out edges below which a join cannot hold.
// It builds its result in room unless an index has it.
func (e *evaluation) candidates(room []member, from entryAt) []member {
	indexed := e.indexes[from]
	if indexed == nil {
		edges, work := e.follow(room, from)
		if work > maxUnindexedWork {
			e.Budget.Spend(indexBytes + memberBytes*len(edges))
			e.indexes[from] = &index{all: slices.Clone(edges)}
		}
		return edges
	}
	fewest := indexed.all
	for i, key := range from.keys {
		if i == len(indexed.byKey) {
			indexed.byKey = append(indexed.byKey, e.group(indexed.all, key))
		}
		wanted, ok := e.value(e.slots[key.known])
		if !ok {
			return nil
		}
		if group := indexed.byKey[i][wanted]; len(group) < len(fewest) {
			fewest = group
		}
	}
	return fewest
}

// group lists each edge under every value that the capture of a key can have below it.
func (e *evaluation) group(edges []member, key joinKey) map[graph.Symbol][]member {
	groups := map[graph.Symbol][]member{}
	for _, edge := range edges {
		e.valuesBelow(edge, key, func(value graph.Symbol) {
			if group := groups[value]; len(group) == 0 || group[len(group)-1] != edge {
				e.Budget.Spend(groupedBytes)
				groups[value] = append(group, edge)
			}
		})
	}
	return groups
}

// valuesBelow yields each value that the capture of a key can have below an edge.
func (e *evaluation) valuesBelow(edge member, key joinKey, yield func(graph.Symbol)) {
	switch {
	case len(key.down) > 0:
		below, _ := e.follow(nil, entryAt{key.down[0], edge.To})
		key.down = key.down[1:]
		for _, next := range below {
			e.valuesBelow(next, key, yield)
		}
	case key.isLabel:
		yield(edge.Symbol)
	default:
		if value, ok := e.value(edge.To); ok {
			yield(value)
		}
	}
}
