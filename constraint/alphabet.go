package constraint

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pfgrep/pfgrep/pfa"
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

var kindNames = map[Kind]string{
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
	Lowered                  bool // it is for names after [Lower]
}

func (t NameTest) anyName() bool { return !t.ByPrefix && !t.ByLocal && !t.ByURI }

func (t NameTest) passes(n nodeLabel) bool {
	return t.Kinds&n.kind != 0 && (!t.ByLocal || t.Local == n.Local) &&
		(!t.ByPrefix || t.Prefix == n.Prefix) && (!t.ByURI || t.URI == n.URI)
}

// String writes the test as XPath, with a namespace in braces.
func (t NameTest) String() string {
	if name, ok := kindNames[t.Kinds]; ok && t.anyName() {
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

func (t NameTest) format(kind Kind) string {
	if t.anyName() {
		return kindNames[kind]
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

// A nodeLabel stands for all nodes of a kind that no name test tells apart from
// it. Parts of a name that no test mentions are replaced by other.
type nodeLabel struct {
	kind Kind
	Name
}

const other = "\x00"

const maxLabels = 1 << 20

// Two symbols are the same in every alphabet.
const (
	documentSymbol pfa.Symbol = iota
	// EndOfAttributes is the symbol of a leaf that a run feeds after an
	// element's attributes, if its state then still [Sees] attributes.
	EndOfAttributes
)

// An alphabet has one symbol for each class of kinds and names.
type alphabet struct {
	labels  []nodeLabel // a member of each class
	symbols map[nodeLabel]pfa.Symbol
	parts   map[Kind]*nameParts
}

// nameParts lists what the tests on one kind mention, each list with other first.
type nameParts struct{ prefixes, locals, uris interned[string] }

func newAlphabet(tests []NameTest) (*alphabet, error) {
	a := &alphabet{
		labels:  []nodeLabel{documentSymbol: {kind: Document}, EndOfAttributes: {}},
		symbols: map[nodeLabel]pfa.Symbol{},
		parts:   map[Kind]*nameParts{},
	}
	for kind := Element; kind != 0; kind >>= 1 {
		if err := a.addKind(kind, tests); err != nil {
			return nil, err
		}
	}
	return a, nil
}

func (a *alphabet) addKind(kind Kind, tests []NameTest) error {
	parts := &nameParts{}
	a.parts[kind] = parts
	parts.prefixes.id(other)
	parts.locals.id(other)
	parts.uris.id(other)
	byLocal := map[string][]int32{}
	for i, t := range tests {
		if t.Kinds&kind == 0 {
			continue
		}
		local := other
		if t.ByLocal {
			local = t.Local
		}
		parts.locals.id(local)
		byLocal[local] = append(byLocal[local], int32(i))
		if t.ByPrefix {
			parts.prefixes.id(t.Prefix)
		}
		if t.ByURI {
			parts.uris.id(t.URI)
		}
	}
	if len(parts.locals.all)*len(parts.prefixes.all)*len(parts.uris.all) > maxLabels {
		return tooLarge("combinations of prefix, local name and namespace", maxLabels)
	}
	classes := map[string]pfa.Symbol{}
	for _, local := range parts.locals.all {
		relevant := slices.Concat(byLocal[other], byLocal[local])
		slices.Sort(relevant)
		relevant = slices.Compact(relevant)
		for _, prefix := range parts.prefixes.all {
			for _, uri := range parts.uris.all {
				label := nodeLabel{kind, Name{prefix, local, uri}}
				passed := string(appendNumbers(nil, slices.DeleteFunc(slices.Clone(relevant), func(i int32) bool { return !tests[i].passes(label) })...))
				if _, ok := classes[passed]; !ok {
					classes[passed] = pfa.Symbol(len(a.labels))
					a.labels = append(a.labels, label)
				}
				a.symbols[label] = classes[passed]
			}
		}
	}
	return nil
}

// A NameClass has the nodes of one kind that some name tests do not tell apart.
type NameClass struct {
	Kind   Kind
	Passes []bool // by test
}

// NameClasses lists the classes of some kinds, kind by kind. The first of each has
// the names that no test mentions.
func NameClasses(tests []NameTest, kinds Kind) (classes []NameClass, err error) {
	a, err := newAlphabet(tests)
	if err != nil {
		return nil, err
	}
	for _, label := range a.labels {
		if label.kind&kinds != 0 {
			class := NameClass{Kind: label.kind}
			for _, test := range tests {
				class.Passes = append(class.Passes, test.passes(label))
			}
			classes = append(classes, class)
		}
	}
	return classes, nil
}

// Symbol returns the symbol of a node other than the document node.
func (a *alphabet) Symbol(kind Kind, name Name) pfa.Symbol {
	mentioned := func(in *interned[string], part string) string {
		if _, ok := in.ids[part]; ok {
			return part
		}
		return other
	}
	parts := a.parts[kind]
	return a.symbols[nodeLabel{kind, Name{
		mentioned(&parts.prefixes, name.Prefix), mentioned(&parts.locals, name.Local), mentioned(&parts.uris, name.URI),
	}}]
}

// Label returns a test that all nodes with a symbol pass.
func (a *alphabet) Label(symbol pfa.Symbol) NameTest {
	l := a.labels[symbol]
	return NameTest{Kinds: l.kind, Name: l.Name, ByPrefix: l.Prefix != other, ByLocal: l.Local != other, ByURI: l.URI != other}
}

// Mentioned lists the parts of names that the tests on a kind of node ask for.
func (a *alphabet) Mentioned(kind Kind) (prefixes, locals, uris []string) {
	p := a.parts[kind]
	return p.prefixes.all[1:], p.locals.all[1:], p.uris.all[1:]
}

// UsesNamespaces reports whether symbols depend on the URI of a name.
func (a *alphabet) UsesNamespaces() bool {
	return len(a.parts[Element].uris.all)+len(a.parts[Attribute].uris.all) > 2
}

// Symbols returns the size of the alphabet.
func (a *alphabet) Symbols() int { return len(a.labels) }

// SymbolName describes the nodes that have a symbol.
func (a *alphabet) SymbolName(symbol pfa.Symbol) string {
	if symbol == EndOfAttributes {
		return "end of attributes"
	}
	return a.Label(symbol).String()
}
