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

// A cacheOwner identifies a compiled expression by its address. It has a size, since Go may give all empty
// values the same address.
type cacheOwner struct{ _ byte }

// A cacheStack has what is kept for one compiled expression. Each anchor in it is an ancestor of the next, so that
// a visit to a nested anchor does not undo the work for the one around it.
type cacheStack struct {
	owner   *cacheOwner
	entries []cacheEntry
	bytes   int64 // of their values
}

// A cacheEntry is a value or an index for the context nodes with one anchor.
type cacheEntry struct {
	stack   *cacheStack
	anchor  int32
	seen    int32 // the nodes in the tree when it was last asked for, which is no less than for the entries below
	value   any   // nil if there is none yet
	bytes   int64 // the memory that the value takes
	premise premise
}

// cacheEntry returns the entry of an expression for an anchor, which it adds if there is none. The result is valid
// until the next call for that expression.
func (ev *Evaluator) cacheEntry(owner *cacheOwner, anchor int32) *cacheEntry {
	i := slices.IndexFunc(ev.cache, func(stack *cacheStack) bool { return stack.owner == owner })
	if i < 0 {
		i = len(ev.cache)
		ev.cache = append(ev.cache, &cacheStack{owner: owner})
	}
	stack := ev.cache[i]
	for len(stack.entries) > 0 && !ev.encloses(stack.top().anchor, anchor) {
		stack.pop()
	}
	if len(stack.entries) == 0 || stack.top().anchor != anchor {
		stack.entries = append(stack.entries, cacheEntry{stack: stack, anchor: anchor})
	}
	return stack.top()
}

func (s *cacheStack) top() *cacheEntry { return &s.entries[len(s.entries)-1] }

func (s *cacheStack) pop() {
	s.top().empty()
	s.entries = s.entries[:len(s.entries)-1]
}

func (e *cacheEntry) empty() {
	e.stack.bytes -= e.bytes
	e.value, e.bytes = nil, 0
	e.premise.guesses = nil
}

// maxCacheShare bounds the values for outer anchors, as a multiple of the tree's memory. Values that do not
// overlap stay below it, and those that do could be quadratic in the depth.
const maxCacheShare = 16

// resize notes the memory of the value in an entry, which is the last of its stack.
func (ev *Evaluator) resize(entry *cacheEntry, bytes int64) {
	stack := entry.stack
	stack.bytes += bytes - entry.bytes
	entry.bytes = bytes
	if stack.bytes-bytes <= maxCacheShare*ev.Tree.Bytes() {
		return
	}
	for i := len(stack.entries) - 2; stack.bytes > bytes; i-- {
		stack.entries[i].empty()
	}
}

// bytesOf returns roughly the memory that a value in the cache takes.
func bytesOf(value any) int64 {
	switch value := value.(type) {
	case []ref:
		return int64(cap(value)) * refBytes
	case []byte:
		return int64(cap(value))
	case *keyList:
		return value.bytes()
	case map[string]ref:
		return int64(len(value)) * mapEntryBytes
	}
	return 0
}

// forget reports whether the entries below e may have checked nodes from an index on as well.
func (e *cacheEntry) forget(from int32) bool {
	e.premise.forget(from)
	hadSeen := e.seen > from
	e.seen = min(e.seen, from)
	return hadSeen
}

// Forget must be called when the nodes from an index on have left the tree, with any of their text.
func (ev *Evaluator) Forget(from int32) {
	for _, stack := range ev.cache {
		for len(stack.entries) > 0 && stack.top().anchor >= from {
			stack.pop()
		}
		if len(stack.entries) == 0 {
			continue
		}
		for i := len(stack.entries) - 1; i >= 0 && stack.entries[i].forget(from); {
			i--
		}
		// An entry below the last is an index of siblings that have all ended before that, or a value.
		switch value := stack.top().value.(type) {
		case *axisIndex:
			value.forget(from)
		case *ruler:
			value.truncate(len(ev.Tree.Text))
		}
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

// cached returns a function that keeps the value of f for the last anchor and those around it.
func cached[T any](f function[T], height int, clone func(T) T) function[T] {
	owner := new(cacheOwner)
	return func(ev *Evaluator, at focus) T {
		anchor, ok := ev.anchor(at.node, height)
		if !ok {
			return f(ev, at)
		}
		entry := ev.cacheEntry(owner, anchor)
		entry.seen = int32(len(ev.Tree.Nodes))
		if entry.value != nil && (entry.premise.guesses == nil || entry.premise.holds(ev)) {
			entry.premise.guessAgain(ev)
			return entry.value.(T)
		}
		entry.empty()
		mark := ev.mark()
		result := f(ev, at)
		if premise, ok := ev.premiseSince(mark); ok {
			entry.value, entry.premise = clone(result), premise
			ev.resize(entry, bytesOf(entry.value))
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
