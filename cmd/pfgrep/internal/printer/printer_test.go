package printer

import (
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestOnlyATerminalGetsControlCharactersSpelledOut(t *testing.T) {
	for style, want := range map[Style]string{
		{}:                              "\a\n",
		{Null: true}:                    "\a\x00",
		{Terminal: true}:                `\u0007` + "\n",
		{Terminal: true, Colored: true}: string(NameColor) + `\u0007` + resetColor + "\n",
	} {
		p := New(nil, style)
		Paint(p, NameColor, "\a")
		p.EndLine()
		assert.Equal(t, want, string(p.Buffer), "%+v", style)
	}
}

func TestForwardingKeepsTheOrder(t *testing.T) {
	var out strings.Builder
	p := New(&out, Style{})
	large := strings.Repeat("x", flushSize)
	for _, printed := range []string{"a", large, "b"} {
		require.NoError(t, p.Forward([]byte(printed)))
	}
	require.NoError(t, p.Flush())
	assert.Equal(t, "a"+large+"b", out.String())
}

func TestNothingIsWrittenAfterAFailure(t *testing.T) {
	var out strings.Builder
	p := New(&out, Style{})
	failure := errors.New("full")
	p.Fail(failure)
	Text(p, "a")
	require.ErrorIs(t, p.Flush(), failure)
	assert.Empty(t, out.String())
}

func TestSummaries(t *testing.T) {
	for _, c := range []struct {
		summary  Summary
		found    int64
		complete bool
		want     string
	}{
		{Count, 2, false, "f:2\n"},
		{FilesWithMatches, 1, false, "f\n"},
		{FilesWithMatches, 0, true, ""},
		{FilesWithoutMatch, 0, true, "f\n"},
		{FilesWithoutMatch, 0, false, ""},
		{Quiet, 1, true, ""},
		{NoSummary, 1, true, ""},
	} {
		p := New(nil, Style{})
		p.BeginFile("f", true)
		p.Summarize(c.summary, c.found, c.complete)
		assert.Equal(t, c.want, string(p.Buffer), "%+v", c)
	}
}

const markup = `<a b='>'><c/>t<!--<d>--><![CDATA[<e>]]></a>`

func TestHighlighting(t *testing.T) {
	p := New(nil, Style{Colored: true})
	new(Highlighter).Print(p, []byte(markup))
	readable := strings.NewReplacer(string(MatchColor), "{match ", string(tagColor), "{tag ",
		string(attributeColor), "{attr ", string(valueColor), "{value ", string(commentColor), "{comment ",
		resetColor, "}")
	assert.Equal(t, `<{match a} {attr b}={value '>'}><{tag c}/>t<!-{comment -<d>--}><![CDATA[<e>]]></{tag a}>`,
		readable.Replace(string(p.Buffer)))
}

func TestAWarmPrinterAllocatesNothing(t *testing.T) {
	p := New(io.Discard, Style{Colored: true, Terminal: true})
	match := []byte(markup)
	assert.Zero(t, testing.AllocsPerRun(5000, func() {
		var h Highlighter
		Prefix(p, NameColor, "f")
		h.Print(p, match)
		p.EndLine()
		_ = p.FlushIfFull()
	}))
}

func BenchmarkHighlighter(b *testing.B) {
	p := New(io.Discard, Style{Colored: true})
	text := bytes.Repeat([]byte(markup), 100)
	b.SetBytes(int64(len(text)))
	for b.Loop() {
		new(Highlighter).Print(p, text)
		_ = p.FlushIfFull()
	}
}
