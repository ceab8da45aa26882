package xpath

import (
	"math"
	"slices"
)

// An expression such as ../../price has the same value for all context nodes with the same grandparent, which
// is its anchor. Keeping the value for the last anchor makes a join with such an expression linear.

// wholeDocument is the anchor height of an expression that has the same value everywhere.
const wholeDocument = math.MaxInt

// anchorHeight returns n if e only depends on the nth ancestor of the context node.
func (s *source) anchorHeight(e expr) int {
	return memo(s.anchorHeights, e, func() int {
		if asCall(e, "position", "last") != nil {
			return 0
		}
		if p, ok := e.(*path); ok && !p.absolute && p.start == nil {
			return leadingParentSteps(p)
		}
		height := wholeDocument
		for _, operand := range operands(e) {
			height = min(height, s.anchorHeight(operand))
		}
		return height
	})
}

func leadingParentSteps(p *path) int {
	n := 0
	for n < len(p.steps) && p.steps[n].isBare(anyParent) {
		n++
	}
	return n
}

// A cacheEntry is the value of one compiled expression for the context nodes with one anchor.
type cacheEntry struct {
	owner  *cacheOwner
	anchor int32
	value  any
}

// A cacheOwner identifies a compiled expression by its address. It has a size, since Go may give all empty
// values the same address.
type cacheOwner struct{ _ byte }

// Forget must be called when the nodes from an index on have left the tree.
func (ev *Evaluator) Forget(from int32) {
	if len(ev.cache) > 0 {
		ev.cache = slices.DeleteFunc(ev.cache, func(entry cacheEntry) bool { return entry.anchor >= from })
	}
}

// compileCached compiles e so that it is not evaluated again for the same anchor, unless a cached expression
// around it sees to that already. The cache keeps what clone makes of a value, which may be borrowed.
func compileCached[T any](c compiler, e expr, clone func(T) T, compile func(compiler) function[T]) function[T] {
	height := c.anchorHeight(e)
	if height <= c.cachedHeight || !readsNodes(e) {
		return compile(c)
	}
	c.cachedHeight = height
	return cached(compile(c), height, clone)
}

func identity[T any](value T) T { return value }

// cached returns a function that keeps the value of f for the last anchor.
func cached[T any](f function[T], height int, clone func(T) T) function[T] {
	owner := new(cacheOwner)
	return func(ev *Evaluator, at focus) T {
		anchor, ok := ev.anchor(at.node, height)
		if !ok {
			return f(ev, at)
		}
		isOwn := func(entry cacheEntry) bool { return entry.owner == owner }
		if i := slices.IndexFunc(ev.cache, isOwn); i >= 0 && ev.cache[i].anchor == anchor {
			return ev.cache[i].value.(T)
		}
		provisional := ev.provisional
		result := f(ev, at)
		if ev.provisional == provisional && ev.awaited == Done {
			ev.cache = slices.DeleteFunc(ev.cache, isOwn)
			ev.cache = append(ev.cache, cacheEntry{owner, anchor, clone(result)})
		}
		return result
	}
}

// anchor returns the index of a node's ancestor at some height, if it has one.
func (ev *Evaluator) anchor(node ref, height int) (index int32, ok bool) {
	if height == wholeDocument {
		return documentRef.index(), true
	}
	for range height {
		if node == documentRef {
			return 0, false
		}
		node = ev.parent(node)
	}
	return node.index(), true
}
