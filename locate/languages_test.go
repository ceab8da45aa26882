package locate

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfgrep/pfgrep/constraint"
)

func compileIn(t *testing.T, lang Lang, source string) *Pattern {
	t.Helper()
	p, err := Syntax{Lang: lang}.Compile(source)
	require.NoError(t, err, source)
	return p
}

// nodesOfMatch returns as many nodes as the pattern's arity: those of a tuple, the match itself, or none.
func nodesOfMatch(p *Pattern, m *Match) []Match { return append(m.Tuple, *m)[:p.Arity()] }

// described returns a line for each match, with the name, id and text of each of its nodes.
func described(t *testing.T, p *Pattern, document string) (found []string) {
	t.Helper()
	for m, err := range p.Matches(t.Context(), strings.NewReader(document), Options{Want: Text | Attrs}) {
		require.NoError(t, err)
		var nodes []string
		for _, n := range nodesOfMatch(p, m) {
			id, _ := n.Attr("id")
			nodes = append(nodes, strings.Join(strings.Fields(n.Name+id+" "+string(n.Text)), " "))
		}
		found = append(found, strings.Join(nodes, ", "))
	}
	return found
}

func TestQueriesOfThePapers(t *testing.T) {
	const sentence = `<S><NP>I</NP> <VP><V>saw</V> <NP><NP><Det>the</Det> <Adj>old</Adj> <N>man</N></NP>
		<PP><Prep>with</Prep> <NP><Det>a</Det> <N>dog</N></NP></PP></NP></VP> <N>today</N></S>`
	const schema = `<group><choice><empty/><oneOrMore><empty/></oneOrMore></choice>` +
		`<interleave><empty/><text/></interleave></group>`
	for _, c := range []struct {
		file, document string
		want           []string
	}{
		{"even.datalog", `<a id="1"><a/><a/><a/></a>`, []string{"a1"}},
		{"even.datalog", `<a id="1"><b id="2"><a id="3"><a/></a></b><c id="4"/></a>`, []string{"b2", "a3", "c4"}},
		{"subheading.mso", "<body><h3>0</h3><h2>1</h2><h3>a</h3><p><h3>b</h3></p><h2>2</h2><h2>3</h2><h3>c</h3></body>",
			[]string{"h2 1, h3 a", "h2 1, h3 b", "h2 3, h3 c"}},
		{"after-verb.mso", sentence, []string{"NP the old man with a dog", "NP the old man"}},
		{"noun-in-phrase.mso", sentence, []string{"N man", "N dog"}},
		{"whole-phrase.mso", sentence, []string{"VP saw the old man with a dog"}},
		{"whole-phrase.mso", "<VP><V>saw</V><NP>it</NP><PP>there</PP><N>today</N></VP>", nil},
		{"empty-pattern.mso", schema, []string{"choice", "empty", "oneOrMore", "empty", "empty"}},
	} {
		source, err := os.ReadFile(filepath.Join("../testdata/queries", c.file))
		require.NoError(t, err)
		p := compileIn(t, Lang(filepath.Ext(c.file)[1:]), string(source))
		assert.Equal(t, c.want, described(t, p, c.document), c.file)
	}
}

func TestFormsThatRandomPatternsLack(t *testing.T) {
	const document = `<r><a id="1" k="v"><b id="2"/></a><a id="3"><a id="4"/></a><c id="5"/></r>`
	for _, c := range []struct {
		lang         Lang
		source, want string
	}{
		{XPath, "/r/(a)+", "a1 a3 a4"},
		{XPath, "/r/(b | c)", "c5"},
		{XPath, "//*[(a)*/b]", "r a1"},
		{XPath, "//*[count(../*) = 3 and count(*)]", "a1 a3"},
		{XPath, "/r/*[(1)*2]", "a3"},
		{Datalog, `p(X) :- label_a(X), not child(_, X). p(X) :- label_a(X), not contains(X, _, "b"). ?- p(X).`, "a3 a4"},
		{Datalog, `done :- label_c(X). absent :- label_d(_). p(X) :- leaf(X), done, not absent. ?- p.`, "b2 a4 c5"},
		{Datalog, `p(X) :- nextsibling(X, Y), child(P, X), child(Q, Y), label_r(Q), root(P). ?- p.`, "a1 a3"},
		{Datalog, `p(X) :- nextsibling(X, Y), nextsibling(Y, X), child(_, X). ?- p.`, ""},
		{MSO, `x in <c> & all1 y: (y in <b>) => ex1 z: z in <d>`, ""},
		{MSO, `x/@k/"v"`, "a1"},
		{MSO, `x in <a> & x notin <b> & root/x & ~ex1 y: (y in <b> & y <= x)`, "a1"},
		{MSO, `pred has(x, var2 S) = _/S; has(x, <a>) & x ~= root`, "a3"},
		{MSO, `ex1 y: (x/y) & y in <b>`, "a1"},
		{MSO, `x in <b> & ex1 y: (x/y) | x in <c>`, "b2 c5"},
	} {
		assert.Equal(t, c.want, strings.Join(described(t, compileIn(t, c.lang, c.source), document), " "), c.source)
	}
}

func TestManyPredicatesAndVariables(t *testing.T) {
	const n = 30
	document := "<b/>"
	for i := n; i > 0; i-- {
		document = fmt.Sprintf("<n%d>%s</n%[1]d>", i, document)
	}
	document = "<r>" + document + document + "</r>"
	program := "p0(X) :- label_b(X).\n"
	var variables, labels []string
	for i := 1; i < n; i++ {
		program += fmt.Sprintf("p%d(X) :- p%d(Y), child(X, Y). ", i, i-1)
		program += fmt.Sprintf("p%d(Y) :- p%d(X), child(X, Y), not label_r(X).\n", i-1, i)
	}
	for i := 1; i <= 20; i++ {
		variables = append(variables, fmt.Sprint("x", i))
		labels = append(labels, fmt.Sprintf("x%d in <n%[1]d>", i))
	}
	body := strings.Join(labels, " & ") + " & x/" + strings.Join(variables, "/")
	for _, c := range []struct {
		p    *Pattern
		want int64
	}{
		{compileIn(t, Datalog, program+"?- p29."), 2},
		{compileIn(t, MSO, "ex1 "+strings.Join(variables, ", ")+": "+body), 1},
		{compileIn(t, MSO, body), 2},
	} {
		count, err := c.p.Count(t.Context(), strings.NewReader(document), Options{})
		require.NoError(t, err)
		assert.Equal(t, c.want, count)
	}
}

func TestBlowUpNamesTheSubformula(t *testing.T) {
	// The automaton must remember which of the last 16 nodes were an a.
	inner := "ex1 y0: (y0 in <a> & "
	for i := range 16 {
		inner += fmt.Sprintf("ex1 y%d: (nextSibling(y%d, y%[1]d) & ", i+1, i)
	}
	inner += "y16 = x" + strings.Repeat(")", 17)
	_, err := Syntax{Lang: MSO}.Compile("x in <b> & " + inner)
	var refused *PatternError
	require.ErrorAs(t, err, &refused)
	assert.Equal(t, constraint.TooLarge, refused.Code)
	assert.Equal(t, len("x in <b> & "), refused.Offset)
	assert.Contains(t, refused.Message, "at the subformula ex1 y0: (y0 in <a>")
}

func TestTuplesAreCountedWithoutListing(t *testing.T) {
	const n = 100_000
	count, err := compileIn(t, MSO, "x in <a> & x < y").Count(t.Context(), repeating("<a/>", n, "</r>"), Options{})
	require.NoError(t, err)
	assert.Equal(t, int64(n)*(n-1)/2, count)
	_, err = compileIn(t, MSO, "v < w & w < x & x < y & y < z").Count(t.Context(), repeating("<a/>", n, "</r>"), Options{})
	assert.ErrorIs(t, err, errTooManyTuples)
}

func TestTuplesStream(t *testing.T) {
	const count, unit = 100_000, `<m><k>key</k><v>some text that takes more room than its tags do</v></m>`
	p := compileIn(t, MSO, "ex1 m: m/k:<k> & m/v:<v>")
	before := liveHeap()
	found := 0
	input := &heapGauge{Reader: repeating(unit, count, "</r>")}
	require.NoError(t, p.Run(t.Context(), input, Options{Want: Source}, func(*Match) error {
		found++
		return nil
	}))
	assert.Equal(t, count, found)
	assert.Less(t, input.atEnd, before+4<<20)
}
