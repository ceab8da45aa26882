package xpath

import (
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/held"
	"github.com/pfgrep/pfgrep/constraint/value"
)

// A Whole is a pattern that gives a value rather than matches.
//
// If it only sums up the nodes of some paths, those are its Parts, and their matches
// have the outputs from zero. Otherwise the one output is the document node, at which
// Program is to be run.
type Whole struct {
	Program *Program
	Parts   []Part
	Streams bool
}

// A Part is a way to sum up nodes.
type Part uint8

// The parts.
const (
	Count Part = iota
	Sum
	Exists
	FirstValue
	FirstName
	FirstLocalName
)

// A Summary is what a [Part] has made of the nodes so far.
type Summary struct {
	Total float64
	First []byte
}

// Add takes the next node, with its string value if the part is [Sum] or [FirstValue].
func (s *Summary) Add(p Part, kind constraint.Kind, name string, text []byte) {
	switch {
	case p == Sum:
		s.Total += value.Number(text)
		return
	case s.Total > 0:
	case p == FirstValue:
		s.First = slices.Clone(text)
	case p == FirstLocalName && kind != constraint.Instruction:
		s.First = []byte(constraint.SplitName(name).Local)
	default:
		s.First = []byte(name)
	}
	s.Total++
}

// Finish is [Evaluator.Run] for a whole whose parts are summed up, or on an empty document.
func (w *Whole) Finish(parts []Summary) (texts [][]byte, err error) {
	defer constraint.Catch(&err)
	e := Evaluator{Tree: &held.Tree{Nodes: []held.Node{{Kind: constraint.Document, Parent: -1, End: 1}}}, parts: parts}
	texts, _ = e.Run(w.Program, 0)
	return texts, nil
}

var namedParts = map[string]Part{"count": Count, "sum": Sum, "name": FirstName, "local-name": FirstLocalName}

// A splitter takes the paths out of a whole.
type splitter struct {
	parts []Part
	paths []expr
	fails bool
}

func (s *splitter) add(p Part, nodes expr, t Type) expr {
	s.parts, s.paths, s.fails = append(s.parts, p), append(s.paths, nodes), s.fails || hasNamespaceNodes(nodes)
	return &part{nodes.place(), t, len(s.parts) - 1}
}

// split returns a copy of e, to be converted to a type, with parts in place of its paths.
func (s *splitter) split(e expr, as Type) expr {
	if typeOf(e) == Nodes {
		if s.fails = s.fails || as == Nodes || as == anyType; as == Boolean {
			return s.add(Exists, e, Boolean)
		}
		return s.add(FirstValue, e, String)
	}
	some := func(nodes, condition expr) expr {
		return s.add(Exists, &filter{nodes.place(), nodes, []expr{condition}}, Boolean)
	}
	switch e := e.(type) {
	case *call:
		if p, ok := namedParts[e.name]; ok {
			return s.add(p, e.args[0], typeOf(e))
		}
		c := &call{span: e.span, name: e.name}
		for i, arg := range e.args {
			c.args = append(c.args, s.split(arg, operandType(e, i)))
		}
		return c
	case *lookup:
		if typeOf(e.subject) == Nodes {
			return some(e.subject, &lookup{e.span, contextNode, e.set})
		}
		return &lookup{e.span, s.split(e.subject, String), e.set}
	case *operation:
		o := *e
		if other, _, ok := againstConstant(e); ok && typeOf(other) == Nodes {
			if other == e.left {
				o.left = contextNode
			} else {
				o.right = contextNode
			}
			return some(other, &o)
		}
		if o.right = s.split(e.right, operandType(e, 1)); e.left != nil {
			o.left = s.split(e.left, operandType(e, 0))
		}
		return &o
	}
	return e
}

// hasNamespaceNodes reports whether e may select some.
func hasNamespaceNodes(e expr) bool {
	switch e := e.(type) {
	case *operation:
		return hasNamespaceNodes(e.left) || hasNamespaceNodes(e.right)
	case *filter:
		return hasNamespaceNodes(e.nodes)
	case *path:
		for _, s := range slices.Backward(e.steps) {
			if s.axis == "namespace" || hasNamespaceNodes(s.group) {
				return true
			}
			if s.group == nil && (s.nodeType != "node" || !slices.Contains([]string{"self", "ancestor-or-self", "descendant-or-self"}, s.axis)) {
				return false
			}
		}
		return hasNamespaceNodes(e.start)
	}
	return false
}
