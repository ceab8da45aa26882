package xpath

import (
	"math"
	"strings"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/value"
)

func truth(holds bool) formula {
	if holds {
		return constraint.True
	}
	return constraint.False
}

func (l *lowering) predicate(e expr, at position) formula {
	if typeOf(e) != numberType {
		return l.condition(e, at)
	}
	wanted, ok := ordinalOf(e)
	if !ok {
		l.refuseExpr(e)
	}
	return l.compareOrdinals(ordinal{function: "position"}, value.NumberEquals, wanted, at)
}

// condition lowers boolean(e).
func (l *lowering) condition(e expr, at position) formula {
	if c, ok := constantOf(e); ok {
		return truth(c.isTrue())
	}
	switch typeOf(e) {
	case nodesType:
		return l.some(e, constraint.True, l.text(e))
	case stringType:
		return l.Not(l.test(l.scalar(e), value.Test{Op: value.Equals}, l.text(e)))
	case booleanType:
		if c, ok := e.(*call); ok {
			return l.function(c, at)
		}
		if o, ok := e.(*operation); ok {
			return l.operation(o, at)
		}
	default:
		if c, ok := e.(*call); ok && c.name == "count" {
			return l.compareTotal(c, value.Greater, 0)
		}
	}
	l.refuseExpr(e)
	return constraint.False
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
	if op == value.NumberEquals && c.isString && typeOf(other) != numberType {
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
	if !ok || typeOf(nodes) != nodesType {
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
	if typeOf(e.left) == booleanType || typeOf(e.right) == booleanType {
		if op != value.NumberEquals {
			l.refuse(e.at, "the operator "+e.operator+" on a Boolean value")
		}
		a, b := l.condition(e.left, at), l.condition(e.right, at)
		return l.Or(l.And(a, b), l.And(l.Not(a), l.Not(b)))
	}
	a, okA := ordinalOf(e.left)
	b, okB := ordinalOf(e.right)
	if okA && okB && a.function+b.function != "" {
		return l.compareOrdinals(a, op, b, at)
	}
	other, test, ok := againstConstant(e)
	if !ok {
		l.refuseComparison(e.at, e.left, e.right)
	}
	switch c, _ := other.(*call); {
	case c != nil && c.name == "number":
		return l.test(l.argument(c), test, l.text(e))
	case c != nil && c.name == "count":
		return l.compareTotal(c, test.Op, test.Number)
	}
	return l.test(l.scalar(other), test, l.text(e))
}

// refuseComparison names an operand that is unsupported in itself, if there is one.
func (l *lowering) refuseComparison(at int, operands ...expr) {
	for _, operand := range operands {
		if c, ok := operand.(*call); ok && c.name == "count" {
			continue
		}
		if _, ok := ordinalOf(operand); !ok {
			l.scalar(operand)
		}
	}
	l.refuse(at, "a comparison between two values from the document")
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
	ops, ok := stringFunctions[e.name]
	if !ok {
		l.refuseExpr(e)
	}
	for i, op := range ops {
		if c, ok := constantOf(e.args[1-i]); ok {
			return l.test(l.scalar(e.args[i]), value.Test{Op: op, Text: c.text}, l.text(e))
		}
	}
	l.refuseComparison(e.from, e.args...)
	return constraint.False
}

func (l *lowering) regexp(e *call) value.Test {
	texts := make([]string, 2)
	for i, arg := range e.args[1:] {
		c, ok := constantOf(arg)
		if !ok {
			l.refuse(arg.place().from, "matches() with an expression or flags that are not constant")
		}
		texts[i] = c.text
	}
	test := value.Test{Op: value.Matches, Text: texts[0]}
	if flags := texts[1]; strings.Trim(flags, "ims") != "" {
		l.refuse(e.args[2].place().from, "flags for matches() other than i, m and s")
	} else if flags != "" {
		test.Text = "(?" + flags + ")" + test.Text
	}
	if _, err := test.NewMatcher(); err != nil {
		panic(constraint.Errorf(constraint.BadSyntax, l.source, e.args[1].place().from, "%v", err))
	}
	return test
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
	if typeOf(e) == nodesType {
		return scalar{nodes: e}
	}
	if c, ok := e.(*call); ok {
		switch c.name {
		case "string":
			return l.argument(c)
		case "normalize-space":
			s := l.argument(c)
			s.collapse = true
			return s
		case "name", "local-name":
			s := scalar{subject: constraint.QualifiedName}
			if c.name == "local-name" {
				s.subject = constraint.LocalName
			}
			if len(c.args) > 0 {
				s.nodes = c.args[0]
			}
			return s
		}
	}
	l.refuseExpr(e)
	return scalar{}
}

// argument returns the one argument of c, which defaults to the context node.
func (l *lowering) argument(c *call) scalar {
	if len(c.args) == 0 {
		return scalar{}
	}
	return l.scalar(c.args[0])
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
		return l.Name(constraint.NameTest{Kinds: named, Name: constraint.Name{Local: t.Text}, ByLocal: true})
	}
	return l.Name(constraint.NameTest{Kinds: named, Name: constraint.SplitName(t.Text), ByPrefix: true, ByLocal: true})
}
