package xpath

import (
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/lex"
	"github.com/pfgrep/pfgrep/constraint/value"
)

// An expr is a node of the syntax tree of XPath 1.0. One of type Nodes is a path, a filter, the operation |
// or a call of id().
type expr interface{ extent() span }

// A span is a range of bytes in the pattern. It is empty for what is not written there.
type span struct{ from, to int }

func (s span) extent() span    { return s }
func (s span) isWritten() bool { return s.from < s.to }

// The parser makes these expressions.
type (
	// An operation is a binary operator, or "-" with a nil left operand.
	operation struct {
		span
		operator    string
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
	// A call is that of a function. Its arguments include the implied ones, as the . in string().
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
	// A lookup holds if a string, or the value of one of some nodes, passes a test. It is subject = $set,
	// or a comparison with a constant date.
	lookup struct {
		span
		subject expr
		test    value.Test
	}
)

// An evaluated is what the planner puts in place of a condition that the automaton cannot decide. Exactly one
// of test and positions is set.
type evaluated struct {
	span
	condition expr
	test      *Test    // answers it ahead of the automaton
	positions *Program // answers it from the run's count of earlier siblings
}

// A summaryRef is what the splitter puts in place of a path in a [Whole]. It stands for a [Summary].
type summaryRef struct {
	span
	result Type
	index  int // into the parts of the whole
}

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

// These steps and paths are shared by all syntax trees. Some code compares with contextNode and
// documentNode by identity, and so does not take a written . or / for them.
var (
	anyName             = lex.Wildcard{Prefix: "*", Local: "*"}
	anyDescendantOrSelf = step{axis: "descendant-or-self", nodeType: "node"}
	anyParent           = step{axis: "parent", nodeType: "node"}

	documentNode   = &path{absolute: true}
	contextNode    = relativePath(step{axis: "self", nodeType: "node"})
	ownAttributes  = relativePath(step{axis: "attribute", name: anyName})
	everyElement   = absolutePath(step{axis: "descendant", name: anyName})
	everyAttribute = pathFrom(everyElement, ownAttributes.steps...)
	everyNode      = absolutePath(anyDescendantOrSelf, step{group: unionOf(contextNode, ownAttributes)})
)

func relativePath(steps ...step) *path         { return &path{steps: steps} }
func absolutePath(steps ...step) *path         { return &path{absolute: true, steps: steps} }
func pathFrom(start expr, steps ...step) *path { return &path{start: start, steps: steps} }
func unionOf(left, right expr) *operation      { return &operation{operator: "|", left: left, right: right} }
func booleanOf(e expr) *call                   { return &call{e.extent(), "boolean", []expr{e}} }

// asCondition spells out a predicate that is a number n as position() = n.
func asCondition(predicate expr) expr {
	if typeOf(predicate) != Number {
		return predicate
	}
	return &operation{predicate.extent(), "=", &call{name: "position"}, predicate}
}

// isBare reports whether s has the axis and node type of another step, and no predicates.
func (s step) isBare(like step) bool {
	return s.axis == like.axis && s.nodeType == like.nodeType && s.predicates == nil
}

func (s step) isReverse() bool {
	switch s.axis {
	case "ancestor", "ancestor-or-self", "parent", "preceding", "preceding-sibling":
		return true
	}
	return false
}

// mergeDescendantSteps makes one descendant step of each // and the child step after it, where that gives the
// same nodes.
func mergeDescendantSteps(steps []step) (merged []step) {
	for _, s := range steps {
		last := len(merged) - 1
		followsSlashes := last >= 0 && merged[last].isBare(anyDescendantOrSelf)
		if followsSlashes && s.axis == "child" && !slices.ContainsFunc(s.predicates, isPositional) {
			s.axis = "descendant"
			merged = merged[:last]
		}
		merged = append(merged, s)
	}
	return merged
}

const anyKind = constraint.Child | constraint.Attribute | constraint.Document

// nodeTypes has the kinds of node that each node type, such as text(), stands for.
var nodeTypes = map[string]constraint.Kind{
	"node":                   anyKind,
	"text":                   constraint.Text,
	"comment":                constraint.Comment,
	"processing-instruction": constraint.Instruction,
}

// nameTest returns the node test of a step, for the kinds of node on its axis.
func (s step) nameTest(q *constraint.Query) constraint.NameTest {
	principal, onAxis := constraint.Element, anyKind
	switch s.axis {
	case "attribute":
		principal, onAxis = constraint.Attribute, constraint.Attribute
	case "child", "descendant", "following", "preceding", "following-sibling", "preceding-sibling":
		onAxis = constraint.Child
	}
	if s.nodeType == "" {
		return s.name.Test(principal, q)
	}
	return constraint.NameTest{
		Kinds:   nodeTypes[s.nodeType] & onAxis,
		Name:    constraint.Name{Local: s.name.Local},
		ByLocal: s.name.Local != "",
	}
}
