package locate

import (
	"context"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// largeDocument returns one with enough nodes for the evaluator to index its axes. The greater the odds against an
// end tag, the deeper it is.
func largeDocument(random *rand.Rand, odds int) string {
	const elements = 260
	values := []string{"1", "2", "02", "7", "0.1", "0.7", "-3", "2023-05-01", ""}[:3+random.IntN(7)]
	var document strings.Builder
	var open []string
	closeOne := func() {
		fmt.Fprintf(&document, "</%s>", open[len(open)-1])
		open = open[:len(open)-1]
	}
	for range elements {
		name := oneOf(random, "a", "a", "a", "b", "c")
		fmt.Fprintf(&document, `<%s id="%d"`, name, random.IntN(elements))
		if random.IntN(4) > 0 {
			fmt.Fprintf(&document, ` x="%s"`, oneOf(random, values...))
		}
		document.WriteString(">" + oneOf(random, "", "1", " é  is a  word ", "twelve bytes"))
		open = append(open, name)
		for len(open) > 0 && random.IntN(odds+9) < 9 {
			closeOne()
		}
	}
	for len(open) > 0 {
		closeOne()
	}
	return "<r>" + document.String() + "</r>"
}

func oneOf(random *rand.Rand, choices ...string) string { return choices[random.IntN(len(choices))] }

// longAxisExpression returns an expression that an index may serve, and one with the same value that none does.
func longAxisExpression(random *rand.Rand) (indexed, listed string) {
	start := oneOf(random, "", "", "", "../", "ancestor::b[1]/") +
		oneOf(random, "preceding-sibling", "following-sibling", "preceding", "following",
			"ancestor", "ancestor-or-self", "descendant", "descendant-or-self") +
		oneOf(random, "::a", "::a", "::*", "::node()") +
		oneOf(random, "", "", "[@x]", "[b]", "[@x < @id]")
	position := oneOf(random, "", "", "", "", "", "[position() = 1]", "[position() = last()]", "[3 > position()]",
		"[position() >= last() - 2 and @x][1]", "[last() > 5]", "[position() = last() div 2]")
	rest := oneOf(random, "", "/@x", "/@x", "/@id", "/b/@x", "//@x", "/../@x")
	use := oneOf(random, "%s", "count(%s)", "sum(%s)", "boolean(%s)", "string(%s)", "name(%s)", "string-length(%s)",
		"@x = %s", "%s = @id", "@x != %s", "%s = @x + 0", "%s != @x + 0", "@x < %s", "%s <= @x", ". = %s",
		"%s = //c/@id", "%s = 7", `%s < "2024-01"`, "%s > 2", "@id = %s | following-sibling::b/@id")
	hidden := strings.Replace(position, "[", "[false() or @none or ", 1)
	return fmt.Sprintf(use, start+position+rest), fmt.Sprintf(use, "(.)/"+start+hidden+rest)
}

// fieldValues returns the fields of each match.
func fieldValues(t *testing.T, pattern, document string, o Options, fields ...string) (values []string) {
	t.Helper()
	compiled, err := Syntax{Fields: fields}.Compile(pattern)
	require.NoError(t, err, fields)
	require.NoError(t, compiled.Run(context.Background(), strings.NewReader(document), o, func(m *Match) error {
		values = append(values, fmt.Sprint(m.Start, m.Fields))
		return nil
	}))
	return values
}

func TestIndexedAxesAgreeWithListedOnes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for i := range 400 {
		document := largeDocument(random, []int{1, 5, 10, 30}[i%4])
		indexed, listed := longAxisExpression(random)
		pattern := oneOf(random, "a", "a", "*", "c", "@x", "text()", "b/a")
		o := Options{HoldAncestors: i%3 > 0}
		// The first field decides whether the other is evaluated at the start of a match, at its end, or later.
		first := oneOf(random, "1", "1", "count(.//*)", "count(following::c)")
		want := fieldValues(t, pattern, document, o, first, listed)
		require.Equal(t, want, fieldValues(t, pattern, document, o, first, indexed), "%s at %s, %d", indexed, pattern, i)
	}
}

func TestKeptGuessesGiveTheValuesAndWarningsOfFreshOnes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	padding := strings.Repeat("<p/>", 130)
	for i := range 200 {
		// Its children b may all come first, so that no guess about them is wrong.
		document := largeDocument(random, []int{1, 10, 30, 100}[i%4])
		if i%3 > 0 {
			document = strings.NewReplacer("<b", "<c", "</b", "</c", ">1", `><b x="2"/>`).Replace(document)
			document = strings.Replace(document, "</a></a>", oneOf(random, "</a></a>", `</a><b x="1"/></a>`), 1)
		}
		path := oneOf(random, "../b", "../../b", "../a/b", "../*[../b]", "ancestor::a/b", "ancestor::*[b]",
			"ancestor::*[b][1]", "ancestor-or-self::a/b", "../ancestor::*/b", "ancestor::a/a/b")
		use := oneOf(random, "count(%s)", "%s/@x", "@x = %s/@x", "sum(%s/@x) + count(.//c)")
		pattern := oneOf(random, "a", "c", "*", "@x")
		run := func(path string) (values []string) {
			var warnings []string
			o := Options{Warn: func(w *SyntaxError) {
				if strings.Contains(w.Message, "comes after a match") {
					warnings = append(warnings, w.Error())
				}
			}}
			// The first field keeps enough nodes in the tree for values to be kept, while others come and go.
			values = fieldValues(t, pattern, padding+document, o, "count(preceding::p)", fmt.Sprintf(use, path))
			return append(values, warnings...)
		}
		require.Equal(t, run("(.)/"+path), run(path), "%s of %s at %s, %d", use, path, pattern, i)
	}
}

func TestLengthsOfNestedTextAgreeWithThoseOfCopies(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for i := range 12 {
		document := largeDocument(random, 10+10*i) + largeDocument(random, 30)
		for _, text := range []string{".", "normalize-space()", "normalize-space(*)"} {
			want := fieldValues(t, "a", document, Options{}, "string-length(concat("+text+`, ""))`)
			require.Equal(t, want, fieldValues(t, "a", document, Options{}, "string-length("+text+")"), text)
		}
	}
}

func TestStepFromManyNodesAgreesWithStepsFromEach(t *testing.T) {
	document := largeDocument(rand.New(rand.NewPCG(1, 2)), 9)
	for _, axis := range []string{"ancestor", "ancestor-or-self", "preceding-sibling", "following-sibling"} {
		step := "(//b | //c/@x)/" + axis + "::node()"
		want := fieldValues(t, "/", document, Options{}, step+"[position() != 0]")
		require.Equal(t, want, fieldValues(t, "/", document, Options{}, step), axis)
	}
}
