package xmlout

import (
	"io"
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/held"
	"github.com/pfgrep/pfgrep/stream"
)

// flushSize is how much output a Writer gathers before it writes: enough to make the cost of
// a system call small, and little enough to stay in the processor's cache.
const flushSize = 32 << 10

// A Writer writes a forest as XML. Each result, which is a node or a run of text on the top
// level, gets a line of its own. The Writer declares the namespaces that its names need, and replaces
// the characters that XML forbids. If Out returns an error, its methods give up by [constraint.Fail].
//
// A start tag is pending from [Writer.Start] until its element gets content or ends. Its name is in the
// buffer by then, but its attributes are kept apart, because a later one may replace an earlier one.
type Writer struct {
	Out io.Writer
	// Results counts the results whose line has ended.
	Results int64

	buffer  []byte        // output that has not gone to Out
	open    []openElement // the outermost first
	midLine bool          // the buffer ends with a result whose line has not ended

	tagPending bool        // the start tag of the innermost element is pending
	attrs      []attribute // the attributes of the pending tag
	values     []byte      // the values of attrs
}

// An openElement is an element of the output whose end is not written yet.
type openElement struct {
	name     string
	declared *held.Scope // the declarations in force in the output
	// copied is a scope whose declarations are all in force in the output. A copied
	// element with just that scope, which is the usual case, has nothing to declare.
	copied *held.Scope
}

// An attribute belongs to the pending tag. Its value is Writer.values[from:to].
type attribute struct {
	name     string
	from, to int
}

// Depth returns the number of open elements.
func (w *Writer) Depth() int { return len(w.open) }

// TakesAttribute reports whether an element is open and has no content yet.
func (w *Writer) TakesAttribute() bool { return w.tagPending }

func (w *Writer) innermost() *openElement { return &w.open[len(w.open)-1] }

// Start begins an element. If scope binds the prefix of its name, the output binds it alike.
func (w *Writer) Start(name string, scope *held.Scope) {
	w.EndLine()
	w.beginContent()
	var element openElement
	if len(w.open) > 0 {
		element = *w.innermost()
	}
	element.name = name
	w.open = append(w.open, element)

	w.buffer = OpenTag(w.buffer, name)
	w.tagPending = true
	w.attrs = w.attrs[:0]
	w.values = w.values[:0]

	prefix := Prefix(name)
	if uri := scope.URIOf(prefix); uri != "" {
		w.declare(prefix, uri)
	}
}

// StartCopy begins a copy of an element of the input, with all the namespaces in its scope.
func (w *Writer) StartCopy(n *held.Node) {
	w.Start(n.Name, nil)
	element := w.innermost()
	if element.copied == n.Scope {
		return
	}
	for _, binding := range slices.Backward(n.Scope.Bindings()) {
		w.declare(binding.Prefix, binding.URI)
	}
	w.declare("", n.Scope.URIOf("")) // which may undeclare the default namespace of the output
	element.copied = n.Scope
}

// Attribute adds an attribute to the pending tag, in place of any other with the same expanded name.
// If scope binds the prefix of the name, the attribute is in that namespace in the output too.
func (w *Writer) Attribute(name string, value []byte, scope *held.Scope) {
	declaredPrefix, isDeclaration := stream.Declares([]byte(name))
	if isDeclaration {
		element := w.innermost()
		element.declared = &held.Scope{Prefix: string(declaredPrefix), URI: string(value), Outer: element.declared}
		element.copied = element.declared
	} else if prefix := Prefix(name); prefix != "" && scope.URIOf(prefix) != "" {
		name = w.bind(name, scope.URIOf(prefix))
	}

	added := attribute{name: name, from: len(w.values), to: len(w.values) + len(value)}
	w.values = append(w.values, value...)
	same := slices.IndexFunc(w.attrs, func(a attribute) bool { return w.sameName(a.name, name) })
	if same >= 0 {
		w.attrs[same] = added
	} else {
		w.attrs = append(w.attrs, added)
	}
}

// End ends the innermost element.
func (w *Writer) End() {
	if w.tagPending {
		w.finishTag(true)
	} else {
		w.buffer = AppendEndTag(w.buffer, w.innermost().name)
	}
	w.open = w.open[:len(w.open)-1]
	w.endNode()
}

// Text writes character data. On the top level, adjacent texts make one result, until [Writer.EndLine].
func (w *Writer) Text(text []byte) {
	if len(text) == 0 {
		return
	}
	w.beginContent()
	w.buffer = AppendText(w.buffer, validCharacters(text))
	w.midLine = len(w.open) == 0
}

// Comment writes a comment.
func (w *Writer) Comment(text []byte) {
	w.EndLine()
	w.beginContent()
	w.buffer = AppendComment(w.buffer, validCharacters(text))
	w.endNode()
}

// Instruction writes a processing instruction.
func (w *Writer) Instruction(target string, text []byte) {
	w.EndLine()
	w.beginContent()
	w.buffer = AppendInstruction(w.buffer, target, validCharacters(text))
	w.endNode()
}

// EndLine ends a run of text on the top level, if one is being written.
func (w *Writer) EndLine() {
	if !w.midLine {
		return
	}
	w.midLine = false
	w.Results++
	if w.buffer[len(w.buffer)-1] != '\n' {
		w.buffer = append(w.buffer, '\n')
	}
}

// Flush passes the buffer on to Out. Of a line that has not ended it keeps the last byte,
// from which [Writer.EndLine] tells whether a line feed is needed.
func (w *Writer) Flush() {
	ready := len(w.buffer)
	if w.midLine {
		ready--
	}
	if _, err := w.Out.Write(w.buffer[:ready]); err != nil {
		constraint.Fail(err)
	}
	w.buffer = append(w.buffer[:0], w.buffer[ready:]...)
}

// beginContent prepares for a child of the innermost element, or for a result.
func (w *Writer) beginContent() {
	if w.tagPending {
		w.finishTag(false)
	}
	if len(w.buffer) > flushSize {
		w.Flush()
	}
}

// finishTag writes the rest of the pending tag.
func (w *Writer) finishTag(empty bool) {
	for _, a := range w.attrs {
		w.buffer = AppendAttribute(w.buffer, a.name, validCharacters(w.values[a.from:a.to]))
	}
	w.buffer = CloseTag(w.buffer, empty)
	w.tagPending = false
}

// endNode ends the line if the node that was just written is on the top level.
func (w *Writer) endNode() {
	w.midLine = len(w.open) == 0
	w.EndLine()
}
