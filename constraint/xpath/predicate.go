package xpath

import (
	"math"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/value"
)

func truth(holds bool) formula {
	if holds {
		return constraint.True
	}
	return constraint.False
}

// predicate, like all that it calls, takes only what a [planner] has let pass.
func (l *lowering) predicate(e expr, at position) formula { return l.condition(asCondition(e), at) }

// condition lowers boolean(e).
func (l *lowering) condition(e expr, at position) formula {
	if c, ok := constantOf(e); ok {
		return truth(c.isTrue())
	}
	switch typeOf(e) {
	case Nodes:
		return l.some(e, constraint.True, l.text(e))
	case String:
		return l.Not(l.test(l.scalar(e), value.Test{Op: value.Equals}, l.text(e)))
	case Number:
		return l.compareTotal(e.(*call), value.Greater, 0)
	default:
	}
	switch e := e.(type) {
	case *evaluated:
		return l.evaluated(e, at)
	case *operation:
		return l.operation(e, at)
	case *lookup:
		test := value.Test{Op: value.In, Set: e.set}
		if typeOf(e.subject) == Nodes {
			return l.some(e.subject, l.ownTest(scalar{}, test), l.text(e))
		}
		return l.test(l.scalar(e.subject), test, l.text(e))
	}
	return l.function(e.(*call), at)
}

func (l *lowering) operation(e *operation, at position) formula {
	switch e.operator {
	case "and":
		return l.And(l.condition(e.left, at), l.condition(e.right, at))
	case "or":
		return l.disjunction(e, at)
	}
	if nodes, goal, ok := l.nodeComparison(e); ok {
		return l.some(nodes, goal, l.text(e))
	}
	holds := l.valueComparison(e, at)
	if e.operator == "!=" {
		return l.Not(holds)
	}
	return holds
}

// disjunction lowers id=1 or id=2 as id[.=1 or .=2], so that a long list of
// values costs one variable rather than one for each.
func (l *lowering) disjunction(e *operation, at position) formula {
	var ways []formula
	var paths []expr
	goals := map[string][]formula{}
	var collect func(operand expr)
	collect = func(operand expr) {
		o, isOperation := operand.(*operation)
		if isOperation && o.operator == "or" {
			collect(o.left)
			collect(o.right)
			return
		}
		nodes, goal, ok := l.nodeComparison(o)
		if !ok {
			ways = append(ways, l.condition(operand, at))
			return
		}
		if goals[l.text(nodes)] == nil {
			paths = append(paths, nodes)
		}
		goals[l.text(nodes)] = append(goals[l.text(nodes)], goal)
	}
	collect(e)
	for _, nodes := range paths {
		ways = append(ways, l.some(nodes, l.Or(goals[l.text(nodes)]...), l.text(e)))
	}
	return l.Or(ways...)
}

var relations = map[string]value.Op{
	"=": value.NumberEquals, "!=": value.NumberEquals,
	"<": value.Less, "<=": value.LessOrEqual, ">": value.Greater, ">=": value.GreaterOrEqual,
}

// mirror returns the relation for swapped operands.
func mirror(op value.Op) value.Op {
	switch op {
	case value.Less, value.LessOrEqual:
		return op + value.Greater - value.Less
	case value.Greater, value.GreaterOrEqual:
		return op - value.Greater + value.Less
	default:
		return op
	}
}

// againstConstant reads a comparison with a constant as a test on the other
// side. It treats != as =.
func againstConstant(e *operation) (expr, value.Test, bool) {
	op, isComparison := relations[e.operator]
	if !isComparison {
		return nil, value.Test{}, false
	}
	other := e.left
	c, ok := constantOf(e.right)
	if !ok {
		other, op = e.right, mirror(op)
		c, ok = constantOf(e.left)
	}
	if op == value.NumberEquals && c.isString && typeOf(other) != Number {
		return other, value.Test{Op: value.Equals, Text: c.text}, ok
	}
	return other, value.Test{Op: op, Number: c.number}, ok
}

// nodeComparison reads e, which may be nil, as: one of these nodes satisfies goal.
func (l *lowering) nodeComparison(e *operation) (nodes expr, goal formula, ok bool) {
	if e == nil {
		return nil, 0, false
	}
	nodes, test, ok := againstConstant(e)
	if !ok || typeOf(nodes) != Nodes {
		return nil, 0, false
	}
	goal = l.ownTest(scalar{}, test)
	if e.operator == "!=" {
		goal = l.Not(goal)
	}
	return nodes, goal, true
}

// valueComparison lowers a comparison that is not about each of some nodes. It
// treats != as =.
func (l *lowering) valueComparison(e *operation, at position) formula {
	op := relations[e.operator]
	if typeOf(e.left) == Boolean || typeOf(e.right) == Boolean {
		a, b := l.condition(e.left, at), l.condition(e.right, at)
		return l.Or(l.And(a, b), l.And(l.Not(a), l.Not(b)))
	}
	a, okA := ordinalOf(e.left)
	b, okB := ordinalOf(e.right)
	if okA && okB && a.function+b.function != "" {
		return l.compareOrdinals(a, op, b, at)
	}
	other, test, _ := againstConstant(e)
	switch c, _ := other.(*call); {
	case c != nil && c.name == "number":
		return l.test(l.scalar(c.args[0]), test, l.text(e))
	case c != nil && c.name == "count":
		return l.compareTotal(c, test.Op, test.Number)
	}
	return l.test(l.scalar(other), test, l.text(e))
}

// The relations for a constant as second argument, and as first.
var stringFunctions = map[string][2]value.Op{
	"contains":    {value.Contains, value.ContainedIn},
	"starts-with": {value.StartsWith, value.PrefixOf},
	"ends-with":   {value.EndsWith, value.SuffixOf},
}

func (l *lowering) function(e *call, at position) formula {
	switch e.name {
	case "true", "false":
		return truth(e.name == "true")
	case "boolean":
		return l.condition(e.args[0], at)
	case "not":
		return l.Not(l.condition(e.args[0], at))
	case "matches":
		return l.test(l.scalar(e.args[0]), l.regexp(e), l.text(e))
	}
	ops := stringFunctions[e.name]
	if c, ok := constantOf(e.args[1]); ok {
		return l.test(l.scalar(e.args[0]), value.Test{Op: ops[0], Text: c.text}, l.text(e))
	}
	c, _ := constantOf(e.args[0])
	return l.test(l.scalar(e.args[1]), value.Test{Op: ops[1], Text: c.text}, l.text(e))
}

func (l *lowering) regexp(e *call) value.Test {
	var texts [2]constant
	for i, arg := range e.args[1:] {
		texts[i], _ = constantOf(arg)
	}
	return value.Test{Op: value.Matches, Text: l.regexpText(e.args[1], texts[0].text, texts[1].text)}
}

// A scalar is a string: a constant, or taken from the context node or from the
// first of some nodes.
type scalar struct {
	nodes    expr // nil for the context node
	constant *constant
	subject  constraint.Subject
	collapse bool
}

func (l *lowering) scalar(e expr) scalar {
	if c, ok := constantOf(e); ok {
		return scalar{constant: &c}
	}
	if e == contextNode {
		return scalar{}
	} else if typeOf(e) == Nodes {
		return scalar{nodes: e}
	}
	c := e.(*call)
	s := l.scalar(c.args[0])
	switch c.name {
	case "normalize-space":
		s.collapse = true
	case "name":
		s.subject = constraint.QualifiedName
	case "local-name":
		s.subject = constraint.LocalName
	}
	return s
}

func (l *lowering) test(s scalar, t value.Test, label string) formula {
	t.Collapse = s.collapse
	holdsFor := func(text string) bool {
		m, err := t.NewMatcher()
		return err == nil && m.Whole([]byte(text))
	}
	switch {
	case s.constant != nil && !s.constant.isString && t.Op >= value.NumberEquals:
		return truth(t.Op.Compare(s.constant.number, t.Number))
	case s.constant != nil:
		return truth(holdsFor(s.constant.text))
	case s.nodes == nil:
		return l.ownTest(s, t)
	case holdsFor(""): // which is also what no node at all gives
		return l.Not(l.first(s.nodes, l.Not(l.ownTest(s, t)), label))
	}
	return l.first(s.nodes, l.ownTest(s, t), label)
}

// ownTest applies t to the value or name of the node itself.
func (l *lowering) ownTest(s scalar, t value.Test) formula {
	const named = constraint.Element | constraint.Attribute | constraint.Instruction
	switch {
	case math.IsNaN(t.Number):
		return constraint.False
	case t.Text == "" && (t.Op == value.Contains || t.Op == value.StartsWith || t.Op == value.EndsWith):
		return constraint.True
	case s.subject == constraint.StringValue || t.Op != value.Equals:
		return l.Test(constraint.Test{Subject: s.subject, Value: t})
	case t.Text == "":
		return l.Not(l.Name(constraint.NameTest{Kinds: named}))
	case s.subject == constraint.LocalName:
		return l.Name(l.Fit(constraint.NameTest{Kinds: named, Name: constraint.Name{Local: t.Text}, ByLocal: true}))
	}
	return l.Name(l.Fit(constraint.NameTest{Kinds: named, Name: constraint.SplitName(t.Text), ByPrefix: true, ByLocal: true}))
}
