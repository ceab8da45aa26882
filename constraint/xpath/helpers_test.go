package xpath_test

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/held"
	"github.com/pfgrep/pfgrep/constraint/internal/langtest"
	"github.com/pfgrep/pfgrep/constraint/xpath"
)

// hold returns the tree of a document. If an end tag is missing, its element and the document node stay open.
// Attributes that are named id are IDs.
func hold(tb testing.TB, document string) *held.Tree {
	tb.Helper()
	tree := &held.Tree{}
	tree.Add(constraint.Document, "", nil)
	var current int32
	open := func(kind constraint.Kind, name string) {
		node := tree.Add(kind, name, nil)
		node.Parent = current
		node.IsID = kind == constraint.Attribute && name == "id"
		current = int32(len(tree.Nodes) - 1)
	}
	closeWith := func(text string) {
		node := &tree.Nodes[current]
		buffer := &tree.Values
		if node.HasText() {
			buffer = &tree.Text
		}
		*buffer = append(*buffer, text...)
		node.To = len(*buffer)
		node.End = int32(len(tree.Nodes))
		current = node.Parent
	}
	decoder := xml.NewDecoder(strings.NewReader(document))
	for {
		token, err := decoder.RawToken()
		if errors.Is(err, io.EOF) {
			break
		}
		require.NoError(tb, err)
		switch token := token.(type) {
		case xml.StartElement:
			open(constraint.Element, token.Name.Local)
			for _, attribute := range token.Attr {
				open(constraint.Attribute, strings.TrimPrefix(attribute.Name.Space+":"+attribute.Name.Local, ":"))
				closeWith(attribute.Value)
			}
		case xml.EndElement:
			closeWith("")
		case xml.CharData:
			open(constraint.Text, "")
			closeWith(string(token))
		}
	}
	if current == 0 {
		closeWith("")
	}
	return tree
}

// elements lists the indexes of the elements with a name.
func elements(tree *held.Tree, name string) (indexes []int32) {
	for i, node := range tree.Nodes {
		if node.Kind == constraint.Element && node.Name == name {
			indexes = append(indexes, int32(i))
		}
	}
	return indexes
}

// compile compiles an expression for any context node. It may call the functions for translations.
func compile(tb testing.TB, expression string) *xpath.Program {
	tb.Helper()
	query := langtest.Query(expression)
	query.Translated = true
	program, err := new(xpath.Plan).Field(query)
	require.NoError(tb, err, expression)
	return program
}

// plan lowers a pattern, and returns its plan.
func plan(tb testing.TB, pattern string) *xpath.Plan {
	tb.Helper()
	var p xpath.Plan
	require.NoError(tb, p.Lower(constraint.NewSystem(), langtest.Query(pattern)), pattern)
	return &p
}

// evaluate runs a program that must not wait, and joins its strings with blanks.
func evaluate(tb testing.TB, ev *xpath.Evaluator, program *xpath.Program, node int32) string {
	tb.Helper()
	texts, awaited := ev.Run(program, node)
	require.EqualValues(tb, xpath.Done, awaited, program.Source)
	return string(bytes.Join(texts, []byte(" ")))
}
