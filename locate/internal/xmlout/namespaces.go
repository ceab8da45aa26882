package xmlout

import (
	"slices"
	"strconv"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/held"
)

// This file has the methods by which a Writer keeps each name in its namespace.

// Prefix returns the prefix of a qualified name, or "" if it has none.
func Prefix(name string) string { return constraint.SplitName(name).Prefix }

// URIOf returns the namespace that a prefix stands for at this place in the output, or "".
func (w *Writer) URIOf(prefix string) string {
	var declared *held.Scope
	if len(w.open) > 0 {
		declared = w.innermost().declared
	}
	return declared.URIOf(prefix)
}

// Unbound returns a name in the pending tag whose prefix is not declared, or "" if there is none.
func (w *Writer) Unbound() string {
	for _, a := range w.attrs {
		if w.isUnbound(a.name) {
			return a.name
		}
	}
	if name := w.innermost().name; w.isUnbound(name) {
		return name
	}
	return ""
}

func (w *Writer) isUnbound(name string) bool {
	prefix := Prefix(name)
	return prefix != "" && prefix != "xmlns" && w.URIOf(prefix) == ""
}

// declare adds a declaration to the pending tag, unless the prefix stands for uri already.
func (w *Writer) declare(prefix, uri string) {
	if w.URIOf(prefix) != uri {
		w.Attribute(DeclarationName(prefix), []byte(uri), nil)
	}
}

// bind puts the name of an attribute in the namespace uri, and returns the name to write. If the
// pending tag uses the name's prefix p for another namespace, it tries p2, p3 and so on.
func (w *Writer) bind(name, uri string) string {
	own := Prefix(name)
	prefix := own
	for number := 2; w.tagUses(prefix) && w.URIOf(prefix) != uri; number++ {
		prefix = own + strconv.Itoa(number)
	}
	w.declare(prefix, uri)
	return prefix + name[len(own):]
}

// tagUses reports whether the pending tag declares a prefix, or has a name with it.
func (w *Writer) tagUses(prefix string) bool {
	if Prefix(w.innermost().name) == prefix {
		return true
	}
	return slices.ContainsFunc(w.attrs, func(a attribute) bool {
		return Prefix(a.name) == prefix || a.name == DeclarationName(prefix)
	})
}

// sameName reports whether two names of attributes have the same expanded name in the output.
func (w *Writer) sameName(first, second string) bool {
	if first == second {
		return true
	}
	firstPrefix, secondPrefix := Prefix(first), Prefix(second)
	if firstPrefix == "" || secondPrefix == "" || first[len(firstPrefix):] != second[len(secondPrefix):] {
		return false
	}
	uri := w.URIOf(firstPrefix)
	return uri != "" && uri == w.URIOf(secondPrefix)
}
