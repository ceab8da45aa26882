package constraint

import (
	"fmt"
	"strings"
)

// A Kind is a kind of node, or with | a set of kinds.
type Kind uint8

// The kinds of node.
const (
	Attribute Kind = 1 << iota
	Text
	Comment
	Instruction
	Element
	Document

	// Child is the set of kinds on XPath's child axis.
	Child = Text | Comment | Instruction | Element
)

// String names one kind in words.
func (k Kind) String() string { return kindWords[k] }

var kindWords = map[Kind]string{
	Attribute: "attribute", Text: "text", Comment: "comment", Instruction: "processing-instruction",
	Element: "element", Document: "document",
}

// kindTests has the XPath that passes all nodes of some kinds.
var kindTests = map[Kind]string{
	Attribute: "@*", Text: "text()", Comment: "comment()", Instruction: "processing-instruction()",
	Element: "*", Document: "document()", Child: "node()",
}

// A Name is the name of a node. Prefix is as written, and empty if there is none.
type Name struct{ Prefix, Local, URI string }

// SplitName takes a name apart at its colon.
func SplitName(written string) Name {
	if prefix, local, ok := strings.Cut(written, ":"); ok && prefix != "" {
		return Name{Prefix: prefix, Local: local}
	}
	return Name{Local: written}
}

// A NameTest passes the nodes of certain kinds whose name agrees with Name in
// the chosen parts.
type NameTest struct {
	Kinds Kind
	Name
	ByPrefix, ByLocal, ByURI bool
	Lowered                  bool // names must go through [Lower] before they are compared
}

// anyName reports whether t only asks for kinds.
func (t NameTest) anyName() bool { return !t.ByPrefix && !t.ByLocal && !t.ByURI }

// passes reports whether the nodes that a label stands for pass t.
func (t NameTest) passes(label nodeLabel) bool {
	return t.Kinds&label.kind != 0 &&
		(!t.ByLocal || t.Local == label.Local) &&
		(!t.ByPrefix || t.Prefix == label.Prefix) &&
		(!t.ByURI || t.URI == label.URI)
}

// String writes the test as XPath, with a namespace in braces.
func (t NameTest) String() string {
	if name, ok := kindTests[t.Kinds]; ok && t.anyName() {
		return name
	}
	var forms []string
	for kind := Attribute; kind <= Document; kind <<= 1 {
		if t.Kinds&kind != 0 {
			forms = append(forms, t.format(kind))
		}
	}
	return strings.Join(forms, "|")
}

// format writes the test as XPath for one of its kinds.
func (t NameTest) format(kind Kind) string {
	if t.anyName() {
		return kindTests[kind]
	}
	name := "*"
	if t.ByLocal {
		name = t.Local
	}
	switch {
	case t.ByURI:
		name = "{" + t.URI + "}" + name
	case !t.ByPrefix && kind != Instruction:
		name = "*:" + name
	case t.Prefix != "":
		name = t.Prefix + ":" + name
	}
	switch kind {
	case Attribute:
		return "@" + name
	case Instruction:
		return fmt.Sprintf("processing-instruction(%q)", name)
	default:
		return name
	}
}

// Lower puts the ASCII letters in a name in lower case, as HTML does.
func Lower(name string) string {
	return strings.Map(func(r rune) rune {
		if 'A' <= r && r <= 'Z' {
			return r + 'a' - 'A'
		}
		return r
	}, name)
}
