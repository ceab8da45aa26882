package xpath

import (
	"slices"
	"sort"

	"github.com/pfgrep/pfgrep/constraint/held"
)

// A path such as preceding-sibling::a/@id selects almost the same nodes from one context node as from the next, so
// listing them anew for each takes quadratic time. An index lists them once, in an order in which those of any
// context node are one stretch:
//
//	axis                                  order of the index               stretch
//	preceding-sibling, following-sibling  the children of one parent       its beginning, its end
//	following                             all nodes as they begin          its end
//	preceding, descendant                 all nodes as they end            its beginning, any
//	ancestor                              the ancestors of the last query  all

// An axisIndex has the members of an axis, which are the nodes that pass the test and the predicates of its
// step, and for each member its items, which are the nodes that the rest of the path leads to. It is filled only
// as far as a query needs. It grows and shrinks at its end, as the tree does.
type axisIndex struct {
	members []indexMember
	items   []ref
	// disorder has the items that do not come after the item before them in document order.
	disorder breaks
	// abandoned says that members share so many items that the index would outgrow the tree.
	abandoned bool
	// stalled says that the last query came to a member whose items are not final.
	stalled bool

	next    int32   // the node at which the walk through the tree goes on
	entered []int32 // the nodes that the walk is in, the outermost first
	offered int     // for ancestors, how many of those have been offered as members

	premises []ancestorPremise // of the ancestors whose items rest on guesses, the outermost first
	reported int               // how many of those a finished run has given to the caller

	columns
}

type indexMember struct {
	node int32
	end  int32 // the number of items up to its last
}

// A stretch is the items of an index that a path selects from one node. It is valid until the next query.
type stretch struct {
	*axisIndex
	from, to int
	entry    *cacheEntry // of the index
}

func (s stretch) size() int { return s.to - s.from }

// isOrdered reports whether the items are in document order, each once.
func (s stretch) isOrdered() bool { return !s.disorder.within(s.from, s.to) }

// nodes lists the items in document order, each once.
func (s stretch) nodes(ev *Evaluator) []ref {
	list := ev.lists.borrow()
	*list = append(*list, s.items[s.from:s.to]...)
	return inDocumentOrder(*list)
}

// breaks lists, in order, the items that differ in some way from the item before them.
type breaks []int32

// within reports whether there is a break between two of the items in a range.
func (b breaks) within(from, to int) bool {
	i, _ := slices.BinarySearch(b, int32(from+1))
	return i < len(b) && int(b[i]) < to
}

// truncate keeps the breaks of the first n items.
func (b *breaks) truncate(n int) {
	i, _ := slices.BinarySearch(*b, int32(n))
	*b = (*b)[:i]
}

func (x *axisIndex) bytes() int64 {
	const int32Bytes = 4
	lists := int64(cap(x.members)+cap(x.items))*refBytes + int64(cap(x.disorder)+cap(x.entered))*int32Bytes
	return indexBytes + lists + int64(cap(x.premises))*ancestorPremiseBytes + x.columns.bytes()
}

// indexBytes is the size of an empty axisIndex.
const indexBytes = 352

// itemsBefore returns the number of items before the first member that passes a test. All later members must
// pass it too.
func (x *axisIndex) itemsBefore(test func(node int32) bool) int {
	i := sort.Search(len(x.members), func(i int) bool { return test(x.members[i].node) })
	if i == 0 {
		return 0
	}
	return int(x.members[i-1].end)
}

// forget removes the nodes from an index of the tree on. In each order, they are at the end.
func (x *axisIndex) forget(from int32) {
	x.next = min(x.next, from)
	for len(x.entered) > 0 && x.entered[len(x.entered)-1] >= from {
		x.entered = x.entered[:len(x.entered)-1]
	}
	x.offered = min(x.offered, len(x.entered))
	for len(x.premises) > 0 && x.premises[len(x.premises)-1].level >= x.offered {
		x.premises = x.premises[:len(x.premises)-1]
	}
	x.reported = min(x.reported, len(x.premises))
	for i := range slices.Backward(x.premises) {
		if hadChecked := x.premises[i].forget(from); !hadChecked {
			break
		}
	}
	members := len(x.members)
	for members > 0 && x.members[members-1].node >= from {
		members--
	}
	if members == len(x.members) {
		return
	}
	x.members = x.members[:members]
	items := 0
	if members > 0 {
		items = int(x.members[members-1].end)
	}
	x.items = x.items[:items]
	x.disorder.truncate(items)
	x.truncateColumns(items)
}

// An indexer fills and queries the indexes for one step.
type indexer struct {
	owner *cacheOwner
	axis  string
	test  held.Test
	// itemsOf takes a list of one node that has passed the test. It applies the predicates and the rest of the path.
	itemsOf listFunction
}

// isIndexable reports whether an index can serve the axis of a step, given the predicates that make a node a
// member and the steps after it.
func isIndexable(s step, predicates []expr, rest []step) bool {
	// An index also evaluates this at nodes that no query asks for, where it must do no harm.
	evaluated := pathFrom(&filter{nodes: contextNode, predicates: predicates}, rest...)
	if containsExpr(evaluated, takesRegexpFromDocument) {
		return false
	}
	switch s.axis {
	case "descendant", "descendant-or-self":
		return staysInSubtree(evaluated) // It would wait for nodes that have nothing to do with the context node.
	case "preceding-sibling", "following-sibling", "preceding", "following", "ancestor", "ancestor-or-self":
		return true
	}
	return false
}

func takesRegexpFromDocument(e expr) bool {
	c := asCall(e, "matches", "replace")
	return c != nil && slices.ContainsFunc(c.args[1:], readsNodes)
}

func (ix *indexer) isForAncestors() bool {
	return ix.axis == "ancestor" || ix.axis == "ancestor-or-self"
}

func (c compiler) newIndexer(s step, itemsOf listFunction) *indexer {
	return &indexer{owner: new(cacheOwner), axis: s.axis, test: held.NewTest(s.nameTest(c.Query)), itemsOf: itemsOf}
}

// maxUnindexedNodes is the size of a tree up to which walking an axis is about as quick as keeping an index.
// The trees for most records are that small.
const maxUnindexedNodes = 128

// anchorFor returns the node whose index serves a context node, or false if an index would not pay.
func (ix *indexer) anchorFor(ev *Evaluator, from ref) (anchor int32, ok bool) {
	if len(ev.Tree.Nodes) <= maxUnindexedNodes || from.isNamespace() {
		return 0, false
	}
	switch ix.axis {
	case "preceding-sibling", "following-sibling":
		return ev.node(from).Parent, from != documentRef && !ev.isAttribute(from.index())
	case "descendant", "descendant-or-self":
		return documentRef.index(), ev.node(from).End-from.index() > maxUnindexedNodes
	}
	return documentRef.index(), true
}

// stretch returns what the path selects from a node, or false if the caller must walk the axis instead.
func (ix *indexer) stretch(ev *Evaluator, from ref) (_ stretch, ok bool) {
	anchor, ok := ix.anchorFor(ev, from)
	if !ok {
		return stretch{}, false
	}
	entry := ev.cacheEntry(ix.owner, anchor)
	if entry.value == nil {
		entry.value = &axisIndex{next: anchor}
	}
	index := entry.value.(*axisIndex)
	if index.abandoned {
		return stretch{}, false
	}
	index.stalled = false
	s := stretch{axisIndex: index, entry: entry}
	if ev.awaited == Done {
		s.from, s.to = indexWalk{ix, index, ev}.find(from.index())
	}
	if index.abandoned {
		*index = axisIndex{abandoned: true}
	}
	ev.resize(entry, index.bytes())
	if ev.awaited != Done {
		s.from, s.to = 0, 0
		return s, true
	}
	return s, !index.stalled && !index.abandoned
}
