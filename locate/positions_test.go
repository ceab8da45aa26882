package locate

import (
	"context"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfgrep/pfgrep/constraint/xpath"
)

func matchStarts(t *testing.T, syntax Syntax, pattern, document string) (starts []int64) {
	t.Helper()
	compiled, err := syntax.Compile(pattern)
	require.NoError(t, err, pattern)
	require.NoError(t, compiled.Run(context.Background(), strings.NewReader(document), Options{}, func(m *Match) error {
		starts = append(starts, m.Start)
		return nil
	}), pattern)
	return starts
}

func TestPositionsOfAnySizeGiveTheSameMatchesUnrolledOrEvaluated(t *testing.T) {
	document := largeDocument(rand.New(rand.NewPCG(1, 2)), 5)
	for _, format := range []string{
		"(//a)[position() > last() - %d]", "*/descendant::a[last() > %d]", "c/following::b[%d]", "c/preceding::b[%d]",
		"c/following-sibling::a[%d]", "a[last() - %d]", "c[count(following::b) > %d]", "(//c/following::b[%d])[2]",
	} {
		for _, n := range []int{0, 3, 9, 17, 31, 50} {
			pattern := fmt.Sprintf(format, n)
			want := matchStarts(t, Syntax{unrolling: xpath.UnrollLeast}, pattern, document)
			assert.Equal(t, want, matchStarts(t, Syntax{}, pattern, document), pattern)
		}
	}
}

func TestPositionsThatAreTooLargeToUnrollAreEvaluated(t *testing.T) {
	const pattern = "a/descendant::b[last() > 7]"
	document := "<a>" + strings.Repeat("<b/>", 8) + "</a>"
	syntax := Syntax{MaxSize: 100}
	_, err := syntax.lower(false, pattern)
	require.True(t, isTooLarge(err))
	assert.Len(t, matchStarts(t, syntax, pattern, document), 8)

	found := 0
	mux := Mux{Syntax: syntax}
	require.NoError(t, mux.Handle(pattern, 0, func(*Match) error {
		found++
		return nil
	}))
	require.NoError(t, mux.Run(context.Background(), strings.NewReader(document), Options{}))
	assert.Equal(t, 8, found)
}

func TestEverydayPositionsHoldNothing(t *testing.T) {
	for _, pattern := range []string{
		"/descendant::a[10]", "a/following-sibling::b[20]", "a/following::*[5]", "(//a)[position() > last() - 20]",
		"a[last() - 40]", "a[(following-sibling::a)[10]/@g = 1]", "a[count(following::a | preceding::a) > 40]",
	} {
		l, err := Syntax{}.lower(false, pattern)
		require.NoError(t, err)
		assert.Empty(t, l.plan.Tests, pattern)
	}
}

func TestAnalysesUnrollPositionsThatASearchEvaluates(t *testing.T) {
	p := MustCompile("a/following::b[17]")
	require.NotNil(t, p.prepass)
	unrolled, err := p.asOne()
	require.NoError(t, err)
	assert.Nil(t, unrolled.prepass)
}
