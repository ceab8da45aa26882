package locate

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// A match must arrive when the input has come as far as the ‸, and not before.
func TestMatchesAreSettledAtOnce(t *testing.T) {
	for _, c := range []struct{ pattern, document string }{
		{"//c", "<r><c>‸1</c></r>"},
		{"//a[b]/c", "<r><a><c>1</c><b>‸</b></a></r>"},
		{"//a[not(b)]/c", "<r><a><c/><d/></a>‸</r>"},
		{"//a[.//b/@x]/c", "<r><a><c/><d><d><b/><b x=''>‸</b></d></d></a></r>"},
		{"/r[a/b]//c", "<r><d><c/></d><a><b>‸</b></a></r>"},
		{"//a[contains(., 'xy')]", "<a>x<b>y‸z</b></a>"},
		{"//a[b = 'x']", "<a><b>x</b>‸</a>"},
		{"//a[b != 'x']", "<a><b>x</b><b>y‸z</b></a>"},
		{"//a[following-sibling::b]", "<r><a/><c/><b>‸</b></r>"},
		{"//a[last()]", "<r><a/><b/></r>‸"},
		{"//a[b or not(b)]", "<a>‸<b/></a>"},
		{"//a[not(b/c) or b]", "<a>‸<b/></a>"},
		{"/r[not(x)]/a | //a[@y]", "<r><a y=''>‸</a></r>"},
		{"/r[not(x)]/a | //b", "<r><a/><b/><x>‸</x></r>"},
	} {
		before, after, _ := strings.Cut(c.document, "‸")
		input := &chunked{before + after, 1}
		var unread []string
		require.NoError(t, MustCompile(c.pattern).Run(t.Context(), input, Options{}, func(*Match) error {
			unread = append(unread, input.text)
			return nil
		}))
		assert.Equal(t, []string{after}, unread, "%s on %s", c.pattern, c.document)
	}
}

// repeating returns <r>, count copies of unit, and after, without holding them all in memory.
// The count is rounded down to thousands.
func repeating(unit string, count int, after string) io.Reader {
	const perPart = 1000
	parts, part := []io.Reader{strings.NewReader("<r>")}, strings.Repeat(unit, perPart)
	for range count / perPart {
		parts = append(parts, strings.NewReader(part))
	}
	return io.MultiReader(append(parts, strings.NewReader(after))...)
}

// heapGauge notes the live heap when its input ends.
type heapGauge struct {
	io.Reader
	atEnd uint64
}

func liveHeap() uint64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return stats.HeapAlloc
}

func (g *heapGauge) Read(p []byte) (int, error) {
	n, err := g.Reader.Read(p)
	if err != nil {
		g.atEnd = liveHeap()
	}
	return n, err
}

func TestTheDocumentIsNeverHeld(t *testing.T) {
	const count, unit = 200_000, `<a x="1">some text that takes more room than its tags do, and then some</a>`
	for pattern, want := range map[string]int{
		"/r[not(b)]/a": count * len(unit),
		"/r":           count*len(unit) + len("<r>"),
		"/r[b]":        0,
	} {
		p, before := MustCompile(pattern), liveHeap()
		p.tuning.waitingBytes = 1 << 16
		gauge := &heapGauge{Reader: repeating(unit, count, "")}
		input := io.MultiReader(gauge, strings.NewReader("</r>"))
		size := 0
		err := p.Run(t.Context(), input, Options{Want: Source, Pieces: true}, func(m *Match) error {
			size += len(m.Source)
			return nil
		})
		require.NoError(t, err)
		assert.InDelta(t, want, size, float64(len("</r>")), pattern)
		assert.Less(t, gauge.atEnd, before+4<<20, pattern)
	}
}

func TestNothingIsAllocatedPerToken(t *testing.T) {
	p := MustCompile(`//a[b = "1" and @x]/c`)
	const count, unit = 50_000, `<a x="1"><c>text &amp; more</c><b>1</b><!-- c --></a>`
	allocations := testing.AllocsPerRun(3, func() {
		o := Options{Want: Source | Text | Position | Path}
		require.NoError(t, p.Run(t.Context(), repeating(unit, count, "</r>"), o, ignoreMatch))
	})
	assert.Less(t, allocations, float64(count/20))
}

func TestDeepNesting(t *testing.T) {
	const depth = 100_000
	document := strings.Repeat("<a>x", depth) + "<b>y</b>" + strings.Repeat("</a>", depth)
	for pattern, want := range map[string]int64{
		"//a[.//b]":              depth,
		"//a[contains(., 'xy')]": depth,
		"//a[b]":                 1,
		"//a[c]//a":              0,
	} {
		count, err := MustCompile(pattern).Count(t.Context(), &chunked{document, 100}, Options{MaxDepth: depth + 1})
		require.NoError(t, err)
		assert.Equal(t, want, count, pattern)
	}
}

func TestSettledMatchesComeBeforeAnError(t *testing.T) {
	failure := errors.New("the disk is gone")
	const document = "<r>\n<a>1</a><c><a>2</a></c><a>3"
	run := func(rest io.Reader) (found []string, err error) {
		input := io.MultiReader(strings.NewReader(document), rest)
		err = MustCompile("//a | /r[z]/c").Run(context.Background(), input, Options{Want: Text}, func(m *Match) error {
			found = append(found, string(m.Text))
			return nil
		})
		return found, err
	}

	found, err := run(strings.NewReader("</b>"))
	var syntax *SyntaxError
	require.ErrorAs(t, err, &syntax)
	assert.Equal(t, []string{"1", "2"}, found)
	assert.Equal(t, int64(len(document)), syntax.Offset)
	assert.Equal(t, "2:28", fmt.Sprint(syntax.Place))
	assert.Equal(t, "/r/a", syntax.Path)

	found, err = run(iotest.ErrReader(failure))
	require.ErrorAs(t, err, new(*ReadError))
	require.ErrorIs(t, err, failure)
	assert.Equal(t, []string{"1", "2"}, found)
}

func TestHeldMatchesHaveLimits(t *testing.T) {
	dir := t.TempDir()
	for want, o := range map[string]Options{
		"--max-temp (Options.MaxTemp)":     {MaxTemp: 1 << 20, TempDir: dir},
		"--max-memory (Options.MaxMemory)": {MaxMemory: 1 << 20, TempDir: dir},
	} {
		o.Want = Source
		err := MustCompile("/r").Run(t.Context(), repeating("<a>some text</a>", 300_000, "</r>"), o, ignoreMatch)
		require.ErrorAs(t, err, new(*LimitError))
		require.ErrorContains(t, err, want)
	}
	left, err := os.ReadDir(dir)
	require.NoError(t, err)
	assert.Empty(t, left)
}
