package outline

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfgrep/pfgrep/locate/internal/enginetest"
	"github.com/pfgrep/pfgrep/stream"
)

func outlineOf(t testing.TB, size int, inputs ...string) string {
	var tree Tree
	scanner := stream.NewScanner(stream.Kernel{})
	for _, text := range inputs {
		scanner.Reset(stream.Options{})
		tree.Begin()
		enginetest.Scan(t, scanner, text, size, tree.Take)
	}
	return tree.String()
}

func TestEachPathHasALineWithItsCountAndFirstValue(t *testing.T) {
	first := `<r> <a k=""> </a><a k=" 1 "> x <![CDATA[ & ]]> y<b/>tail</a></r>`
	second := "<r>" + strings.Repeat("<a>later</a>", 8) + "<b>" + strings.Repeat("é", sampleLength+1) + "</b></r>"
	want := ` 2  r
10    a  "x & y"
 2      @k  "1"
 1      b
 1    b  "` + strings.Repeat("é", sampleLength) + "…\"\n"
	for _, size := range enginetest.ReadSizes {
		assert.Equal(t, want, outlineOf(t, size, first, second))
	}
}

func TestNodesPastTheLimitsAreOnlyCounted(t *testing.T) {
	var wide strings.Builder
	for i := range maxPaths + 5 {
		fmt.Fprintf(&wide, "<n%d/>", i)
	}
	for _, c := range []struct {
		text           string
		listed, others int
	}{
		{wide.String(), maxPaths, 5},
		{strings.Repeat("<a>", maxDepth+3) + strings.Repeat("</a>", maxDepth+3), maxDepth, 1},
		{"<" + strings.Repeat("n", maxNameLength+1) + "/>", 0, 1},
	} {
		lines := strings.Split(strings.TrimSpace(outlineOf(t, enginetest.Whole, c.text)), "\n")
		require.Len(t, lines, c.listed+1)
		assert.Equal(t, []string{fmt.Sprint(c.others), "(others)"}, strings.Fields(lines[c.listed]))
	}
}

// BenchmarkTake includes the scanner.
func BenchmarkTake(b *testing.B) {
	text := enginetest.Records()
	var tree Tree
	scanner := stream.NewScanner(stream.Kernel{})
	b.SetBytes(int64(len(text)))
	for b.Loop() {
		scanner.Reset(stream.Options{})
		tree.Begin()
		enginetest.Scan(b, scanner, text, enginetest.Whole, tree.Take)
	}
}
