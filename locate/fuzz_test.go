package locate

import (
	"errors"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// fuzzLanguage requires that each pattern is either refused with a message or runs without a panic.
func fuzzLanguage(f *testing.F, lang Lang, seeds ...string) {
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, source string) {
		const longest = 150 // so that no input takes seconds
		source = source[:min(len(source), longest)]
		small := tuning{solverBudget: 1 << 16, cacheBytes: 1 << 20, pieceBytes: 100}
		p, err := Syntax{Lang: lang}.compile([]string{source}, small)
		document := strings.NewReader(`<r><a x="1">v<b/><!--c--></a><c>w</c></r>`)
		if err == nil && p.IsValue() {
			_, err = p.Evaluate(t.Context(), document, Options{})
		} else if err == nil {
			err = p.Run(t.Context(), document, Options{Want: All, Limit: 1000}, ignoreMatch)
		}
		require.True(t, err == nil || errors.As(err, new(*PatternError)) && err.Error() != "", err)
	})
}

func FuzzXPath(f *testing.F) {
	fuzzLanguage(f, XPath, `//a[@x="1" and not(b[2])]/following-sibling::*:c[matches(., 'v')] | /d`,
		`//a/(b | ..)+[count(ancestor::*) > 1]/preceding::c[2]`,
		`(//a)[last() - 1][name(..) != normalize-space("r")]/text()`)
}

func FuzzGrammar(f *testing.F) {
	fuzzLanguage(f, Grammar, `S = _ .<(#a[@x]<!("v" | /w/) & _>)* T?> _; T ⊇ ε | p:*⟨S⟩ T`)
}

func FuzzDatalog(f *testing.F) {
	fuzzLanguage(f, Datalog,
		`p(X) :- child(X, Y), not q(Y), attr(X, "x"). q(X) :- subelem(Y, X, "a._"), root(Y). ?- p. ?- q.`,
		`p(X) :- nextsibling(X, Y), lastchild(_, Y), p(Y), r. r :- label_a(X), text(X, "v"). ?- p.`)
}

func FuzzMSO(f *testing.F) {
	fuzzLanguage(f, MSO, `pred p(var2 A, x) = all1 y: (x//y => y in A); x:<a>/y & ~p(@x="1", root) | ex2 S: S = "v"`,
		`x < y <=> nextSibling(y, x) | firstChild(x, root) & true`)
}

// FuzzSearch requires the same matches from any input, however it is cut into reads.
func FuzzSearch(f *testing.F) {
	const subset = `<!DOCTYPE r [<!ENTITY t "é&#10;"><!ENTITY n ""><!ENTITY m "<b x='&t;'>&t;</b>&n;">` +
		`<!ATTLIST b xmlns:p CDATA "u" p:y NMTOKENS " 1 ">]>`
	f.Add(subset+"<r>a&m;&n;<a>&m;\r\n</a><![CDATA[x]]>&#55357;&#56838;<!--c--></r>", uint8(3), false)
	shiftJIS := `<?xml version="1.0" encoding="Shift_JIS"?>` + strings.Replace(subset, "é", "\x95\x5c", 1)
	f.Add(shiftJIS+"<r><a>&m;</x><a><c>\xff</a></r>", uint8(1), true)
	f.Add(subset+"<r>&n;&n;&0</r>", uint8(0), false)
	f.Add("\xff\xfe<\x00a\x00>\x00\x00\xd8<\x00/\x00a\x00>\x00", uint8(2), false)
	syntax := Syntax{Namespaces: map[string]string{"n": "u"}}
	p, err := syntax.Compile("/ | //node() | //@*", `//*[not(z)]//b[@n:y = "1"]`, `//a[contains(., "é")]`)
	require.NoError(f, err)
	tunings := inEveryTuning(p)
	f.Fuzz(func(t *testing.T, input string, size uint8, recovers bool) {
		o := Options{Want: All, Recover: recovers, MaxAmplification: 1, Warn: func(*SyntaxError) {}}
		var whole, piecewise []Match
		err := p.Run(t.Context(), strings.NewReader(input), o, collect(&whole))
		count, errCount := p.Count(t.Context(), strings.NewReader(input), o)
		o.Pieces = true
		errPiecewise := tunings[size%2].Run(t.Context(), &chunked{input, 1 + int(size)}, o, collect(&piecewise))
		require.Equal(t, err == nil, errPiecewise == nil && errCount == nil)
		if err == nil {
			require.Equal(t, whole, piecewise)
			require.Len(t, whole, int(count))
		}
	})
}
