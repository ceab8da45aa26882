package constraint

import (
	"slices"

	"github.com/pfgrep/pfgrep/pfa"
)

// A nodeLabel stands for all nodes of a kind that no name test tells apart from it. Each part of its
// name is either one that some test mentions, or unmentioned.
type nodeLabel struct {
	kind Kind
	Name
}

// unmentioned stands for all prefixes, local names or URIs that no test mentions. No name can contain it.
const unmentioned = "\x00"

// maxLabels bounds the labels of one kind. They are all combinations of the mentioned parts, and each
// takes an entry in a map, so this is of the order of a hundred megabytes.
const maxLabels = 1 << 20

// Two symbols are the same in every alphabet.
const (
	documentSymbol pfa.Symbol = iota
	// EndOfAttributes is the symbol of a leaf that a run feeds after an
	// element's attributes, if its state then still [Sees] attributes.
	EndOfAttributes
)

// An alphabet has one symbol for each class of labels that pass the same name tests. It is immutable.
type alphabet struct {
	labels  []nodeLabel // by symbol: the first member of its class
	symbols map[nodeLabel]pfa.Symbol
	parts   map[Kind]*nameParts
}

// nameParts lists the parts of names that the tests on one kind mention, each list with unmentioned first.
type nameParts struct{ prefixes, locals, uris interned[string] }

// mentionedParts returns the parts that the tests on a kind mention. It also lists the indexes of those
// tests by the local name that they ask for, which is unmentioned if they take any.
func mentionedParts(kind Kind, tests []NameTest) (parts *nameParts, byLocal map[string][]int32) {
	parts = &nameParts{}
	parts.prefixes.id(unmentioned)
	parts.locals.id(unmentioned)
	parts.uris.id(unmentioned)
	byLocal = map[string][]int32{}
	for i, t := range tests {
		if t.Kinds&kind == 0 {
			continue
		}
		local := unmentioned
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
	return parts, byLocal
}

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

// addKind gives symbols to all labels of a kind.
func (a *alphabet) addKind(kind Kind, tests []NameTest) error {
	parts, byLocal := mentionedParts(kind, tests)
	a.parts[kind] = parts
	if len(parts.locals.all)*len(parts.prefixes.all)*len(parts.uris.all) > maxLabels {
		return tooLarge("combinations of prefix, local name and namespace", maxLabels)
	}
	classes := map[string]pfa.Symbol{} // by the tests that their labels pass
	for _, local := range parts.locals.all {
		// Leaving out the tests for other local names keeps this linear for a pattern with many names.
		relevant := union(byLocal[unmentioned], byLocal[local])
		for _, prefix := range parts.prefixes.all {
			for _, uri := range parts.uris.all {
				label := nodeLabel{kind, Name{prefix, local, uri}}
				passed := slices.DeleteFunc(slices.Clone(relevant), func(i int32) bool { return !tests[i].passes(label) })
				class := string(appendNumbers(nil, passed...))
				if _, ok := classes[class]; !ok {
					classes[class] = pfa.Symbol(len(a.labels))
					a.labels = append(a.labels, label)
				}
				a.symbols[label] = classes[class]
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
	part := func(mentioned *interned[string], text string) string {
		if _, ok := mentioned.ids[text]; ok {
			return text
		}
		return unmentioned
	}
	parts := a.parts[kind]
	return a.symbols[nodeLabel{kind, Name{
		Prefix: part(&parts.prefixes, name.Prefix),
		Local:  part(&parts.locals, name.Local),
		URI:    part(&parts.uris, name.URI),
	}}]
}

// Label returns a test that all nodes with a symbol pass.
func (a *alphabet) Label(symbol pfa.Symbol) NameTest {
	label := a.labels[symbol]
	return NameTest{
		Kinds:    label.kind,
		Name:     label.Name,
		ByPrefix: label.Prefix != unmentioned,
		ByLocal:  label.Local != unmentioned,
		ByURI:    label.URI != unmentioned,
	}
}

// Mentioned lists the parts of names that the tests on a kind of node ask for.
func (a *alphabet) Mentioned(kind Kind) (prefixes, locals, uris []string) {
	p := a.parts[kind]
	return p.prefixes.all[1:], p.locals.all[1:], p.uris.all[1:]
}

// UsesNamespaces reports whether symbols depend on the URI of a name.
func (a *alphabet) UsesNamespaces() bool {
	return len(a.parts[Element].uris.all) > 1 || len(a.parts[Attribute].uris.all) > 1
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
