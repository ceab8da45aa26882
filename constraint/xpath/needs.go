package xpath

import (
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/held"
)

// A survey runs an expression on paths instead of nodes, to learn what it may look at.
type survey struct {
	*source
	held.Needs
	outer needs // stand for the context node, as seen from the document
	kept  bool  // it has got to the context node
}

type needs = []*held.Need

var (
	anyElement   = constraint.NameTest{Kinds: constraint.Element}
	anyChild     = constraint.NameTest{Kinds: constraint.Child}
	anyAttribute = constraint.NameTest{Kinds: constraint.Attribute}
)

func (s *source) needs(e, context expr) held.Needs {
	v := survey{source: s, Needs: held.Needs{Context: &held.Need{}, Document: &held.Need{}}}
	if context == nil {
		v.outer = v.anywhere()
	} else {
		v.outer = v.nodes(context, needs{v.Document})
	}
	v.kept = true
	v.use(e, String, needs{v.Context})
	v.Document.Prune()
	return v.Needs
}

func (v *survey) anywhere() needs {
	below := v.Document.Follow(anyChild, true, v.kept)
	return needs{v.Document, below, below.Follow(anyAttribute, false, v.kept)}
}

// use takes e as a value of some type.
func (v *survey) use(e expr, as Type, at needs) {
	if typeOf(e) == Nodes {
		for _, n := range v.nodes(e, at) {
			n.Value = n.Value || as != Nodes && as != Boolean
		}
		return
	}
	c, _ := e.(*call)
	for i, operand := range operands(e) {
		if as = operandType(e, i); c != nil && c.name == "sum" {
			as = Number
		}
		v.use(operand, as, at)
	}
	v.Scopes = v.Scopes || c != nil && c.name == "namespace-uri"
}

func (v *survey) nodes(e expr, at needs) needs {
	switch e := e.(type) {
	case *path:
		if e.absolute {
			at = needs{v.Document}
		} else if e.start != nil {
			at = v.nodes(e.start, at)
		}
		for _, s := range merged(e.steps) {
			at = v.filter(v.step(s, at), s.predicates)
		}
		return at
	case *filter:
		return v.filter(v.nodes(e.nodes, at), e.predicates)
	case *operation:
		return v.union(v.nodes(e.left, at), v.nodes(e.right, at))
	}
	id := e.(*call)
	v.use(id.args[0], String, at)
	return v.parents(v.nodes(id.args[1], at))
}

func (v *survey) filter(at needs, predicates []expr) needs {
	for i := 0; v.kept && i < len(predicates); i++ {
		v.use(predicates[i], Boolean, at)
	}
	return at
}

// union gives up on detail where the paths would multiply.
func (v *survey) union(lists ...needs) (all needs) {
	const most = 64
	for _, n := range slices.Concat(lists...) {
		if len(all) == most {
			return v.anywhere()
		} else if !slices.Contains(all, n) {
			all = append(all, n)
		}
	}
	return all
}

func (v *survey) below(at needs, test constraint.NameTest, deep bool) (next needs) {
	for _, n := range at {
		if n.Parent == nil || n.Test.Kinds&constraint.Element != 0 {
			next = append(next, n.Follow(test, deep, v.kept))
		}
	}
	return next
}

func (v *survey) parents(at needs) needs { return v.above(at, anyElement, false) }

// above takes for a step over any number of levels the elements on the way that pass test.
func (v *survey) above(at needs, test constraint.NameTest, allTheWay bool) (next needs) {
	test.Kinds &= constraint.Element
	if slices.Contains(at, v.Context) {
		at = slices.Concat(at, v.outer)
	}
	for _, n := range at {
		for ; n.Parent != nil; n = n.Parent {
			if !allTheWay || n.Parent.Parent == nil || mayOverlap(n.Parent.Test.NameTest, test) {
				next = append(next, n.Parent)
			}
			if n.Deep {
				next = append(next, n.Parent.Follow(test, true, n.Kept))
			}
			if !allTheWay {
				break
			}
		}
		if n == v.Context && allTheWay {
			next = append(next, v.above(v.outer, test, true)...)
		}
	}
	return v.union(next)
}

func mayOverlap(a, b constraint.NameTest) bool { return !a.ByLocal || !b.ByLocal || a.Local == b.Local }

func (v *survey) step(s step, at needs) needs {
	if s.group != nil {
		switch {
		case s.repeat == "":
			return v.nodes(s.group, at)
		case looksDown(s.group):
			at = v.union(at, v.below(at, anyChild, true))
			at = v.union(at, v.below(at, anyAttribute, false))
		default:
			at = v.anywhere()
		}
		return v.union(at, v.nodes(s.group, at))
	}
	test := v.nameTest(s)
	v.Scopes = v.Scopes || test.ByURI || s.axis == "namespace"
	child := test
	child.Kinds &= constraint.Child
	next := at
	switch s.axis {
	case "child", "attribute", "descendant":
		next = v.below(at, test, s.axis == "descendant")
	case "descendant-or-self":
		next = v.union(at, v.below(at, child, true))
	case "parent":
		next = v.above(at, test, false)
	case "ancestor":
		next = v.above(at, test, true)
	case "ancestor-or-self":
		next = v.union(at, v.above(at, test, true))
	case "following-sibling", "preceding-sibling":
		next = v.below(v.parents(at), test, false)
	case "following", "preceding":
		next = v.below(needs{v.Document}, test, true)
	case "namespace":
		next = v.below(at, constraint.NameTest{Kinds: constraint.Attribute, Name: constraint.Name{Local: "xmlns"}, ByLocal: true}, false)
	}
	if test.Kinds&constraint.Document == 0 {
		next = slices.DeleteFunc(slices.Clone(next), func(n *held.Need) bool { return n == v.Document })
	}
	return next
}
