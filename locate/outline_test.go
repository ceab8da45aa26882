package locate

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// These are the bounds that the documentation of [Outline] promises.
const (
	documentedPaths  = 20_000
	documentedLevels = 200
)

// outlineLines returns the outline of a document that is read in pieces of readSize bytes.
func outlineLines(t *testing.T, document string, readSize int) []string {
	t.Helper()
	var o Outline
	require.NoError(t, o.Add(t.Context(), &chunked{document, readSize}, Options{}))
	text, endsInNewline := strings.CutSuffix(o.String(), "\n")
	require.True(t, endsInNewline)
	return strings.Split(text, "\n")
}

func TestOutlineOnlyCountsPathsPastItsBound(t *testing.T) {
	var wide strings.Builder
	for i := range 2 * documentedPaths {
		fmt.Fprintf(&wide, "<e%d/>", i)
	}
	document := "<r>" + wide.String() + wide.String() + "</r>"
	lines := outlineLines(t, document, len(document))
	require.Len(t, lines, documentedPaths+1)
	// The root takes one path, so e0 to e19998 are listed. The other 20,001 names occur twice each.
	assert.Equal(t, []string{"    2    e19998", "40002    (others)"}, lines[documentedPaths-1:])
}

func TestOutlineOnlyCountsLevelsPastItsBound(t *testing.T) {
	nested := func(levels int) []string {
		document := strings.Repeat("<a>", levels) + strings.Repeat("</a>", levels)
		return outlineLines(t, document, len(document))
	}
	lines := nested(documentedLevels)
	require.Len(t, lines, documentedLevels)
	assert.NotContains(t, lines[documentedLevels-1], "(others)")

	for _, levels := range []int{documentedLevels + 1, 5000} {
		lines := nested(levels)
		require.Len(t, lines, documentedLevels+1)
		assert.Contains(t, lines[documentedLevels], "(others)")
	}
}

func TestSamplesDoNotDependOnReads(t *testing.T) {
	const document = "<a> <b/> one &amp; <![CDATA[two]]> three<b/>four</a>"
	for _, size := range []int{1, 5, 100} {
		assert.Equal(t, []string{`1  a  "one & two three"`, "2    b"}, outlineLines(t, document, size))
	}
}
