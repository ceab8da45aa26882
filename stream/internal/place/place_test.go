package place

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/pfgrep/pfgrep/stream/internal/buffer"
)

func filled(text string) *buffer.Buffer {
	buf := new(buffer.Buffer)
	buf.Reset()
	buf.Fill(copy(buf.Free(), text))
	return buf
}

func release(t *Tracker, buf *buffer.Buffer, n int) {
	buf.Take(n)
	buf.Release()
	t.Checkpoint(buf)
	buf.Compact()
}

func TestPlacesDoNotDependOnTheOrderOfQuestionsOrOnReleases(t *testing.T) {
	for _, lineEnd := range []string{"\n", "\r\n", "\r"} {
		text := strings.Join([]string{"ab", "", "cde", "f"}, lineEnd)
		e, f := int64(strings.Index(text, "e")), int64(strings.Index(text, "f"))
		for released := range int(e) + 1 {
			var tracker Tracker
			buf := filled(text)
			release(&tracker, buf, released)
			assert.Equal(t, Place{f, 4, 1}, tracker.At(buf, f), "%q", text)
			assert.Equal(t, Place{e, 3, 3}, tracker.At(buf, e), "%q", text)
			assert.EqualValues(t, released, tracker.Released())
		}
	}
}

func TestAnExpansionHasThePlaceOfItsReference(t *testing.T) {
	var tracker Tracker
	buf := filled("&e;x\ny")
	buf.Replace(len("&e;"), []byte("1\n2345"))
	assert.Equal(t, Place{0, 1, 1}, tracker.At(buf, 3))
	assert.Equal(t, Place{3, 1, 4}, tracker.At(buf, 6))
	assert.Equal(t, Place{5, 2, 1}, tracker.At(buf, 8))
}

func TestSkippingCountsAsPassingDoes(t *testing.T) {
	const skipped = "b\nc\rd\nef"
	for _, before := range []string{"a", "a\n", "a\r "} {
		for _, lineEnd := range []byte{0, '\n', '\r'} {
			var passing, skipping Tracker
			text := before + skipped
			buf := filled(text)
			want := passing.At(buf, int64(len(text)))
			release(&skipping, buf, len(before))
			skipping.Skip(len(skipped), CountLines([]byte(skipped), lineEnd))
			assert.Equal(t, want, skipping.At(buf, int64(len(text))), "%q by %q", text, lineEnd)
		}
	}
}
