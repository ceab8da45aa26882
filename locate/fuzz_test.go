package locate

import (
	"errors"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// fuzzLanguage wants a clear refusal or a run without a panic.
func fuzzLanguage(f *testing.F, lang Lang, seeds ...string) {
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, source string) {
		const longest = 150 // so that no input takes seconds
		p, err := Syntax{Lang: lang}.compile([]string{source[:min(len(source), longest)]}, tuning{solverBudget: 1 << 16, cacheBytes: 1 << 20, pieceBytes: 100})
		if err == nil {
			document := strings.NewReader(`<r><a x="1">v<b/><!--c--></a><c>w</c></r>`)
			err = p.Run(t.Context(), document, Options{Want: All, Limit: 1000}, func(*Match) error { return nil })
		}
		require.True(t, err == nil || errors.As(err, new(*PatternError)) && err.Error() != "", err)
	})
}

func FuzzXPath(f *testing.F) {
	fuzzLanguage(f, XPath, `//a[@x="1" and not(b[2])]/following-sibling::*:c[matches(., 'v')] | /d`,
		`//a/(b | ..)+[count(ancestor::*) > 1]/preceding::c[2]`, `(//a)[last() - 1][name(..) != normalize-space("r")]/text()`)
}

func FuzzGrammar(f *testing.F) {
	fuzzLanguage(f, Grammar, `S = _ .<(#a[@x]<!("v" | /w/) & _>)* T?> _; T ⊇ ε | p:*⟨S⟩ T`)
}

func FuzzDatalog(f *testing.F) {
	fuzzLanguage(f, Datalog, `p(X) :- child(X, Y), not q(Y), attr(X, "x"). q(X) :- subelem(Y, X, "a._"), root(Y). ?- p. ?- q.`,
		`p(X) :- nextsibling(X, Y), lastchild(_, Y), p(Y), r. r :- label_a(X), text(X, "v"). ?- p.`)
}

func FuzzMSO(f *testing.F) {
	fuzzLanguage(f, MSO, `pred p(var2 A, x) = all1 y: (x//y => y in A); x:<a>/y & ~p(@x="1", root) | ex2 S: S = "v"`,
		`x < y <=> nextSibling(y, x) | firstChild(x, root) & true`)
}
