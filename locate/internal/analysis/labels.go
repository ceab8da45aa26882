package analysis

import (
	"slices"
	"strconv"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/held"
	"github.com/pfgrep/pfgrep/pfa"
)

// A label is a real name that stands for all names that neither side can tell from it.
type label struct {
	kind constraint.Kind
	constraint.Name
	symbols [2]pfa.Symbol // by side
	// anyPrefix and anyLocal say that this part of the name can be replaced by one that no side mentions.
	anyPrefix, anyLocal bool
}

// isOneName reports whether all nodes with this label have the same name as written.
func (l label) isOneName() bool { return !l.anyPrefix && !l.anyLocal }

// qualified returns a name as it is written.
func qualified(name constraint.Name) string {
	if name.Prefix == "" {
		return name.Local
	}
	return name.Prefix + ":" + name.Local
}

// nameParts has the parts that names are put together from.
type nameParts struct{ prefixes, locals, uris []string }

// mentioned lists the parts of names in the automata's tests on a kind of node.
func mentioned(automata []*constraint.Automaton, kind constraint.Kind) nameParts {
	var parts nameParts
	for _, a := range automata {
		prefixes, locals, uris := a.Mentioned(kind)
		parts.prefixes = append(parts.prefixes, prefixes...)
		parts.locals = append(parts.locals, locals...)
		parts.uris = append(parts.uris, uris...)
	}
	return parts
}

// fresh returns a name with none of the parts.
func (parts nameParts) fresh() constraint.Name {
	return constraint.Name{
		Prefix: unused("ns", parts.prefixes),
		Local:  unused("x", parts.locals),
		URI:    unused("urn:example", parts.uris),
	}
}

// unused returns stem, with a number after it if that is needed to differ from the taken words.
func unused(stem string, taken []string) string {
	word := stem
	for i := 2; slices.Contains(taken, word); i++ {
		word = stem + strconv.Itoa(i)
	}
	return word
}

// names returns all names for a kind of node that are made of these parts and of fresh ones, the plainest first.
func (parts nameParts) names(kind constraint.Kind) []constraint.Name {
	fresh := parts.fresh()
	prefixes := append([]string{"", fresh.Prefix, "xml"}, parts.prefixes...)
	locals := append([]string{fresh.Local}, parts.locals...)
	uris := append([]string{"", fresh.URI, held.XMLNamespace}, parts.uris...)
	if kind&(constraint.Element|constraint.Attribute) == 0 {
		prefixes = []string{""}
	}
	if kind&(constraint.Text|constraint.Comment) != 0 {
		locals = []string{""}
	}
	var names []constraint.Name
	for _, prefix := range prefixes {
		for _, uri := range uris {
			for _, local := range locals {
				if name := (constraint.Name{Prefix: prefix, Local: local, URI: uri}); isAllowed(kind, name) {
					names = append(names, name)
				}
			}
		}
	}
	return names
}

// isAllowed reports whether Namespaces in XML allows a kind of node to have a name.
func isAllowed(kind constraint.Kind, name constraint.Name) bool {
	switch {
	case name.Prefix == "xmlns",
		kind == constraint.Attribute && qualified(name) == "xmlns",
		kind == constraint.Instruction && name.Local == "xml":
		return false
	case name.Prefix == "":
		return name.URI == "" || kind == constraint.Element && name.URI != held.XMLNamespace
	}
	return name.URI != "" && (name.Prefix == "xml") == (name.URI == held.XMLNamespace)
}

// labelsOf returns a label for each class of names that the automata tell apart in a kind of node.
func labelsOf(automata []*constraint.Automaton, kind constraint.Kind) []label {
	parts := mentioned(automata, kind)
	fresh := parts.fresh()
	var labels []label
	indexes := map[[2]pfa.Symbol]int{}
	for _, name := range parts.names(kind) {
		var symbols [2]pfa.Symbol
		for side, a := range automata {
			symbols[side] = a.Symbol(kind, name)
		}
		if _, known := indexes[symbols]; !known {
			indexes[symbols] = len(labels)
			labels = append(labels, label{kind: kind, Name: name, symbols: symbols})
		}
		class := &labels[indexes[symbols]]
		class.anyPrefix = class.anyPrefix || name.Prefix == fresh.Prefix
		class.anyLocal = class.anyLocal || name.Local == fresh.Local
	}
	return labels
}
