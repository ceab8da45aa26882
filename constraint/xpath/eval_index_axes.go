package xpath

import "slices"

// An indexWalk extends an index as far as one query needs. Where a member cannot be added yet, the walk stops
// before it, and its result means nothing.
type indexWalk struct {
	*indexer
	*axisIndex
	ev *Evaluator
}

// find returns the range of the items for a context node.
func (w indexWalk) find(context int32) (from, to int) {
	nodes := w.ev.Tree.Nodes
	own := &nodes[context]
	switch w.axis {
	case "preceding-sibling":
		w.walkChildren(own.Parent, context)
		return 0, w.itemsBefore(func(member int32) bool { return member >= context })
	case "following-sibling":
		w.walkChildren(own.Parent, w.ev.end(own.Parent))
		return w.itemsBefore(func(member int32) bool { return member > context }), len(w.items)
	case "following":
		w.walkStarts(w.ev.end(documentRef.index()))
		return w.itemsBefore(func(member int32) bool { return member >= own.End }), len(w.items)
	case "ancestor":
		w.walkAncestors(own.Parent)
		return 0, len(w.items)
	case "ancestor-or-self":
		w.walkAncestors(context)
		return 0, len(w.items)
	}
	endsAfterStart := func(member int32) bool { return nodes[member].End > context }
	if w.axis == "preceding" {
		w.walkEnds(context)
		return 0, w.itemsBefore(endsAfterStart)
	}
	w.walkEnds(own.End)
	first := context + 1
	if w.axis == "descendant-or-self" {
		first = context
	}
	isAfter := func(member int32) bool {
		end := nodes[member].End
		return end > own.End || end == own.End && member < first
	}
	return w.itemsBefore(endsAfterStart), w.itemsBefore(isAfter)
}

// walkChildren offers the children of a node that begin before an index.
func (w indexWalk) walkChildren(parent, end int32) {
	w.next = max(w.next, parent+1)
	for w.next < end && w.offer(w.next) {
		w.next = w.ev.Tree.Nodes[w.next].End
	}
}

// walkStarts offers the nodes that begin before an index.
func (w indexWalk) walkStarts(end int32) {
	for w.next < end && w.offer(w.next) {
		w.next++
	}
}

// walkEnds offers the nodes that end at or before an index, each after its descendants.
func (w indexWalk) walkEnds(end int32) {
	for {
		last := len(w.entered) - 1
		switch {
		case last >= 0 && w.ev.Tree.Nodes[w.entered[last]].End == w.next && w.next <= end:
			if node := w.entered[last]; !w.ev.isAttribute(node) && !w.offer(node) {
				return
			}
			w.entered = w.entered[:last]
		case w.next < end:
			w.entered = append(w.entered, w.next)
			w.next++
		default:
			return
		}
	}
}

// walkAncestors makes the index that of a node and its ancestors. It keeps those that the last query had too.
func (w indexWalk) walkAncestors(node int32) {
	shared := len(w.entered)
	for shared > 0 && !w.ev.encloses(w.entered[shared-1], node) {
		shared--
	}
	if shared < len(w.entered) {
		w.forget(w.entered[shared])
	}
	unchecked := w.dropRefuted()
	shared = len(w.entered)
	for ; node >= 0 && (shared == 0 || node != w.entered[shared-1]); node = w.ev.Tree.Nodes[node].Parent {
		w.entered = append(w.entered, node)
	}
	slices.Reverse(w.entered[shared:])
	for w.offered < len(w.entered) && w.offer(w.entered[w.offered]) {
		w.offered++
	}
	w.trimChecks(unchecked)
	w.guessUnreported()
}

// maxItemsPerNode bounds an index by the size of the tree. It leaves room for a few nested members to share items.
const maxItemsPerNode = 4

// offer adds a node with its items if it is a member, and reports whether the walk may go on.
func (w indexWalk) offer(node int32) bool {
	ev := w.ev
	if !w.test.Passes(&ev.Tree.Nodes[node]) {
		return true
	}
	lent, mark := ev.lists.lent, ev.mark()
	list := ev.lists.borrow()
	*list = append(*list, refTo(node))
	items := w.itemsOf(ev, *list)
	ev.lists.lent = lent
	if p, ok := ev.premiseSince(mark); !ok || p.guesses != nil && !w.addPremise(node, p) {
		w.stalled = true
		return false
	}
	if len(items) == 0 {
		return true
	}
	if last := len(w.items) - 1; last >= 0 && w.items[last] >= items[0] {
		w.disorder = append(w.disorder, int32(len(w.items)))
	}
	w.items = append(w.items, items...)
	w.members = append(w.members, indexMember{node: node, end: int32(len(w.items))})
	w.abandoned = len(w.items)/maxItemsPerNode > len(ev.Tree.Nodes)
	return !w.abandoned
}
