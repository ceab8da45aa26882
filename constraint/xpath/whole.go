package xpath

import (
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/held"
	"github.com/pfgrep/pfgrep/constraint/value"
)

// A Whole is a pattern that gives a value rather than matches.
//
// If it only sums up the nodes of some paths, then Streams is set. The matches of the path for Parts[i] have
// the output i, and [Whole.Finish] makes the value of their summaries. Otherwise the one output is the
// document node, at which Program is to be run.
type Whole struct {
	Program *Program
	Parts   []Part
	Streams bool
}

// A Part is a way to sum up nodes.
type Part uint8

// The parts.
const (
	Count          Part = iota // the number of nodes
	Sum                        // of their values as numbers
	Exists                     // whether there is a node
	FirstValue                 // the string value of the first node
	FirstName                  // its name as written
	FirstLocalName             // its name without a prefix
	SumOfDoubles               // a [Sum] that reads the values as xs:double() does
)

// IsSum reports whether p adds up the values of all nodes.
func (p Part) IsSum() bool { return p == Sum || p == SumOfDoubles }

// A Summary is what a [Part] has made of the nodes so far.
type Summary struct {
	Total float64 // the sum for a part that is one, and else the number of nodes
	First []byte  // the value or name of the first node
}

// Add takes the next node, with its string value if the part is a sum or [FirstValue].
func (s *Summary) Add(p Part, kind constraint.Kind, name string, text []byte) {
	switch {
	case p == Sum:
		s.Total += value.NumberOn(value.Scientific, text)
		return
	case p == SumOfDoubles:
		s.Total += value.NumberOn(value.Doubles, text)
		return
	case s.Total > 0: // Only the first node gives First.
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
	texts, _ = w.run(parts)
	return texts, nil
}

// Doubts returns those that a call of [Whole.Finish] has had, which must have succeeded. They have no nodes.
func (w *Whole) Doubts(parts []Summary) []Doubt {
	_, doubts := w.run(parts)
	return doubts
}

func (w *Whole) run(parts []Summary) (texts [][]byte, doubts []Doubt) {
	emptyDocument := &held.Tree{Nodes: []held.Node{{Kind: constraint.Document, Parent: -1, End: 1}}}
	ev := Evaluator{Tree: emptyDocument, summaries: parts}
	texts, _ = ev.Run(w.Program, documentRef.index())
	return texts, ev.Doubts
}

// namedParts has the functions on nodes that are parts by themselves.
var namedParts = map[string]Part{
	"count": Count, "sum": Sum, sumOfDoubles: SumOfDoubles, "name": FirstName, "local-name": FirstLocalName,
}

// A splitter takes the paths out of a whole, so that their nodes can be summed up as they stream by.
type splitter struct {
	parts  []Part
	paths  []expr // by part
	failed bool   // some nodes are used in a way that no part can sum up
}

// add adds a part for some nodes, and returns the expression that stands for its result.
func (s *splitter) add(p Part, nodes expr, result Type) expr {
	s.parts = append(s.parts, p)
	s.paths = append(s.paths, nodes)
	if maySelectNamespaces(nodes) {
		s.failed = true
	}
	return &summaryRef{nodes.extent(), result, len(s.parts) - 1}
}

// addSome adds a part for whether one of some nodes meets a condition.
func (s *splitter) addSome(nodes, condition expr) expr {
	return s.add(Exists, &filter{nodes.extent(), nodes, []expr{condition}}, Boolean)
}

// split returns a copy of e, which is to be converted to a type, with parts in place of its paths.
func (s *splitter) split(e expr, as Type) expr {
	if typeOf(e) == Nodes {
		if as == Boolean {
			return s.add(Exists, e, Boolean)
		}
		if as == Nodes || as == anyType {
			s.failed = true
		}
		return s.add(FirstValue, e, String)
	}
	switch e := e.(type) {
	case *call:
		if p, ok := namedParts[e.name]; ok {
			return s.add(p, e.args[0], typeOf(e))
		}
		copied := &call{span: e.span, name: e.name}
		for i, arg := range e.args {
			copied.args = append(copied.args, s.split(arg, operandType(e, i)))
		}
		return copied
	case *lookup:
		if typeOf(e.subject) == Nodes {
			return s.addSome(e.subject, &lookup{e.span, contextNode, e.test})
		}
		return &lookup{e.span, s.split(e.subject, String), e.test}
	case *operation:
		return s.splitOperation(e)
	}
	return e
}

func (s *splitter) splitOperation(e *operation) expr {
	copied := *e
	if nodes, _, ok := againstConstant(e); ok && typeOf(nodes) == Nodes {
		// The comparison a < 1 becomes the part for a[. < 1].
		if nodes == e.left {
			copied.left = contextNode
		} else {
			copied.right = contextNode
		}
		return s.addSome(nodes, &copied)
	}
	copied.right = s.split(e.right, operandType(e, 1))
	if e.left != nil {
		copied.left = s.split(e.left, operandType(e, 0))
	}
	return &copied
}
