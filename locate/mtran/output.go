package mtran

import (
	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/held"
	"github.com/pfgrep/pfgrep/locate/internal/xmlout"
)

// An output is the last [sink], which writes XML. A template can put any node anywhere,
// so it refuses what XML cannot express, by [constraint.Fail].
type output struct {
	writer     xmlout.Writer
	tree       *held.Pages
	source     string      // of the program, for errors
	namespaces *held.Scope // those that the user has bound

	open      []constraint.Kind // of the nodes that have begun and not ended, the outermost first
	attribute openAttribute
	// literalHasPrefix says that a literal has put a prefix in the pending
	// start tag. Only such a prefix can lack a declaration.
	literalHasPrefix bool
	// lastLiteral is the offset in the source of the latest element or attribute
	// that a literal has made. An error points there, as the likeliest cause.
	lastLiteral int
}

// An openAttribute gathers the value of an attribute, which comes as its content.
type openAttribute struct {
	isOpen bool
	name   string
	scope  *held.Scope
	value  []byte
}

func (o *output) beginCopy(node int32) bool {
	n := o.tree.At(node)
	if n.Kind == constraint.Element && !o.attribute.isOpen {
		o.checkStartTag()
		o.writer.StartCopy(n)
		o.open = append(o.open, constraint.Element)
	} else {
		o.begin(n.Kind, n.Name, o.tree.Value(n), n.Scope)
	}
	return true
}

// beginLiteral takes the namespace of a prefix from the user's
// bindings, or else from the output so far, or else from the root of the input.
func (o *output) beginLiteral(l *literal) {
	scope := o.namespaces
	prefix := xmlout.Prefix(l.name)
	if prefix != "" && scope.URIOf(prefix) == "" && o.writer.URIOf(prefix) == "" {
		scope = o.rootScope()
	}
	if l.kind != constraint.Text {
		o.lastLiteral = l.at
	}
	o.begin(l.kind, l.name, l.text, scope)
	if prefix != "" {
		o.literalHasPrefix = true
	}
}

// rootScope returns the namespaces of the first element in the input.
func (o *output) rootScope() *held.Scope {
	for i := range o.tree.Len() {
		if n := o.tree.At(i); n.Kind == constraint.Element {
			return n.Scope
		}
	}
	return nil
}

// begin begins a node of any kind. An attribute outside of all elements becomes an element.
func (o *output) begin(kind constraint.Kind, name string, text []byte, scope *held.Scope) {
	attribute := &o.attribute
	if kind != constraint.Attribute && !attribute.isOpen {
		o.checkStartTag()
	}
	switch {
	case kind == constraint.Text && attribute.isOpen:
		attribute.value = append(attribute.value, text...)
	case kind == constraint.Text:
		o.writer.Text(text)
	case attribute.isOpen:
		o.refuse("the attribute @%s would contain more than text", attribute.name)
	case kind == constraint.Element || kind == constraint.Attribute && o.writer.Depth() == 0:
		kind = constraint.Element
		o.writer.Start(name, scope)
	case kind == constraint.Comment:
		o.writer.Comment(text)
	case kind == constraint.Instruction:
		o.writer.Instruction(name, text)
	case !o.writer.TakesAttribute():
		o.refuse("the attribute @%s would come after the content of its element", name)
	default:
		*attribute = openAttribute{isOpen: true, name: name, scope: scope, value: attribute.value[:0]}
	}
	o.open = append(o.open, kind)
}

func (o *output) end() {
	kind := o.open[len(o.open)-1]
	o.open = o.open[:len(o.open)-1]
	switch kind {
	case constraint.Element:
		o.checkStartTag()
		o.writer.End()
	case constraint.Attribute:
		o.attribute.isOpen = false
		o.writer.Attribute(o.attribute.name, o.attribute.value, o.attribute.scope)
	default: // the other kinds are written whole when they begin
	}
}

func (o *output) endLine() { o.writer.EndLine() }

// checkStartTag refuses a prefix that is not declared. It waits until
// the tag is complete, because any attribute may be the declaration.
func (o *output) checkStartTag() {
	if o.literalHasPrefix && o.writer.TakesAttribute() {
		if name := o.writer.Unbound(); name != "" {
			o.refuse("the prefix of %s is not bound; -N PREFIX=URI (Syntax.Namespaces) binds it", name)
		}
	}
	o.literalHasPrefix = false
}

func (o *output) refuse(format, name string) {
	constraint.Fail(constraint.Errorf(constraint.Unsupported, o.source, o.lastLiteral, format, name))
}
