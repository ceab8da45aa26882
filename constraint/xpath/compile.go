package xpath

import (
	"bytes"
	"math"
	"slices"
	"strconv"

	"github.com/pfgrep/pfgrep/constraint/held"
	"github.com/pfgrep/pfgrep/constraint/value"
)

// A compiler turns expressions into functions, one method for each type.
type compiler struct {
	*source
	within int // the height of the remembered expression that it is in
}

// program compiles e for the nodes that context selects; nil stands for any.
func (s *source) program(e, context expr) *Program {
	c, p := compiler{source: s}, &Program{Source: s.text(e), Type: typeOf(e), Needs: s.needs(e, context)}
	if p.text, p.boolean = c.string(e), c.boolean(e); p.Type == Nodes {
		p.nodes = c.nodes(e)
	}
	return p
}

// height returns n if e only depends on the nth ancestor of the context node.
func (s *source) height(e expr) int {
	return memo(s.heights, e, func() int {
		switch e := e.(type) {
		case *path:
			if e.absolute {
				return wholeDocument
			} else if e.start != nil {
				return s.height(e.start)
			}
			n := 0
			for n < len(e.steps) && e.steps[n].axis == "parent" && e.steps[n].nodeType == "node" && e.steps[n].predicates == nil {
				n++
			}
			return n
		case *call:
			if e.name == "position" || e.name == "last" {
				return 0
			}
		}
		height := wholeDocument
		for _, operand := range operands(e) {
			height = min(height, s.height(operand))
		}
		return height
	})
}

// once compiles e so that it is not evaluated again where its value must be the same.
func once[T any](c compiler, e expr, clone func(T) T, compile func(compiler) function[T]) function[T] {
	height := c.height(e)
	if height <= c.within || !readsNodes(e) {
		return compile(c)
	}
	c.within = height
	return remembered(compile(c), height, clone)
}

func (c compiler) nodes(e expr) function[[]ref] {
	return once(c, e, slices.Clone, func(c compiler) function[[]ref] {
		switch e := e.(type) {
		case *path:
			return c.path(e)
		case *filter:
			nodes, keep := c.nodes(e.nodes), c.predicates(e.predicates)
			return func(v *Evaluator, at focus) []ref {
				l := v.list()
				*l = append(*l, nodes(v, at)...)
				return keep(v, *l)
			}
		case *operation:
			left, right := c.nodes(e.left), c.nodes(e.right)
			return func(v *Evaluator, at focus) []ref {
				l := v.list()
				*l = append(append(*l, left(v, at)...), right(v, at)...)
				return inOrder(*l)
			}
		}
		return c.id(e.(*call))
	})
}

// predicates returns a function that filters a list in place.
func (c compiler) predicates(predicates []expr) func(*Evaluator, []ref) []ref {
	c.within = 0
	var tests []function[bool]
	for _, p := range predicates {
		tests = append(tests, c.boolean(asCondition(p)))
	}
	return func(v *Evaluator, nodes []ref) []ref {
		for _, test := range tests {
			kept, taken := nodes[:0], v.taken
			for i := 0; i < len(nodes) && v.awaited == Done; i++ {
				if test(v, focus{nodes[i], int64(i + 1), int64(len(nodes))}) {
					kept = append(kept, nodes[i])
				}
				v.taken = taken
			}
			nodes = kept
		}
		return nodes
	}
}

// A mover appends to a list the nodes on an axis.
type mover func(v *Evaluator, from ref, list []ref) []ref

func (c compiler) path(e *path) function[[]ref] {
	if tests := c.plainSteps(e); tests != nil {
		return func(v *Evaluator, at focus) []ref {
			l := v.list()
			if !at.node.isNamespace() {
				*l = v.downward(at.node.index(), tests, *l)
			}
			return *l
		}
	}
	var start function[[]ref]
	if e.start != nil {
		start = c.nodes(e.start)
	}
	var steps []func(*Evaluator, []ref) []ref
	for _, s := range merged(e.steps) {
		steps = append(steps, c.step(s))
	}
	return func(v *Evaluator, at focus) (nodes []ref) {
		if start != nil {
			nodes = start(v, at)
		} else {
			l := v.list()
			if *l = append(*l, at.node); e.absolute {
				(*l)[0] = 0
			}
			nodes = *l
		}
		for _, step := range steps {
			nodes = step(v, nodes)
		}
		return nodes
	}
}

// plainSteps returns the tests of a path that only goes to children and attributes, as most do.
func (c compiler) plainSteps(e *path) (tests []held.Test) {
	for _, s := range e.steps {
		if s.axis != "child" && s.axis != "attribute" || s.predicates != nil || e.absolute || e.start != nil {
			return nil
		}
		tests = append(tests, held.NewTest(c.nameTest(s)))
	}
	return tests
}

func (c compiler) step(s step) func(*Evaluator, []ref) []ref {
	move, keep := c.mover(s), c.predicates(s.predicates)
	backwards, ranks := slices.Contains(reverseAxes, s.axis), slices.ContainsFunc(s.predicates, positional)
	return func(v *Evaluator, from []ref) []ref {
		if !ranks {
			from = v.covering(s.axis, from)
		}
		l, distinct := v.list(), 0
		for i := 0; i < len(from) && v.awaited == Done; i++ {
			before := len(*l)
			if *l = move(v, from[i], *l); s.predicates != nil {
				*l = (*l)[:before+len(keep(v, (*l)[before:]))]
			}
			if len(*l) > 2*(distinct+len(v.Tree.Nodes)) {
				*l = inOrder(*l)
				distinct = len(*l)
			}
		}
		if len(from) > 1 || backwards {
			return inOrder(*l)
		}
		return *l
	}
}

func (c compiler) mover(s step) mover {
	if s.group != nil {
		return c.group(s)
	}
	gather, test, most := gatherers[s.axis], held.NewTest(c.nameTest(s)), math.MaxInt32
	if len(s.predicates) > 0 {
		if n, ok := s.predicates[0].(*numeral); ok && n.value >= 1 && n.value < math.MaxInt32 {
			most = int(n.value)
		}
	}
	return func(v *Evaluator, from ref, list []ref) []ref {
		g := &v.gatherer
		g.Evaluator, g.test, g.found, g.limit = v, &test, list, len(list)+min(most, math.MaxInt-len(list))
		gather(g, from)
		return g.found
	}
}

func (c compiler) group(s step) mover {
	c.within = 0
	body := c.nodes(s.group)
	return func(v *Evaluator, from ref, list []ref) []ref {
		before, taken, seen := len(list), v.taken, map[ref]bool{}
		if seen[from] = s.repeat == "*"; seen[from] {
			list = append(list, from)
		}
		for next := len(list); ; from, next = list[next], next+1 {
			for _, r := range body(v, focus{from, 1, 1}) {
				if !seen[r] {
					list, seen[r] = append(list, r), true
				}
			}
			if v.taken = taken; s.repeat == "" || next == len(list) {
				slices.Sort(list[before:])
				return list
			}
		}
	}
}

func convert[A, B any](f function[A], to func(A) B) function[B] {
	return func(v *Evaluator, at focus) B { return to(f(v, at)) }
}

func combine[A, B, C any](a function[A], b function[B], f func(A, B) C) function[C] {
	return func(v *Evaluator, at focus) C { return f(a(v, at), b(v, at)) }
}

func always[T any](constant T) function[T] { return func(*Evaluator, focus) T { return constant } }

var trueText, falseText = []byte("true"), []byte("false")

func (c compiler) string(e expr) function[[]byte] {
	switch typeOf(e) {
	case Nodes:
		return ofFirst(c.nodes(e), (*Evaluator).value)
	case Number:
		return convert(c.number(e), formatNumber)
	case Boolean:
		return convert(c.boolean(e), func(holds bool) []byte {
			if holds {
				return trueText
			}
			return falseText
		})
	default:
	}
	switch e := e.(type) {
	case *literal:
		return always([]byte(e.text))
	case *part:
		return func(v *Evaluator, _ focus) []byte { return v.parts[e.index].First }
	}
	return once(c, e, bytes.Clone, func(c compiler) function[[]byte] { return c.stringCall(e.(*call)) })
}

// ofFirst is empty if there is no node.
func ofFirst(nodes function[[]ref], of func(*Evaluator, ref) []byte) function[[]byte] {
	return func(v *Evaluator, at focus) []byte {
		if all := nodes(v, at); len(all) > 0 {
			return of(v, all[0])
		}
		return nil
	}
}

func formatNumber(n float64) []byte {
	switch {
	case n == 0:
		return []byte("0")
	case math.IsInf(n, 1):
		return []byte("Infinity")
	case math.IsInf(n, -1):
		return []byte("-Infinity")
	}
	return strconv.AppendFloat(nil, n, 'f', -1, 64)
}

var arithmetic = map[string]func(a, b float64) float64{
	"+":   func(a, b float64) float64 { return a + b },
	"-":   func(a, b float64) float64 { return a - b },
	"*":   func(a, b float64) float64 { return a * b },
	"div": func(a, b float64) float64 { return a / b },
	"mod": math.Mod,
}

func (c compiler) number(e expr) function[float64] {
	if t := typeOf(e); t == Boolean {
		return convert(c.boolean(e), func(holds bool) float64 { return float64(truth(holds)) })
	} else if t != Number {
		return convert(c.string(e), value.Number)
	}
	return once(c, e, same, func(c compiler) function[float64] {
		switch e := e.(type) {
		case *numeral:
			return always(e.value)
		case *part:
			return func(v *Evaluator, _ focus) float64 { return v.parts[e.index].Total }
		case *operation:
			if e.left == nil {
				return convert(c.number(e.right), func(n float64) float64 { return -n })
			}
			return combine(c.number(e.left), c.number(e.right), arithmetic[e.operator])
		}
		return c.numberCall(e.(*call))
	})
}

func (c compiler) boolean(e expr) function[bool] {
	switch typeOf(e) {
	case Nodes:
		return convert(c.nodes(e), func(nodes []ref) bool { return len(nodes) > 0 })
	case Number:
		return convert(c.number(e), func(n float64) bool { return n != 0 && !math.IsNaN(n) })
	case String:
		return convert(c.string(e), func(text []byte) bool { return len(text) > 0 })
	default:
	}
	return once(c, e, same, func(c compiler) function[bool] {
		switch e := e.(type) {
		case *evaluated:
			return c.boolean(e.condition)
		case *part:
			return func(v *Evaluator, _ focus) bool { return v.parts[e.index].Total > 0 }
		case *lookup:
			return c.anyString(e.subject, e.set.Whole)
		case *operation:
			if e.operator != "and" && e.operator != "or" {
				return c.comparison(e)
			}
			left, right, decisive := c.boolean(e.left), c.boolean(e.right), e.operator == "or"
			return func(v *Evaluator, at focus) bool {
				if left(v, at) == decisive {
					return decisive
				}
				return right(v, at)
			}
		}
		return c.booleanCall(e.(*call))
	})
}
