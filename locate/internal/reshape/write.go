package reshape

import (
	"bytes"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/held"
	"github.com/pfgrep/pfgrep/locate/internal/xmlout"
	"github.com/pfgrep/pfgrep/stream"
)

// A Writer writes a forest as XML, with a line for each element or run of text on its top level.
// It declares the namespaces that its names need. Its methods [Fail] if Out does.
type Writer struct {
	Out io.Writer
	// Results counts those lines.
	Results int64

	buffer  []byte
	open    []openElement
	inTag   bool
	attrs   []attribute // of the start tag that is not written yet
	values  []byte
	midLine bool
}

type openElement struct {
	name     string
	declared *held.Scope // in the output
	copied   *held.Scope // one in the input, all of which that has
}

type attribute struct {
	name     string
	from, to int
}

// Depth returns the number of open elements.
func (w *Writer) Depth() int { return len(w.open) }

// TakesAttribute reports whether an element is open and has no content yet.
func (w *Writer) TakesAttribute() bool { return w.inTag }

// Start begins an element, whose prefix stands for what it does in a scope, if that binds it.
func (w *Writer) Start(name string, scope *held.Scope) {
	w.EndLine()
	w.endTag()
	e := openElement{name: name}
	if len(w.open) > 0 {
		e.declared, e.copied = w.open[len(w.open)-1].declared, w.open[len(w.open)-1].copied
	}
	w.open, w.inTag, w.attrs, w.values = append(w.open, e), true, w.attrs[:0], w.values[:0]
	w.buffer = append(append(w.buffer, '<'), name...)
	if prefix := Prefix(name); scope.URIOf(prefix) != "" {
		w.declare(prefix, scope.URIOf(prefix))
	}
}

// StartCopy begins an element of the input, with all its namespaces.
func (w *Writer) StartCopy(n *held.Node) {
	w.Start(n.Name, nil)
	if e := &w.open[len(w.open)-1]; e.copied != n.Scope {
		for _, b := range slices.Backward(n.Scope.Bindings()) {
			w.declare(b.Prefix, b.URI)
		}
		w.declare("", n.Scope.URIOf(""))
		e.copied = n.Scope
	}
}

// Prefix returns that of a name, or "".
func Prefix(name string) string { return constraint.SplitName(name).Prefix }

// URIOf returns what a prefix stands for in the output here.
func (w *Writer) URIOf(prefix string) string {
	if len(w.open) == 0 {
		return (*held.Scope)(nil).URIOf(prefix)
	}
	return w.open[len(w.open)-1].declared.URIOf(prefix)
}

// Unbound returns a name in the start tag at hand whose prefix is not declared, or "".
func (w *Writer) Unbound() string {
	for _, a := range append(slices.Clip(w.attrs), attribute{name: w.open[len(w.open)-1].name}) {
		if prefix := Prefix(a.name); prefix != "" && prefix != "xmlns" && w.URIOf(prefix) == "" {
			return a.name
		}
	}
	return ""
}

// bind returns the name of an attribute, with another prefix if the tag has a use for its own.
func (w *Writer) bind(name, uri string) string {
	own := Prefix(name)
	for prefix, i := own, 2; ; prefix, i = own+strconv.Itoa(i), i+1 {
		taken := Prefix(w.open[len(w.open)-1].name) == prefix ||
			slices.ContainsFunc(w.attrs, func(a attribute) bool { return Prefix(a.name) == prefix || a.name == "xmlns:"+prefix })
		if !taken || w.URIOf(prefix) == uri {
			w.declare(prefix, uri)
			return prefix + name[len(own):]
		}
	}
}

func (w *Writer) sameName(a, b string) bool {
	first, second := Prefix(a), Prefix(b)
	return a == b || first != "" && second != "" && a[len(first):] == b[len(second):] && w.URIOf(first) != "" && w.URIOf(first) == w.URIOf(second)
}

func (w *Writer) declare(prefix, uri string) {
	if w.URIOf(prefix) != uri {
		w.Attribute(strings.TrimSuffix("xmlns:"+prefix, ":"), []byte(uri), nil)
	}
}

// Attribute replaces any other of its name.
func (w *Writer) Attribute(name string, value []byte, scope *held.Scope) {
	if declared, ok := stream.Declares([]byte(name)); ok {
		e := &w.open[len(w.open)-1]
		e.declared = &held.Scope{Prefix: string(declared), URI: string(value), Outer: e.declared}
		e.copied = e.declared
	} else if prefix := Prefix(name); prefix != "" && scope.URIOf(prefix) != "" {
		name = w.bind(name, scope.URIOf(prefix))
	}
	a := attribute{name, len(w.values), len(w.values) + len(value)}
	w.values = append(w.values, value...)
	if i := slices.IndexFunc(w.attrs, func(a attribute) bool { return w.sameName(a.name, name) }); i >= 0 {
		w.attrs[i] = a
	} else {
		w.attrs = append(w.attrs, a)
	}
}

func (w *Writer) writeAttributes() {
	for _, a := range w.attrs {
		w.buffer = xmlout.AppendAttribute(w.buffer, []byte(a.name), allowed(w.values[a.from:a.to]))
	}
	w.inTag = false
}

func (w *Writer) endTag() {
	const full = 32 << 10
	if w.inTag {
		w.writeAttributes()
		w.buffer = append(w.buffer, '>')
	}
	if len(w.buffer) > full {
		w.Flush()
	}
}

// allowed replaces what XML cannot have.
func allowed(text []byte) []byte {
	if !utf8.Valid(text) {
		text = bytes.ToValidUTF8(text, []byte("\ufffd"))
	}
	return xmlout.Characters(text)
}

// End ends the innermost element.
func (w *Writer) End() {
	if w.inTag {
		w.writeAttributes()
		w.buffer = append(w.buffer, "/>"...)
	} else {
		w.buffer = append(append(append(w.buffer, "</"...), w.open[len(w.open)-1].name...), '>')
	}
	w.open = w.open[:len(w.open)-1]
	w.midLine = len(w.open) == 0
	w.EndLine()
}

// Text writes some.
func (w *Writer) Text(text []byte) {
	if len(text) > 0 {
		w.endTag()
		w.buffer, w.midLine = xmlout.AppendText(w.buffer, allowed(text)), len(w.open) == 0
	}
}

// Aside writes a comment or, with a target, a processing instruction.
func (w *Writer) Aside(target string, text []byte) {
	w.EndLine()
	if w.endTag(); target == "" {
		w.buffer = xmlout.AppendComment(w.buffer, allowed(text))
	} else {
		w.buffer = append(append(append(w.buffer, "<?"+target...), " "[:min(len(text), 1)]...), allowed(text)...)
		w.buffer = append(w.buffer, "?>"...)
	}
	w.midLine = len(w.open) == 0
	w.EndLine()
}

// EndLine ends a run of text on the top level.
func (w *Writer) EndLine() {
	if w.midLine {
		w.midLine, w.Results = false, w.Results+1
		if w.buffer[len(w.buffer)-1] != '\n' {
			w.buffer = append(w.buffer, '\n')
		}
	}
}

// Flush passes on what is written, but for the last byte of a line that goes on.
func (w *Writer) Flush() {
	n := len(w.buffer)
	if w.midLine {
		n--
	}
	if _, err := w.Out.Write(w.buffer[:n]); err != nil {
		Fail(err)
	}
	w.buffer = append(w.buffer[:0], w.buffer[n:]...)
}
