package xpath

import (
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/held"
)

// A projection works out which nodes an expression may look at, so that only those are held. It is an abstract
// interpretation: it runs the expression on needs, each of which stands for the nodes at the end of a path,
// and adds the needs that it comes to. It may ask for too much, but never for too little.
type projection struct {
	held.Needs
	query *constraint.Query

	// It first follows the path to the context node, and then the expression.
	inExpression bool
	contextPaths needSet // stand for the context node, as seen from the document
}

// A needSet stands for the nodes of all its needs.
type needSet = []*held.Need

var (
	anyElement   = constraint.NameTest{Kinds: constraint.Element}
	anyChild     = constraint.NameTest{Kinds: constraint.Child}
	anyAttribute = constraint.NameTest{Kinds: constraint.Attribute}

	// Namespace nodes are not held, but a need for them keeps their elements.
	namespaceNodes = constraint.NameTest{Kinds: constraint.Attribute, Name: constraint.Name{Local: "xmlns"}, ByLocal: true}
)

// findNeeds returns what e may look at, from the nodes that context selects; nil stands for any.
func findNeeds(q *constraint.Query, e, context expr) held.Needs {
	p := projection{query: q, Needs: held.Needs{Context: &held.Need{}, Document: &held.Need{}}}
	if context == nil {
		p.contextPaths = p.everywhere()
	} else {
		p.contextPaths = p.nodes(context, needSet{p.Document})
	}
	p.inExpression = true
	p.use(e, String, needSet{p.Context})
	p.Document.Prune()
	return p.Needs
}

// everywhere returns needs for all nodes of the document.
func (p *projection) everywhere() needSet {
	descendants := p.Document.Follow(anyChild, true, p.inExpression)
	return needSet{p.Document, descendants, descendants.Follow(anyAttribute, false, p.inExpression)}
}

// use adds what is needed to evaluate e at some nodes, and to convert it to a type.
func (p *projection) use(e expr, as Type, at needSet) {
	if typeOf(e) == Nodes {
		readsValues := as != Nodes && as != Boolean
		for _, need := range p.nodes(e, at) {
			need.Value = need.Value || readsValues
		}
		return
	}
	if sum := asCall(e, "sum", sumOfDoubles); sum != nil {
		p.use(sum.args[0], Number, at) // It takes nodes, but reads their values.
		return
	}
	for i, operand := range operands(e) {
		p.use(operand, operandType(e, i), at)
	}
	if asCall(e, "namespace-uri") != nil {
		p.Scopes = true
	}
}

// nodes returns the needs for the nodes that e selects from some others.
func (p *projection) nodes(e expr, at needSet) needSet {
	switch e := e.(type) {
	case *path:
		if e.absolute {
			at = needSet{p.Document}
		} else if e.start != nil {
			at = p.nodes(e.start, at)
		}
		for _, s := range mergeDescendantSteps(e.steps) {
			at = p.step(s, at)
			p.usePredicates(s.predicates, at)
		}
		return at
	case *filter:
		at = p.nodes(e.nodes, at)
		p.usePredicates(e.predicates, at)
		return at
	case *operation:
		return p.union(p.nodes(e.left, at), p.nodes(e.right, at))
	}
	id := e.(*call)
	p.use(id.args[0], String, at)
	return p.parents(p.nodes(id.args[1], at), anyElement)
}

// usePredicates ignores those on the path to the context node, which the automaton decides.
func (p *projection) usePredicates(predicates []expr, at needSet) {
	if !p.inExpression {
		return
	}
	for _, predicate := range predicates {
		p.use(predicate, Boolean, at)
	}
}

// maxNeeds bounds a set of needs, which could otherwise multiply with each step. A larger set is replaced by
// the whole document.
const maxNeeds = 64

func (p *projection) union(sets ...needSet) (all needSet) {
	for _, need := range slices.Concat(sets...) {
		if len(all) == maxNeeds {
			return p.everywhere()
		}
		if !slices.Contains(all, need) {
			all = append(all, need)
		}
	}
	return all
}

// below returns the needs for the children or attributes that pass a test, or if deep is set the descendants.
func (p *projection) below(at needSet, test constraint.NameTest, deep bool) (next needSet) {
	for _, need := range at {
		if mayHaveContent := need.Parent == nil || need.Test.Kinds&constraint.Element != 0; mayHaveContent {
			next = append(next, need.Follow(test, deep, p.inExpression))
		}
	}
	return next
}

// withContextPaths adds to a set that has the context node the needs by which the document leads there, since
// only those know what is above it.
func (p *projection) withContextPaths(at needSet) needSet {
	if slices.Contains(at, p.Context) {
		return slices.Concat(at, p.contextPaths)
	}
	return at
}

// appendSkipped appends, for a need that is any number of levels below its parent, a need for the elements
// between the two that pass a test.
func appendSkipped(set needSet, need *held.Need, test constraint.NameTest) needSet {
	if !need.Deep {
		return set
	}
	test.Kinds &= constraint.Element
	return append(set, need.Parent.Follow(test, true, need.Kept))
}

// parents returns needs for at least the parents that pass a test.
func (p *projection) parents(at needSet, test constraint.NameTest) (next needSet) {
	for _, need := range p.withContextPaths(at) {
		if need.Parent != nil {
			next = append(next, need.Parent)
			next = appendSkipped(next, need, test)
		}
	}
	return p.union(next)
}

// ancestors returns needs for at least the ancestors that pass a test.
func (p *projection) ancestors(at needSet, test constraint.NameTest) (next needSet) {
	for _, need := range p.withContextPaths(at) {
		for ; need.Parent != nil; need = need.Parent {
			if isRoot := need.Parent.Parent == nil; isRoot || mayOverlap(need.Parent.Test.NameTest, test) {
				next = append(next, need.Parent)
			}
			next = appendSkipped(next, need, test)
		}
		if need == p.Context {
			next = append(next, p.ancestors(p.contextPaths, test)...)
		}
	}
	return p.union(next)
}

// mayOverlap reports whether some name could pass both tests.
func mayOverlap(a, b constraint.NameTest) bool { return !a.ByLocal || !b.ByLocal || a.Local == b.Local }

// step is nodes for one step, without its predicates.
func (p *projection) step(s step, at needSet) needSet {
	if s.group != nil {
		return p.group(s, at)
	}
	test := s.nameTest(p.query)
	if test.ByURI || s.axis == "namespace" {
		p.Scopes = true
	}
	next := at
	switch s.axis {
	case "child", "attribute", "descendant":
		next = p.below(at, test, s.axis == "descendant")
	case "descendant-or-self":
		descendant := test
		descendant.Kinds &= constraint.Child
		next = p.union(at, p.below(at, descendant, true))
	case "parent":
		next = p.parents(at, test)
	case "ancestor":
		next = p.ancestors(at, test)
	case "ancestor-or-self":
		next = p.union(at, p.ancestors(at, test))
	case "following-sibling", "preceding-sibling":
		next = p.below(p.parents(at, anyElement), test, false)
	case "following", "preceding":
		next = p.below(needSet{p.Document}, test, true)
	case "namespace":
		next = p.below(at, namespaceNodes, false)
	}
	if test.Kinds&constraint.Document == 0 {
		next = slices.DeleteFunc(slices.Clone(next), func(need *held.Need) bool { return need == p.Document })
	}
	return next
}

// group is step for one in parentheses. A repeated group is run once, from all nodes that any round could
// start at.
func (p *projection) group(s step, at needSet) needSet {
	switch {
	case s.repeat == "":
		return p.nodes(s.group, at)
	case staysInSubtree(s.group):
		at = p.union(at, p.below(at, anyChild, true))
		at = p.union(at, p.below(at, anyAttribute, false))
	default:
		at = p.everywhere()
	}
	return p.union(at, p.nodes(s.group, at))
}
