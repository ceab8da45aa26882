package constraint

import (
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfgrep/pfgrep/pfa/bdd"
)

func TestEqualFormulasAreOneNumber(t *testing.T) {
	s := NewSystem()
	a, b := named(s, "a"), named(s, "b")
	assert.Equal(t, s.And(a, b), s.And(b, True, s.And(a, b)))
	assert.Equal(t, a, s.Not(s.Not(a)))
	assert.Equal(t, False, s.And(a, b, s.Not(a)))
	assert.Equal(t, True, s.Or(a, s.Not(a)))
	assert.True(t, s.Satisfiable(s.And(s.Or(a, b), s.Not(a))))
	assert.False(t, s.Satisfiable(s.And(s.Or(a, b), s.Not(a), s.Not(b))))
}

func TestSimplifyingNeitherLosesNorRevivesATarget(t *testing.T) {
	s := NewSystem()
	target := s.Target(0)
	assert.NotEqual(t, True, s.Or(target, True))
	assert.NotEqual(t, target, s.Not(s.Not(target)))
}

func TestNamesShareASymbolUnlessATestTellsThemApart(t *testing.T) {
	tests := []NameTest{
		{Kinds: Element, Name: Name{Local: "a"}, ByLocal: true},
		{Kinds: Element, Name: Name{Local: "b", Prefix: "p"}, ByLocal: true, ByPrefix: true},
	}
	a, err := newAlphabet(tests)
	require.NoError(t, err)
	symbol := func(kind Kind, written string) string { return a.SymbolName(a.Symbol(kind, SplitName(written))) }
	for written, want := range map[string]string{"a": "*:a", "p:a": "*:a", "p:b": "p:b", "b": "*", "p:c": "*"} {
		assert.Equal(t, want, symbol(Element, written), written)
		assert.Equal(t, "@*", symbol(Attribute, written), written)
	}
	assert.False(t, a.UsesNamespaces())

	classes, err := NameClasses(tests, Element)
	require.NoError(t, err)
	assert.Equal(t, []NameClass{
		{Element, []bool{false, false}}, {Element, []bool{true, false}}, {Element, []bool{false, true}},
	}, classes)
}

func TestComponentsComeAfterThoseTheyLeadTo(t *testing.T) {
	edges := [][]int32{0: {1}, 1: {2, 3}, 2: {0}, 3: {3}, 4: {2}}
	assert.Equal(t, [][]int32{{3}, {0, 1, 2}, {4}}, Components(edges))
}

func TestAnErrorPointsAtItsPlace(t *testing.T) {
	long := strings.Repeat("é", 200)
	kept := strings.Repeat("é", 60)
	for pattern, want := range map[string]string{
		"a[!]":          "bad\n  a[!]\n    ^",
		"a\n\tb!c\r\nd": "line 2: bad\n  \tb!c\n  \t ^",
		long + "!":      "bad\n  …" + kept + "!\n  " + strings.Repeat(" ", 61) + "^",
		"!é" + long:     "bad\n  !" + strings.TrimPrefix(kept, "é") + "…\n  ^",
	} {
		assert.EqualError(t, Errorf(BadSyntax, pattern, strings.Index(pattern, "!"), "bad"), want)
	}
}

func TestCatchTakesFailuresAndLetsBugsPass(t *testing.T) {
	catch := func(work func()) (err error) {
		defer Catch(&err)
		work()
		return nil
	}
	require.NoError(t, catch(func() {}))
	require.ErrorIs(t, catch(func() { Fail(io.EOF) }), io.EOF)
	require.ErrorContains(t, catch(func() { panic(bdd.ErrFull) }), "too large")
	assert.PanicsWithValue(t, io.EOF, func() { _ = catch(func() { panic(io.EOF) }) })
}
