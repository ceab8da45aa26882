package xpath

import (
	"bytes"
	"hash/maphash"
	"math"
	"slices"

	"github.com/pfgrep/pfgrep/constraint/value"
)

// comparison compiles =, !=, < and the like. With nodes on both sides, XPath asks whether some pair of them
// compares so. The function takes time for the two sides, and not for all those pairs.
func (c compiler) comparison(e *operation) function[bool] {
	op := comparisons[e.operator]
	if e.hasOperand(Boolean) && (op == value.NumberEquals || e.hasOperand(Nodes)) {
		e = &operation{e.span, e.operator, booleanOf(e.left), booleanOf(e.right)}
	}
	if either := c.comparisonOfUnion(e); either != nil {
		return either
	}
	if op != value.NumberEquals {
		// Some pair is in order if the pair of the extremes is.
		leftIsLess := op == value.Less || op == value.LessOrEqual
		return combine(c.extreme(e.left, leftIsLess), c.extreme(e.right, !leftIsLess), op.Compare)
	}
	wantEqual := e.operator == "="
	switch {
	case e.hasOperand(Nodes):
		numeric := e.hasOperand(Number)
		hasPair := hasUnequalPair
		if wantEqual {
			hasPair = hasEqualPair
		}
		left, right := c.keys(e.left, numeric), c.keys(e.right, numeric)
		return func(ev *Evaluator, at focus) bool { return hasPair(left(ev, at), right(ev, at), numeric) }
	case e.hasOperand(Number) || e.hasOperand(Boolean):
		return combine(c.number(e.left), c.number(e.right), func(a, b float64) bool { return (a == b) == wantEqual })
	}
	return combine(c.string(e.left), c.string(e.right), func(a, b []byte) bool { return bytes.Equal(a, b) == wantEqual })
}

func (c compiler) lookup(e *lookup) function[bool] {
	if p, ok := e.subject.(*path); ok && slices.ContainsFunc(p.steps, step.goesAlong) {
		// With the test in a last step, an index of the path only has the nodes that pass it.
		own, passing := *e, *p
		own.subject = contextNode
		passing.steps = append(slices.Clip(p.steps), step{axis: "self", nodeType: "node", predicates: []expr{&own}})
		return existence.over(c, &passing)
	}
	matcher, _ := e.test.NewMatcher() // The parser has checked any date.
	passes := matcher.Whole
	return convert(c.strings(e.subject), func(texts [][]byte) bool { return slices.ContainsFunc(texts, passes) })
}

// comparisonOfUnion compiles x = a | b as x = a or x = b, so that a and b may have an index each. It returns nil
// if e has no such union, or if that would compile x too often.
func (c compiler) comparisonOfUnion(e *operation) function[bool] {
	with := func(left, right expr) expr { return &operation{e.span, e.operator, left, right} }
	if union := asUnionOfAxes(e.right); union != nil && !containsPredicates(e.left) {
		return c.boolean(&operation{e.span, "or", with(e.left, union.left), with(e.left, union.right)})
	}
	if union := asUnionOfAxes(e.left); union != nil && !containsPredicates(e.right) {
		return c.boolean(&operation{e.span, "or", with(union.left, e.right), with(union.right, e.right)})
	}
	return nil
}

// goesAlong reports whether s goes sideways or to ancestors.
func (s step) goesAlong() bool {
	return s.axis != "parent" && s.isReverse() || s.axis == "following" || s.axis == "following-sibling"
}

// asUnionOfAxes returns e if it is a union that goes sideways or to ancestors, and else nil.
func asUnionOfAxes(e expr) *operation {
	if union, ok := e.(*operation); ok && union.operator == "|" && containsStep(e, step.goesAlong) {
		return union
	}
	return nil
}

// number returns the value of a node as a number.
func (ev *Evaluator) number(r ref) float64 { return ev.numberOf(ev.value(r), r) }

// extreme gives the least or the greatest of the numbers in e, or NaN if it has none.
func (c compiler) extreme(e expr, least bool) function[float64] {
	if typeOf(e) != Nodes {
		return c.number(e)
	}
	return aggregate[float64]{
		ofList: func(ev *Evaluator, nodes []ref) float64 {
			best := math.NaN()
			for _, r := range nodes {
				best = better(best, ev.number(r), least)
			}
			return best
		},
		ofStretch: func(ev *Evaluator, s stretch, _ bool) float64 { return s.extreme(ev, least) },
	}.over(c, e)
}

// better returns the lesser or the greater of two numbers. It passes over NaN.
func better(a, b float64, least bool) float64 {
	if math.IsNaN(a) || least && b < a || !least && b > a {
		return b
	}
	return a
}

// A keySet has the keys on one side of = or !=. A key is a string, or a number in the one spelling that
// formatNumber gives.
type keySet interface {
	size() int
	key(i int) []byte
	has(key []byte) bool
	varies() bool // two of the keys differ
}

// key returns that of a node, for a comparison of strings or of numbers.
func (ev *Evaluator) key(r ref, numeric bool) []byte {
	if numeric {
		return formatNumber(ev.number(r))
	}
	return ev.value(r)
}

// keys compiles one side of = or !=, whose values are compared as numbers or as strings.
func (c compiler) keys(e expr, numeric bool) function[keySet] {
	if typeOf(e) != Nodes {
		return convert(c.string(e), func(key []byte) keySet { return newKeyList([][]byte{key}) })
	}
	return aggregate[keySet]{
		ofList: func(ev *Evaluator, nodes []ref) keySet {
			keys := make([][]byte, len(nodes))
			for i, r := range nodes {
				keys[i] = ev.key(r, numeric)
			}
			return newKeyList(keys)
		},
		ofStretch: func(ev *Evaluator, s stretch, _ bool) keySet { return s.keys(ev, numeric) },
	}.over(c, e)
}

// A keyList is a keySet that lists its keys.
type keyList struct {
	keys    [][]byte
	byHash  map[uint64]int32 // the first key with each hash, if there are many keys
	differs bool
}

// maxUnindexed is the most keys that are searched one by one. Most sides have a single key, and for a few
// a map takes longer to build than the search does.
const maxUnindexed = 8

func newKeyList(keys [][]byte) *keyList {
	list := &keyList{keys: keys}
	for i := 1; i < len(keys) && !list.differs; i++ {
		list.differs = !bytes.Equal(keys[i], keys[0])
	}
	if len(keys) > maxUnindexed {
		list.byHash = map[uint64]int32{}
		for i, key := range slices.Backward(keys) {
			list.byHash[maphash.Bytes(hashSeed, key)] = int32(i)
		}
	}
	return list
}

func (l *keyList) size() int        { return len(l.keys) }
func (l *keyList) key(i int) []byte { return l.keys[i] }
func (l *keyList) varies() bool     { return l.differs }

func (l *keyList) bytes() int64 {
	return int64(cap(l.keys))*sliceBytes + int64(len(l.byHash))*mapEntryBytes
}

func (l *keyList) has(key []byte) bool {
	candidates := l.keys
	if l.byHash != nil {
		first, ok := l.byHash[maphash.Bytes(hashSeed, key)]
		if !ok {
			return false
		}
		candidates = candidates[first:]
	}
	return slices.ContainsFunc(candidates, func(candidate []byte) bool { return bytes.Equal(key, candidate) })
}

// isNaN reports whether a key is the number that equals nothing.
func isNaN(key []byte, numeric bool) bool { return numeric && string(key) == "NaN" }

func hasEqualPair(smaller, larger keySet, numeric bool) bool {
	if smaller.size() > larger.size() {
		smaller, larger = larger, smaller
	}
	for i := range smaller.size() {
		if key := smaller.key(i); larger.has(key) && !isNaN(key, numeric) {
			return true
		}
	}
	return false
}

func hasUnequalPair(a, b keySet, numeric bool) bool {
	if a.size() == 0 || b.size() == 0 {
		return false
	}
	return a.varies() || b.varies() || isNaN(a.key(0), numeric) || !bytes.Equal(a.key(0), b.key(0))
}
