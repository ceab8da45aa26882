package mtran

import (
	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/held"
	"github.com/pfgrep/pfgrep/constraint/mso"
	"github.com/pfgrep/pfgrep/locate/internal/reshape"
	"github.com/pfgrep/pfgrep/locate/internal/xmlout"
	"github.com/pfgrep/pfgrep/pfa"
)

// An evaluation is a program at work on one tree after another.
type evaluation struct {
	*Program
	tree   *held.Pages
	budget *reshape.Budget
	bound  []int32 // the node of each variable in scope

	labeller      mso.Labeller
	forest        pfa.Forest
	selection     pfa.Selection
	answers       []answers // by clause
	allowed       []uint16
	counts, spare []int32
	nesting       int // of the templates that visits are in
}

// A sink takes a result as it is made, so that none is held. Each node that it does not
// refuse is followed by its content, and then by a call of end.
type sink interface {
	copied(node int32) (wanted bool)
	made(*literal)
	end()
}

func (e *evaluation) emit(list []expression, to sink) {
	for _, x := range list {
		switch x := x.(type) {
		case variable:
			e.copyOf(x, to)
		case *literal:
			to.made(x)
			e.emit(x.content, to)
			to.end()
		case *gather:
			own, a := x.variable(), &e.answers[x.number]
			before, tuples := e.bound[own], a.find(x.Columns[:a.width-1], e.bound)
			for i := a.width - 1; i < len(tuples); i += a.width {
				e.budget.Step()
				e.bound[own] = tuples[i]
				e.emit(x.body, to)
				if out, isLast := to.(*output); isLast && own == 0 {
					out.EndLine()
				}
			}
			e.bound[own] = before
		case *visit:
			e.copyOf(x.from, &visitor{sink: to, evaluation: e, visit: x})
		}
	}
}

func (e *evaluation) copyOf(v variable, to sink) {
	if v >= 0 {
		e.copy(e.bound[v], to)
		return
	}
	for node, ends := int32(1), e.forest.Ends; node < ends[0]; node = ends[node] {
		if v == wholeInput || e.forest.Letters[node] >= 0 {
			if e.copy(node, to); v == root {
				return
			}
		}
	}
}

func (e *evaluation) copy(node int32, to sink) {
	if !to.copied(node) {
		return
	}
	for child, ends := node+1, e.forest.Ends; child < ends[node]; child = ends[child] {
		e.copy(child, to)
	}
	to.end()
}

// A visitor is the paper's vis. It replaces each matching node that passes by its template, whose
// result passes through it again.
type visitor struct {
	sink
	evaluation *evaluation
	visit      *visit
	replacing  map[int32]bool // the nodes that are not in the paper's V
}

func (v *visitor) copied(node int32) bool {
	e := v.evaluation
	for _, c := range v.visit.clauses {
		own := c.variable()
		before := e.bound[own]
		if e.bound[own] = node; len(e.answers[c.number].find(c.Columns, e.bound)) == 0 || v.replacing[node] {
			e.bound[own] = before
			continue
		}
		if e.nesting++; v.replacing == nil {
			v.replacing = map[int32]bool{}
		}
		e.budget.Nest(e.nesting)
		v.replacing[node] = true
		e.emit(c.body, v)
		delete(v.replacing, node)
		e.bound[own], e.nesting = before, e.nesting-1
		return false
	}
	return v.sink.copied(node)
}

// output is the last sink.
type output struct {
	xmlout.Writer
	evaluation *evaluation
	kinds      []constraint.Kind // of the nodes that have not ended

	attribute struct {
		open  bool
		name  string
		scope *held.Scope
		value []byte
	}
	madePrefix bool // in the start tag at hand
	lastMade   int  // the offset of the literal that is likeliest at fault
}

func (o *output) copied(node int32) bool {
	t := o.evaluation.tree
	n := t.At(node)
	if n.Kind == constraint.Element && !o.attribute.open {
		o.kinds = append(o.kinds, n.Kind)
		o.checkTag()
		o.StartCopy(n)
	} else {
		o.begin(n.Kind, n.Name, t.Value(n), n.Scope)
	}
	return true
}

func (o *output) made(l *literal) {
	scope, prefix := o.evaluation.namespaces, xmlout.Prefix(l.name)
	if prefix != "" && scope.URIOf(prefix) == "" && o.URIOf(prefix) == "" {
		scope = o.evaluation.rootScope()
	}
	if l.kind != constraint.Text {
		o.lastMade = l.at
	}
	o.begin(l.kind, l.name, l.text, scope)
	o.madePrefix = o.madePrefix || prefix != ""
}

// checkTag comes when a start tag is complete.
func (o *output) checkTag() {
	if o.madePrefix && o.TakesAttribute() && o.Unbound() != "" {
		o.refuse("the prefix of %s is not bound; -N PREFIX=URI (Syntax.Namespaces) binds it", o.Unbound())
	}
	o.madePrefix = false
}

func (e *evaluation) rootScope() *held.Scope {
	for i := range e.tree.Len() {
		if n := e.tree.At(i); n.Kind == constraint.Element {
			return n.Scope
		}
	}
	return nil
}

func (o *output) begin(kind constraint.Kind, name string, text []byte, scope *held.Scope) {
	a := &o.attribute
	if kind != constraint.Attribute && !a.open {
		o.checkTag()
	}
	switch {
	case kind == constraint.Text && a.open:
		a.value = append(a.value, text...)
	case kind == constraint.Text:
		o.Text(text)
	case a.open:
		o.refuse("the attribute @%s would contain more than text", a.name)
	case kind == constraint.Element || kind == constraint.Attribute && o.Depth() == 0:
		kind = constraint.Element
		o.Start(name, scope)
	case kind == constraint.Comment:
		o.Comment(text)
	case kind == constraint.Instruction:
		o.Instruction(name, text)
	case !o.TakesAttribute():
		o.refuse("the attribute @%s would come after the content of its element", name)
	default:
		a.open, a.name, a.scope, a.value = true, name, scope, a.value[:0]
	}
	o.kinds = append(o.kinds, kind)
}

func (o *output) refuse(format string, name string) {
	constraint.Fail(constraint.Errorf(constraint.Unsupported, o.evaluation.source, o.lastMade, format, name))
}

func (o *output) end() {
	kind, a := o.kinds[len(o.kinds)-1], &o.attribute
	if o.kinds = o.kinds[:len(o.kinds)-1]; kind == constraint.Element {
		o.checkTag()
		o.End()
	} else if kind == constraint.Attribute {
		a.open = false
		o.Attribute(a.name, a.value, a.scope)
	}
}
