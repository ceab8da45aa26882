package enginetest

import (
	"slices"
	"strings"

	"github.com/pfgrep/pfgrep/constraint"
)

// A Case is an XPath pattern for a [RandomDocument], with its meaning written in Go.
type Case struct {
	Pattern string
	Matches func(*Node) bool
}

// Cases have matches of every kind, and verdicts that come at a node's start, at its end and long after.
var Cases = []Case{
	{"/", func(n *Node) bool { return n.Kind == constraint.Document }},
	{"a", func(n *Node) bool { return n.Is("a") }},
	{"/r/a/b", func(n *Node) bool { return n.Path == "/r/a/b" }},
	{"a[b]", func(n *Node) bool { return n.Is("a") && n.Child("b") != nil }},
	{"a[not(c)]/b", func(n *Node) bool { return n.Is("b") && n.Parent.Is("a") && n.Parent.Child("c") == nil }},
	{"b[. = '1']", func(n *Node) bool { return n.Is("b") && n.Value == "1" }},
	{"*[contains(., '1é')]", func(n *Node) bool {
		return n.Kind == constraint.Element && strings.Contains(n.Value, "1é")
	}},
	{"a[@x = 1]", func(n *Node) bool { return n.Is("a") && n.Child("@x") != nil && n.Child("@x").Value == "1" }},
	{"*[@y]/@x", func(n *Node) bool { return n.Is("@x") && n.Parent.Child("@y") != nil }},
	{"a[2]", isSecondA},
	{"/r/*[19]", func(n *Node) bool { return n.Depth == 2 && slices.Index(n.Parent.Children, n) == 18 }},
	{"*[contains(local-name(), 'b')]", func(n *Node) bool { return n.Is("b") }},
	{"a[following-sibling::c]", hasLaterC},
	{"b/text()", func(n *Node) bool { return n.Kind == constraint.Text && n.Parent.Is("b") }},
	{"comment()[contains(., 'longer')]", func(n *Node) bool { return n.Kind == constraint.Comment && n.Value != "1" }},
	{"/r[z]//node() | /r[z]//@*", func(n *Node) bool { return n.Depth > 1 }},
	{"/r[z]/a | /r[not(z)]/b | c", func(n *Node) bool { return n.Path == "/r/a" || n.Is("c") }},
}

func isSecondA(n *Node) bool {
	if !n.Is("a") {
		return false
	}
	before, _ := n.Siblings()
	others := slices.DeleteFunc(slices.Clone(before), func(sibling *Node) bool { return !sibling.Is("a") })
	return len(others) == 1
}

func hasLaterC(n *Node) bool {
	if !n.Is("a") {
		return false
	}
	_, after := n.Siblings()
	return first(after, "c") != nil
}
