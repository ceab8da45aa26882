package rules

import (
	"context"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfgrep/pfgrep/locate"
)

func derive(source, input string, refs ...string) (rows []string, err error) {
	p, err := Compile(source, locate.Syntax{})
	if err != nil {
		return nil, err
	}
	_, err = p.Run(context.Background(), strings.NewReader(input), Options{Refs: refs}, func(_ int, tuple []string) error {
		rows = append(rows, strings.Join(tuple, " "))
		return nil
	})
	return rows, err
}

const videos = `<video id="v1"><sequences><scene>rain</scene></sequences></video>
<video id="v2"><actor playsIn="v1"><name>Jo</name></actor></video>`

func TestRules(t *testing.T) {
	for _, c := range []struct{ source, want string }{
		{"Answer(X) :- root(R), link(R, X, α) || α ∈ video.actor", "/video[2]/actor[1]"},
		{
			"a(X, Y) :- link(X, Y, P), link(X, Y, Q) || P diverges Q, P in video.sequences.",
			"/ /video[1]/sequences[1]",
		},
		{
			"a(Y, P) :- link(X, Y, P) || B prefix P, B in video.sequences.",
			"/video[1]/sequences[1]/scene[1] video.sequences.scene",
		},
		{
			`a(P) :- root(R), link(R, X, P), atomic(X, "rain").`,
			"video.sequences.scene;video.actor.@playsIn.sequences.scene",
		},
		{"a(V) :- link(_, X, name | scene), atomic(X, V). ?- a.", "rain;Jo"},
		{"a(P, Q) :- link(X, Y, P), link(Y, Z, Q) || P.Q in video.actor.name, P in video.", "video actor.name"},
		{"a(P) :- link(X, Y, P) || P prefix Q, Q in actor.name.", "actor"},
		{"a(X) :- link(X, Y, P), link(Z, W, Q), root(Z) || P = Q, Q = video.actor.", "/"},
		{`a(V) :- atomic(X, V) || V = "Jo".`, "Jo"},
		{`a(V) :- atomic(X, V) || V = "Jo", V = "rain".`, ""},
		{`k("x", 1). a(N) :- k(_, N).`, "1"},
		{
			`d(X, Y) :- link(X, Y, _). d(X, Z) :- d(X, Y), d(Y, Z).
			a(V) :- d(X, Y), link(X, _, @playsIn), atomic(Y, V).`,
			"Jo;v1;rain",
		},
	} {
		got, err := derive(c.source, videos, "playsIn")
		require.NoError(t, err, c.source)
		assert.Equal(t, c.want, strings.Join(got, ";"), c.source)
	}
}

func TestCycles(t *testing.T) {
	const ring = `<r><p id="a" to="b"/><p id="b" to="a"/></r>`
	for _, source := range []string{
		"s(X, Y) :- link(X, Y, @to). s(X, Z) :- s(X, Y), link(Y, Z, @to). a(X) :- s(X, X).",
		"a(X) :- link(X, X, @to+).",
	} {
		got, err := derive(source, ring, "to")
		require.NoError(t, err)
		assert.ElementsMatch(t, []string{"/r[1]/p[1]", "/r[1]/p[2]"}, got)
	}
	_, err := derive("a(X) :- link(X, X, Way).", ring, "to")
	assert.ErrorContains(t, err, "the path variable Way on a graph with a cycle")
}

func TestErrors(t *testing.T) {
	for source, want := range map[string]string{
		"a(X) :- root(X).\nb(Y) :- root(X).": "line 2: the rule is not safe: Y",
		"a(X) :- link(X, Y, B.c).":           `write "B"`,
		"a(X) :- root(X), not a(X).":         "negation",
		"a(X) :- b(X).":                      "no rule defines b",
		"a(X) :- link(X, Y).":                "link takes 3",
		"a(X) :- root(X), a(X, X).":          "a has 1 arguments",
		"a(X) :- root(X) || X in a.":         "a path here, but a node",
		"a(X) :- link(X, Y, P), P in a.":     "constraints come after ||",
		"root(X) :- root(X).":                "built in",
	} {
		_, err := derive(source, "<a/>")
		require.ErrorAs(t, err, new(*locate.PatternError), source)
		require.ErrorContains(t, err, want)
	}
}

func compare(t *testing.T, first, second string) locate.Relation {
	a, err := Compile(first, locate.Syntax{})
	require.NoError(t, err, first)
	b, err := Compile(second, locate.Syntax{})
	require.NoError(t, err, second)
	relation, err := Compare(a, b)
	if relation == locate.Unknown {
		require.ErrorIs(t, err, locate.ErrUnknown)
	}
	return relation
}

func TestCompare(t *testing.T) {
	const link, two = "q(X, Y) :- link(X, Y, P)", "q(X, Y) :- link(X, Z, P), link(Z, Y, Q)"
	for _, c := range []struct {
		first, second string
		want          locate.Relation
	}{
		{link + " || B prefix P, B in video.sequences", link + " || B prefix P, B in video", locate.Subset},
		// Satisfiable together is not entailed, and another head is not the frozen one.
		{link + " || P in a|b", link + " || P in b|c", locate.Incomparable},
		{link, "q(Y, X) :- link(X, Y, P)", locate.Incomparable},
		{link + " || P in a+", link + " || P in a.a*", locate.Equal},
		{link + " || P in (a|b)._*", link + " || P in a._*. " + link + " || P in b._*.", locate.Equal},
		{two + " || P in a, Q in b|c", link + " || P in a.(b|c)", locate.Equal},
		{two + " || P in a+, Q in b", link + " || P in a*.b", locate.Subset},
		{two, link, locate.Subset},
		{"q(P) :- link(X, Y, P) || P in a", `q("a") :- link(X, Y, a)`, locate.Unknown},
		{link + ", link(X, Y, Q) || P diverges Q", link, locate.Subset},
		{"s(X, Y) :- link(X, Y, a). q(X, Y) :- s(X, Z), s(Z, Y).", "q(X, Y) :- link(X, Y, a.a).", locate.Equal},
		{`q(X) :- atomic(X, "1").`, "q(X) :- atomic(X, V).", locate.Subset},
		{link + " || P in a, P in b", link + " || P prefix P", locate.Equal},
		{two + " || P in a+, Q in b", link + " || P in a+.b", locate.Unknown},
		{link + ". q(X, Y) :- q(X, Z), q(Z, Y).", link, locate.Unknown},
	} {
		assert.Equal(t, c.want, compare(t, c.first, c.second), "%s\n%s", c.first, c.second)
	}
}

func TestContainmentHoldsOnRandomDocuments(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	pick := func(all ...string) string { return all[random.IntN(len(all))] }
	program := func() string {
		language := func() string { return pick("a", "a+", "_+", "a.b", "a|b", "_.b?", "_*.b") }
		body := pick(
			"link(X, Y, P), link(X, Z, Q)", "link(X, Z, P), link(Z, Y, Q)", "link(X, Y, P)", "link(X, Y, P), root(X)",
		)
		languages := "P in " + language() + pick("", ", Q in "+language())
		relation := pick("", "", ", Q prefix P", ", P prefix Q", ", P diverges Q", ", P = Q")
		return "q(X, Y) :- " + body + " || " + languages + relation
	}
	var tree func(depth int) string
	tree = func(depth int) (text string) {
		for range random.IntN(5 - depth) {
			text += fmt.Sprintf("<%s>%s</%[1]s>", pick("a", "a", "b", "c"), tree(depth+1))
		}
		return text
	}
	claims := 0
	for range 200 {
		first, second := program(), program()
		if relation := compare(t, first, second); relation == locate.Subset || relation == locate.Equal {
			input := tree(0) + tree(0) + tree(0)
			inner, err := derive(first, input)
			require.NoError(t, err)
			outer, err := derive(second, input)
			require.NoError(t, err)
			require.Subset(t, outer, inner, "%s\n%s", first, second)
			claims++
		}
	}
	assert.Greater(t, claims, 30)
}

func FuzzProgram(f *testing.F) {
	f.Add(`s(X, P) :- link(X, Y, P), link(Y, _, Q) || P.Q in a._*, B prefix P, X = X.
		q(X, "1") :- s(X, P), atomic(X, 1), root(R) || P diverges a. ?- q.`)
	f.Fuzz(func(t *testing.T, source string) {
		p, err := Compile(source[:min(len(source), 200)], locate.Syntax{})
		if err != nil {
			return
		}
		ignore := func(int, []string) error { return nil }
		_, err = p.Run(t.Context(), strings.NewReader(`<a k="1">t<b/></a>`), Options{}, ignore)
		require.NoError(t, err)
		relation, _ := Compare(p, p)
		require.Contains(t, []locate.Relation{locate.Equal, locate.Unknown}, relation)
	})
}

func BenchmarkPrograms(b *testing.B) {
	input := "<r>" + strings.Repeat(`<a k="1"><b><c>text</c></b><c/></a>`, 2000) + "</r>"
	for name, source := range map[string]string{
		"paths":     "q(P, V) :- root(R), link(R, X, P), atomic(X, V) || P in _*.c.",
		"recursion": "d(X, Y) :- link(X, Y, _). d(X, Z) :- d(X, Y), link(Y, Z, _).",
	} {
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(len(input)))
			for b.Loop() {
				_, err := derive(source, input)
				require.NoError(b, err)
			}
		})
	}
}
