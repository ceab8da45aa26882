package console

import (
	"io"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/pfgrep/pfgrep/locate"
)

func TestControlCharactersAreSpelledOut(t *testing.T) {
	got := AppendHarmless(nil, "a\x1b[0m\u009b\x7f\rb\r\n\té\x9b")
	assert.Equal(t, "a\\u001b[0m\\u009b\\u007f\\u000db\r\n\té\ufffd", string(got))
}

func TestMessagesAreHarmless(t *testing.T) {
	var screen strings.Builder
	New(&screen).Warn("\a.xml", &locate.SyntaxError{Message: "odd"})
	assert.Regexp(t, `^\\u0007\.xml:.*: warning: odd\n$`, screen.String())
}

func TestTheProgressLine(t *testing.T) {
	m := Meter{Done: Totals{Matches: 4}, CurrentMatches: 3}
	m.BytesRead.Store(2e9)
	assert.Equal(t, "2.0 GB, 500.0 MB/s, 7 matches", m.progressLine(4*time.Second))
	m.InputSize = 40e9
	assert.Equal(t, "2.0 GB of 40.0 GB, 500.0 MB/s, 7 matches, 1m16s left", m.progressLine(4*time.Second))
}

func TestStats(t *testing.T) {
	m := Meter{Done: Totals{Documents: 2, Decompressed: 3000, Matches: 1}}
	m.BytesRead.Store(999)
	assert.Equal(t, "1 match in 2 files, 999 bytes (3.0 kB decompressed), 2.00 s, 1.5 kB/s", m.stats(2*time.Second))
}

func TestTheProgressLineKeepsOutOfTheWay(t *testing.T) {
	var screen strings.Builder
	c := New(&screen)
	output := c.Share(&screen)
	draw := func() { new(Meter).Draw(c) } // A meter that started at the zero time is always due.
	const line, erase = "\r0 bytes, 0 bytes/s, 0 matches\x1b[K", "\r\x1b[K"

	draw()
	_, _ = io.WriteString(output, "half")
	draw()
	_, _ = io.WriteString(output, " a line\n")
	draw()
	c.Printf("message")
	assert.Equal(t, line+erase+"half a line\n"+line+erase+"message\n", screen.String())
}
