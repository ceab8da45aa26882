package xpath

import (
	"slices"

	"github.com/pfgrep/pfgrep/constraint/lex"
	"github.com/pfgrep/pfgrep/constraint/value"
)

// An expr is a node of the syntax tree of XPath 1.0.
type expr interface{ place() span }

// A span is a range of bytes in the pattern. It is empty for what is not written there.
type span struct{ from, to int }

func (s span) place() span { return s }

type (
	// An operation is a binary operator, or "-" with a nil left operand.
	operation struct {
		span
		operator    string
		at          int // of the operator
		left, right expr
	}
	literal struct {
		span
		text string
	}
	numeral struct {
		span
		value float64
	}
	// A call has the arguments that are implied too.
	call struct {
		span
		name string
		args []expr
	}
	// A filter is an expression other than a step, with predicates.
	filter struct {
		span
		nodes      expr
		predicates []expr
	}
	// A path starts at the document node, at the nodes of start, or else at the context node.
	path struct {
		span
		absolute bool
		start    expr
		steps    []step
	}
	// A setVariable only lasts until the parser has made a lookup of it.
	setVariable struct {
		span
		set *value.Set
	}
	// A lookup is subject = $set.
	lookup struct {
		span
		subject expr
		set     *value.Set
	}
	// An evaluated condition is answered for the automaton, by a test or from a counter.
	evaluated struct {
		span
		condition expr
		test      *Test
		positions *Program
	}
	// A part stands for a [Summary].
	part struct {
		span
		result Type
		index  int
	}
)

type step struct {
	span
	axis       string
	nodeType   string       // "node", "text" and so on; empty if the step tests a name
	name       lex.Wildcard // for a processing instruction, Local is its target if given
	predicates []expr

	// A step in parentheses has these in place of an axis and a test.
	group  expr
	repeat string // "*", "+" or empty
}

var (
	anyDescendantOrSelf = step{axis: "descendant-or-self", nodeType: "node"}
	anyName             = lex.Wildcard{Prefix: "*", Local: "*"}
	ownAttributes       = &path{steps: []step{{axis: "attribute", name: anyName}}}
	everyElement        = &path{absolute: true, steps: []step{{axis: "descendant", name: anyName}}}
)

// merged makes one step of each // and the child step after it, where that gives the same nodes.
func merged(steps []step) (shorter []step) {
	for _, s := range steps {
		if n := len(shorter) - 1; n >= 0 && s.axis == "child" && shorter[n].isAnyDescendantOrSelf() && !slices.ContainsFunc(s.predicates, positional) {
			s.axis, shorter = "descendant", shorter[:n]
		}
		shorter = append(shorter, s)
	}
	return shorter
}

func (s step) isAnyDescendantOrSelf() bool {
	return s.axis == anyDescendantOrSelf.axis && s.nodeType == "node" && s.predicates == nil
}

func booleanOf(e expr) *call { return &call{e.place(), "boolean", []expr{e}} }

// asCondition spells out a predicate that is a number.
func asCondition(predicate expr) expr {
	if typeOf(predicate) != Number {
		return predicate
	}
	return &operation{predicate.place(), "=", predicate.place().from, &call{name: "position"}, predicate}
}

// A Type is a type of value.
type Type uint8

// XPath's four types.
const (
	Nodes Type = iota
	Boolean
	Number
	String
	setType
)

func typeOf(e expr) Type {
	switch e := e.(type) {
	case *operation:
		if e.operator == "|" {
			return Nodes
		} else if arithmetic[e.operator] != nil {
			return Number
		}
	case *literal:
		return String
	case *numeral:
		return Number
	case *call:
		return functions[e.name].result
	case *filter, *path:
		return Nodes
	case *setVariable:
		return setType
	case *part:
		return e.result
	}
	return Boolean
}

// operands lists the expressions directly inside e that have its context.
func operands(e expr) []expr {
	switch e := e.(type) {
	case *operation:
		if e.left == nil {
			return []expr{e.right}
		}
		return []expr{e.left, e.right}
	case *call:
		return e.args
	case *filter:
		return []expr{e.nodes}
	case *lookup:
		return []expr{e.subject}
	case *evaluated:
		return []expr{e.condition}
	case *path:
		if e.start != nil {
			return []expr{e.start}
		}
	}
	return nil
}

// operandType returns the type to which a value converts its ith operand.
func operandType(e expr, i int) Type {
	switch e := e.(type) {
	case *call:
		return functions[e.name].arg(i)
	case *operation:
		if typeOf(e) == Number {
			return Number
		} else if connected(e) != nil || typeOf(e.left) == Boolean && typeOf(e.right) == Nodes || typeOf(e.right) == Boolean && typeOf(e.left) == Nodes {
			return Boolean
		}
	}
	return anyType
}

// anyPart reports whether e or an expression inside it passes a test. It does not look
// into what is evaluated.
func anyPart(e expr, test func(expr) bool) bool {
	inside := func(e expr) bool { return anyPart(e, test) }
	if e == nil || test(e) {
		return e != nil
	}
	switch e := e.(type) {
	case *evaluated:
		return false
	case *filter:
		return inside(e.nodes) || slices.ContainsFunc(e.predicates, inside)
	case *path:
		return inside(e.start) || slices.ContainsFunc(e.steps, func(s step) bool { return inside(s.group) || slices.ContainsFunc(s.predicates, inside) })
	}
	return slices.ContainsFunc(operands(e), inside)
}

func anyStep(e expr, test func(step) bool) bool {
	return anyPart(e, func(e expr) bool {
		p, ok := e.(*path)
		return ok && slices.ContainsFunc(p.steps, test)
	})
}

func is[T expr](e expr) bool {
	_, ok := e.(T)
	return ok
}

func readsNodes(e expr) bool {
	return anyPart(e, func(e expr) bool { return is[*path](e) || is[*part](e) || is[*evaluated](e) })
}

// leaves reports whether e may take an axis that is not among some.
func leaves(e expr, axes ...string) bool {
	return anyStep(e, func(s step) bool { return s.group == nil && !slices.Contains(axes, s.axis) }) ||
		anyPart(e, func(e expr) bool { return is[*path](e) && e.(*path).absolute })
}

// looksAround reports whether e may go up or to the left.
func looksAround(e expr) bool {
	return leaves(e, "attribute", "child", "descendant", "descendant-or-self", "following-sibling", "self")
}

func looksDown(e expr) bool {
	return !leaves(e, "attribute", "child", "descendant", "descendant-or-self", "self")
}

// looksInside reports whether a condition that looks down may need more than a start tag.
func looksInside(e expr) bool {
	if c, ok := e.(*call); ok && (c.name == "name" || c.name == "local-name") && c.args[0] == contextNode {
		return false
	} else if p, ok := e.(*path); ok {
		return p.start != nil || len(p.steps) != 1 || p.steps[0].axis != "attribute"
	}
	return slices.ContainsFunc(operands(e), looksInside)
}

// positional reports whether a predicate depends on the node's position.
func positional(predicate expr) bool {
	return typeOf(predicate) == Number || mentionsPosition(predicate)
}

func mentionsPosition(e expr) bool { return mentions(e, "position") || mentions(e, "last") }

// mentions reports whether e calls a function in its own context.
func mentions(e expr, function string) bool {
	switch e := e.(type) {
	case *call:
		if e.name == function {
			return true
		}
	case *evaluated:
		return e.positions != nil && function == "position"
	}
	return slices.ContainsFunc(operands(e), func(e expr) bool { return mentions(e, function) })
}
