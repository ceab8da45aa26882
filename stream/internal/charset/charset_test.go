package charset

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfgrep/pfgrep/stream/internal/buffer"
)

// transcode gives a transcoder an input in reads of some size.
func transcode(tb testing.TB, label, input string, size int, unsure bool) (buf *buffer.Buffer, faults []Fault) {
	c, ok := ByLabel(label)
	require.True(tb, ok, label)
	buf = new(buffer.Buffer)
	buf.Reset()
	transcoder := NewTranscoder(c, unsure, buf)
	for input != "" {
		n := copy(transcoder.Space()[:size], input)
		transcoder.Filled(n)
		input = input[n:]
		if fault := transcoder.Decode(buf, input == ""); fault != nil {
			faults = append(faults, *fault)
		}
	}
	return buf, faults
}

func TestEachCharacterHasItsWidthInTheInput(t *testing.T) {
	for _, c := range []struct {
		label, input, text string
		widths             []buffer.Width
	}{
		{"Latin-1", "a\xe9", "aé", []buffer.Width{1, 1, 0}},
		{"utf_16", "a\x00\x3d\xd8\x00\xde", "a😀", []buffer.Width{2, 4, 0, 0, 0}},
		{"cp932", "\x95\x5ca", "表a", []buffer.Width{2, 0, 0, 1}},
		{"iso-2022-jp", "\x1b$BI=\x1b(Ba", "表a", []buffer.Width{5, 0, 0, 4}},
	} {
		for size := 1; size <= len(c.input); size++ {
			buf, faults := transcode(t, c.label, c.input, size, false)
			assert.Equal(t, c.text, string(buf.Unread()), c.label)
			widths := buf.WidthsFrom(0)
			for _, implied := range buf.Unread()[len(widths):] {
				widths = append(widths, buffer.Width(buf.ImpliedSize([]byte{implied})))
			}
			assert.Equal(t, c.widths, widths, c.label)
			assert.Empty(t, faults, c.label)
		}
	}
}

func TestSignsOfAnotherEncodingAreFaults(t *testing.T) {
	buf, faults := transcode(t, "latin1", "aé", 1, true)
	assert.Equal(t, "aé", string(buf.Unread()))
	assert.Equal(t, []Fault{{Offset: 1, Charset: "latin1", IsUTF8: true}}, faults)

	_, faults = transcode(t, "shift_jis", "ab\xff", 1, false)
	assert.Equal(t, []Fault{{Offset: 2, Charset: "shift_jis"}}, faults)

	_, faults = transcode(t, "utf-16le", "\xfd\xff", 1, false)
	assert.Empty(t, faults, "the input itself has the replacement character")
}

func TestWideEncodingsAreToldByTheirFirstCharacter(t *testing.T) {
	for head, unit := range map[string]int{"<\x00a\x00": 2, "\xfe\xff\x00<": 2, "\xff\xfe\x00\x00": 4, "<a/>": 0} {
		c, isWide := Wide([]byte(head))
		assert.Equal(t, unit, c.Unit, "%q", head)
		assert.Equal(t, unit > 0, isWide, "%q", head)
	}
}

func BenchmarkDecode(b *testing.B) {
	for _, label := range []string{"latin1", "utf-16le", "shift_jis"} {
		b.Run(label, func(b *testing.B) {
			c, _ := ByLabel(label)
			input, err := c.Encoding.NewEncoder().String(strings.Repeat("<angle>about 90°</angle>\n", 1000))
			require.NoError(b, err)
			b.SetBytes(int64(len(input)))
			for b.Loop() {
				transcode(b, label, input, buffer.MinRoom, false)
			}
		})
	}
}
