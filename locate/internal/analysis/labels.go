package analysis

import (
	"slices"
	"strconv"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/pfa"
)

// A label is a real name that stands for all those that neither side tells from it.
type label struct {
	kind constraint.Kind
	constraint.Name
	symbols [2]pfa.Symbol
	// These say that the part of the name is free to choose.
	anyPrefix, anyLocal bool
}

func (l label) written() string {
	if l.Prefix == "" {
		return l.Local
	}
	return l.Prefix + ":" + l.Local
}

const xmlNamespace = "http://www.w3.org/XML/1998/namespace"

// unused returns stem, with a number if that is taken.
func unused(stem string, taken []string) string {
	name := stem
	for i := 2; slices.Contains(taken, name); i++ {
		name = stem + strconv.Itoa(i)
	}
	return name
}

// mentioned lists the parts of names in the automata's tests on a kind of node.
func mentioned(automata []*constraint.Automaton, kind constraint.Kind) (prefixes, locals, uris []string) {
	for _, a := range automata {
		p, l, u := a.Mentioned(kind)
		prefixes, locals, uris = append(prefixes, p...), append(locals, l...), append(uris, u...)
	}
	return prefixes, locals, uris
}

// labelsOf tries all names made of mentioned parts and of fresh ones, the plainest first.
func labelsOf(automata []*constraint.Automaton, kind constraint.Kind) (labels []label) {
	prefixes, locals, uris := mentioned(automata, kind)
	fresh := constraint.Name{Prefix: unused("ns", prefixes), Local: unused("x", locals), URI: unused("urn:example", uris)}
	prefixes, locals, uris = append([]string{"", fresh.Prefix, "xml"}, prefixes...), append([]string{fresh.Local}, locals...), append([]string{"", fresh.URI, xmlNamespace}, uris...)
	switch kind {
	case constraint.Text, constraint.Comment:
		prefixes, locals = prefixes[:1], []string{""}
	case constraint.Instruction:
		prefixes = prefixes[:1]
	default:
	}
	known := map[[2]pfa.Symbol]int{}
	for _, prefix := range prefixes {
		for _, uri := range uris {
			for _, local := range locals {
				l := label{kind: kind, Name: constraint.Name{Prefix: prefix, Local: local, URI: uri}}
				if !l.possible() {
					continue
				}
				for side, a := range automata {
					l.symbols[side] = a.Symbol(kind, l.Name)
				}
				i, ok := known[l.symbols]
				if !ok {
					i, known[l.symbols], labels = len(labels), len(labels), append(labels, l)
				}
				labels[i].anyPrefix = labels[i].anyPrefix || prefix == fresh.Prefix
				labels[i].anyLocal = labels[i].anyLocal || local == fresh.Local
			}
		}
	}
	return labels
}

// possible reports whether Namespaces in XML allows a node to have the name.
func (l label) possible() bool {
	switch {
	case l.Prefix == "xmlns" || l.kind == constraint.Attribute && l.written() == "xmlns" || l.kind == constraint.Instruction && l.Local == "xml":
		return false
	case l.Prefix == "":
		return l.URI == "" || l.kind == constraint.Element && l.URI != xmlNamespace
	}
	return l.URI != "" && (l.Prefix == "xml") == (l.URI == xmlNamespace)
}
