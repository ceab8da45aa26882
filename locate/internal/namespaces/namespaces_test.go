package namespaces_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfgrep/pfgrep/constraint/held"
	"github.com/pfgrep/pfgrep/locate/internal/enginetest"
	"github.com/pfgrep/pfgrep/locate/internal/namespaces"
	"github.com/pfgrep/pfgrep/stream"
)

func TestADeclarationHoldsUntilItsElementEnds(t *testing.T) {
	var s namespaces.Stack
	lookup := func(prefix string) string {
		if uri, bound := s.Lookup(prefix); bound {
			return uri
		}
		return "unbound"
	}
	assert.Empty(t, lookup(""))
	assert.Equal(t, held.XMLNamespace, lookup("xml"))

	s.Declare(1, "p", "outer")
	s.Declare(3, "p", "inner")
	s.Declare(3, "q", "other")
	kept := s.Scope()
	require.False(t, s.Leave(4))
	assert.Equal(t, "inner", lookup("p"))

	require.True(t, s.Leave(2))
	assert.Equal(t, "outer", lookup("p"))
	assert.Equal(t, "unbound", lookup("q"))

	require.True(t, s.Leave(0))
	assert.Nil(t, s.Scope())
	assert.Equal(t, "q=other p=inner ", written(kept.Bindings()), "a scope outlasts its element")
}

func written(scopes []*held.Scope) (text string) {
	for _, s := range scopes {
		text += s.Prefix + "=" + s.URI + " "
	}
	return text
}

func TestATrackerKnowsWhatEachTagInherits(t *testing.T) {
	const body = `<r><a xmlns="d" xmlns:p="u"><b xmlns:p="v"/><c xmlns=""><d/></c><e><f/></e></a><g/></r>`
	for prolog, inF := range map[string]string{
		"": "=d p=u ",
		`<!DOCTYPE r [<!ATTLIST e xmlns:q CDATA "w">]>`: "=d p=u q=w ",
	} {
		want := map[string]string{"r": "", "a": "", "b": "=d ", "c": "p=u ", "d": "p=u ", "e": "=d p=u ", "f": inF, "g": ""}
		for _, size := range enginetest.ReadSizes {
			var tracker namespaces.Tracker
			got := map[string]string{}
			enginetest.Scan(t, enginetest.NewScanner(stream.Options{}), prolog+body, size, func(b *stream.Batch) {
				tracker.Take(b)
				for _, tag := range b.Tokens {
					if tag.Name != stream.Unnamed {
						got[string(b.Name(&tag))] = written(namespaces.Inherited(tracker.At(tag.Start)))
					}
				}
			})
			assert.Equal(t, want, got, "reads of %d", size)
		}
	}
}
