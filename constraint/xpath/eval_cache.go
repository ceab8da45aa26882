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
	bytes  int64 // the memory that the value takes
}

// bytesOf returns roughly the memory that a value in the cache takes.
func bytesOf(value any) int64 {
	switch value := value.(type) {
	case []ref:
		return int64(cap(value)) * refBytes
	case []byte:
		return int64(cap(value))
	case *valueSet:
		return value.bytes()
	case map[string]ref:
		return int64(len(value)) * mapEntryBytes
	}
	return 0
}

// evict removes the entries of the cache that pass a test.
func (ev *Evaluator) evict(test func(cacheEntry) bool) {
	ev.cache = slices.DeleteFunc(ev.cache, func(entry cacheEntry) bool {
		if !test(entry) {
			return false
		}
		ev.cacheBytes -= entry.bytes
		return true
	})
}

// A cacheOwner identifies a compiled expression by its address. It has a size, since Go may give all empty
// values the same address.
type cacheOwner struct{ _ byte }

// Forget must be called when the nodes from an index on have left the tree.
func (ev *Evaluator) Forget(from int32) {
	if len(ev.cache) > 0 {
		ev.evict(func(entry cacheEntry) bool { return entry.anchor >= from })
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
			ev.evict(isOwn)
			entry := cacheEntry{owner: owner, anchor: anchor, value: clone(result)}
			entry.bytes = bytesOf(entry.value)
			ev.cacheBytes += entry.bytes
			ev.cache = append(ev.cache, entry)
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
