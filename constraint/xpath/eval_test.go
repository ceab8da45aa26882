package xpath_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/xpath"
)

func TestValuesOfExpressions(t *testing.T) {
	tree := hold(t, `<r xml:lang="en-GB"><m>0</m><a id="p">1</a><m k="é b"><a>2</a><b>x</b></m><a id="q">3</a><m/></r>`)
	ev := &xpath.Evaluator{Tree: tree}
	context := elements(tree, "m")[1]
	for expression, want := range map[string]string{
		// Nodes come in document order, but positions follow the axis.
		"* | @k":                              "é b 2 x",
		"preceding-sibling::*":                "0 1",
		"preceding-sibling::*[1]":             "1",
		"b/preceding::a":                      "1 2",
		"//a/following::a":                    "2 3",
		"name(a/ancestor::*[2])":              "r",
		"(//a)[last()]":                       "3",
		"//a[1]":                              "1 2",
		"count(/(*)+)":                        "8",
		"name(namespace::*)":                  "xml",
		"count(@k/following-sibling::node())": "0",
		`id("q none p")`:                      "1 3",

		// A comparison of nodes asks for some pair.
		"//a = a":        "true",
		"../a = a":       "false",
		"//a != a":       "true",
		"a != a":         "false",
		"a != none":      "false",
		"b != 1":         "true",
		"../a < a":       "true",
		"none = false()": "true",

		"sum(//a) div count(//a)":           "2",
		"a div 0":                           "Infinity",
		"b + 1":                             "NaN",
		"round(-a div 4)":                   "0",
		"string-length(@k)":                 "3",
		"substring(@k, 1.5, 2)":             " b",
		`substring-before(@k, "none")`:      "",
		`translate(@k, "é ", "e")`:          "eb",
		`string-join(//a, ",")`:             "1,2,3",
		`replace(., "(\d)X", "$1a\$", "i")`: "2a$",
		"matches(., b)":                     "true",
		`lang("EN")`:                        "true",
		`lang("e")`:                         "false",

		"namesakes-before(., preceding-sibling::*)": "1",
		"namesakes-after(., following-sibling::*)":  "1",
	} {
		assert.Equal(t, want, evaluate(t, ev, compile(t, expression), context), expression)
	}
}

func TestRunWaitsForTheOpenNodeThatItNeeds(t *testing.T) {
	tree := hold(t, `<r k="v"><a>1</a><m><b>2</b></m>`)
	root := elements(tree, "r")[0]
	for expression, want := range map[string]int32{
		"b":                    xpath.Done,
		"../@k":                xpath.Done,
		"preceding-sibling::a": xpath.Done,
		"b or ../a":            xpath.Done,
		"../a":                 root,
		"string(..)":           root,
		"following::a":         0,
	} {
		ev := &xpath.Evaluator{Tree: tree}
		_, awaited := ev.Run(compile(t, expression), elements(tree, "m")[0])
		assert.Equal(t, want, awaited, expression)
	}
}

func TestHastyEvaluatorGuessesAndDoesNotCacheTheGuess(t *testing.T) {
	program := compile(t, "count(../a)")
	ev := &xpath.Evaluator{Tree: hold(t, "<r><a/><m/>"), Hasty: true}
	context := elements(ev.Tree, "m")[0]
	assert.Equal(t, "1", evaluate(t, ev, program, context))
	require.Len(t, ev.Guesses, 1)
	assert.Equal(t, elements(ev.Tree, "r")[0], ev.Guesses[0].Node)

	ev.Tree = hold(t, "<r><a/><m/><a/></r>")
	assert.Equal(t, "2", evaluate(t, ev, program, context))
}

func TestCachedValueLastsUntilItsAnchorIsForgotten(t *testing.T) {
	program := compile(t, "count(../a)")
	ev := &xpath.Evaluator{Tree: hold(t, "<r><m/><a/></r>")}
	parent, context := elements(ev.Tree, "r")[0], elements(ev.Tree, "m")[0]
	assert.Equal(t, "1", evaluate(t, ev, program, context))

	ev.Tree = hold(t, "<r><m/><a/><a/></r>")
	ev.Forget(context)
	assert.Equal(t, "1", evaluate(t, ev, program, context), "the parent is still there")
	ev.Forget(parent)
	assert.Equal(t, "2", evaluate(t, ev, program, context))
}

func TestBadRegexpFromTheDocumentIsAnError(t *testing.T) {
	run := func() (err error) {
		defer constraint.Catch(&err)
		ev := &xpath.Evaluator{Tree: hold(t, "<r>(</r>")}
		ev.Run(compile(t, `matches("a", r)`), 0)
		return nil
	}
	assert.ErrorContains(t, run(), "missing closing )")
}

// shelf returns a document of n books, each of which refers to another.
func shelf(n int) string {
	var document strings.Builder
	document.WriteString("<shelf>")
	for i := range n {
		fmt.Fprintf(&document, `<book key="k%d" see="k%d"><title>Volume %d</title>`, i, i*7%n, i)
		fmt.Fprintf(&document, "<author>A</author><author>B</author><price>%d</price></book>", i%50)
	}
	document.WriteString("</shelf>")
	return document.String()
}

func TestBytesCountsACachedJoinUntilItIsForgotten(t *testing.T) {
	const books = 1000
	ev := &xpath.Evaluator{Tree: hold(t, shelf(books))}
	assert.Zero(t, ev.Bytes())
	evaluate(t, ev, compile(t, "@see = ../book/@key"), elements(ev.Tree, "book")[0])
	withJoin := ev.Bytes()
	ev.Forget(0)
	assert.Greater(t, withJoin-ev.Bytes(), int64(books*len("k999")), "the keys")
	assert.Greater(t, ev.Bytes(), int64(books), "the scratch lists")
}

func TestWarmEvaluatorAllocatesNothingForPaths(t *testing.T) {
	ev := &xpath.Evaluator{Tree: hold(t, shelf(3))}
	book := elements(ev.Tree, "book")[1]
	for _, expression := range []string{"title", "@key | .//author[last()]", "preceding-sibling::book[1]/price > price"} {
		program := compile(t, expression)
		assert.Zero(t, testing.AllocsPerRun(10, func() { ev.Run(program, book) }), expression)
	}
}

// BenchmarkEvaluator runs each expression at all books of a shelf.
func BenchmarkEvaluator(b *testing.B) {
	document := shelf(1000)
	tree := hold(b, document)
	books := elements(tree, "book")
	for _, benchmark := range []struct{ name, expression string }{
		{"child", "title"},
		{"attribute", "@key"},
		{"predicate", "author[last()]"},
		{"descendant", ".//text()"},
		{"sibling", "preceding-sibling::book[1]/price > price"},
		{"join", "@see = ../book/@key"},
		{"strings", `concat(substring-after(title, " "), ":", price * 2)`},
		{"namesakes", "namesakes-after(., following-sibling::*)"},
	} {
		b.Run(benchmark.name, func(b *testing.B) {
			program := compile(b, benchmark.expression)
			ev := &xpath.Evaluator{Tree: tree}
			b.SetBytes(int64(len(document)))
			b.ReportAllocs()
			for b.Loop() {
				for _, book := range books {
					ev.Run(program, book)
				}
			}
		})
	}
}
