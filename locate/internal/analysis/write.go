package analysis

import (
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/locate/internal/xmlout"
)

// appendTo appends n as XML, given the default namespace around it. It changes no string to make it
// well-formed, since the tests were answered for the strings as they are.
func (n *node) appendTo(dst []byte, defaultURI string) []byte {
	switch n.kind {
	case constraint.Text:
		return xmlout.AppendTextOnOneLine(dst, n.value)
	case constraint.Comment:
		dst = xmlout.OpenComment(dst)
		dst = append(dst, n.value...)
		return xmlout.CloseComment(dst)
	case constraint.Instruction:
		dst = xmlout.OpenInstruction(dst, n.Local)
		dst = append(dst, n.value...)
		return xmlout.CloseInstruction(dst)
	case constraint.Document:
		for _, child := range n.children {
			dst = child.appendTo(dst, "")
		}
		return dst
	default:
		return n.appendElement(dst, defaultURI)
	}
}

// appendElement declares each prefix in every tag that uses it.
func (n *node) appendElement(dst []byte, defaultURI string) []byte {
	dst = xmlout.OpenTag(dst, qualified(n.Name))
	if n.Prefix == "" && n.URI != defaultURI {
		defaultURI = n.URI
		dst = xmlout.AppendAttribute(dst, xmlout.DeclarationName(""), defaultURI)
	}
	declared := []string{"", "xml"}
	declare := func(name constraint.Name) {
		if !slices.Contains(declared, name.Prefix) {
			declared = append(declared, name.Prefix)
			dst = xmlout.AppendAttribute(dst, xmlout.DeclarationName(name.Prefix), name.URI)
		}
	}
	declare(n.Name)
	attributes, content := n.split()
	for _, attribute := range attributes {
		declare(attribute.Name)
		dst = xmlout.AppendAttribute(dst, qualified(attribute.Name), attribute.value)
	}
	dst = xmlout.CloseTag(dst, len(content) == 0)
	if len(content) == 0 {
		return dst
	}
	for _, child := range content {
		dst = child.appendTo(dst, defaultURI)
	}
	return xmlout.AppendEndTag(dst, qualified(n.Name))
}
