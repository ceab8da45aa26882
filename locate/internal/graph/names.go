package graph

import (
	"cmp"
	"strings"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/held"
	"github.com/pfgrep/pfgrep/locate/internal/xmlout"
)

// A label is only a string. This file keeps what its prefix stands for, so that a result can declare it.

// Scope returns a scope that binds the prefix of a name, if the input or [Graph.Namespaces] does.
func (g *Graph) Scope(name string) *held.Scope {
	return cmp.Or(g.prefixes[xmlout.Prefix(name)], g.Namespaces)
}

// nameOf returns the name of an element or an attribute: with the user's prefix
// for its namespace if there is one, and otherwise as it is written.
func (g *Graph) nameOf(n *held.Node) string {
	prefix := xmlout.Prefix(n.Name)
	if prefix == "" && g.Namespaces == nil {
		return n.Name
	}
	name, _ := n.Expanded()
	if name.URI == "" {
		return n.Name
	}
	for chosen := g.Namespaces; chosen != nil; chosen = chosen.Outer {
		applies := chosen.Prefix != "" || n.Kind == constraint.Element // attributes have no default namespace
		if chosen.URI == name.URI && applies {
			return strings.TrimPrefix(chosen.Prefix+":"+name.Local, ":")
		}
	}
	if prefix != "" {
		g.notePrefix(prefix, g.Scope(n.Name).URIOf(prefix), name.URI)
	}
	return n.Name
}

// notePrefix takes a prefix of the input, the namespace that it has stood for so far or "",
// and the one that it stands for here. It warns if those are two.
func (g *Graph) notePrefix(prefix, earlier, uri string) {
	switch {
	case earlier == "":
		if g.prefixes == nil {
			g.prefixes = map[string]*held.Scope{}
		}
		g.prefixes[prefix] = &held.Scope{Prefix: prefix, URI: uri}
	case earlier != uri && !g.warnedOfPrefix:
		g.warnedOfPrefix = true
		g.Budget.Warn("the prefix %s stands for both %s and %s, whose names get the same labels; -N gives each its own",
			prefix, earlier, uri)
	}
}
