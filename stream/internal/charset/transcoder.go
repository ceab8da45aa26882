package charset

import (
	"bytes"
	"slices"
	"unicode/utf8"

	"golang.org/x/text/transform"

	"github.com/pfgrep/pfgrep/stream/internal/buffer"
	"github.com/pfgrep/pfgrep/stream/internal/xmltext"
)

// A Transcoder turns input into UTF-8 as it arrives, and appends that to a buffer.
// Between calls it holds only bytes that it cannot decode yet, such as a part of a character.
type Transcoder struct {
	charset  Charset
	decoder  transform.Transformer
	raw      []byte // the input that is not decoded yet
	isUnsure bool   // the first bytes beyond ASCII may still show that the input is UTF-8
	skipped  int    // bytes that gave no character, such as an escape sequence; the next character stands for them
}

// A Fault is a sign that the input is not in the encoding that it was taken for.
type Fault struct {
	Offset  int64  // in the buffer
	Charset string // the name of that encoding
	// IsUTF8 says that the input is UTF-8, and is read as such from there on.
	// Otherwise some bytes have become the U+FFFD at Offset.
	IsUTF8 bool
}

// NewTranscoder returns a transcoder that takes over the unread bytes of buf. [Transcoder.Decode] brings them back.
// If it is unsure, the first run of bytes beyond ASCII can overrule c in favour of UTF-8.
func NewTranscoder(c Charset, unsure bool, buf *buffer.Buffer) *Transcoder {
	raw := buf.Withdraw()
	buf.SetUnit(c.Unit)
	return &Transcoder{charset: c, decoder: c.Encoding.NewDecoder(), raw: raw, isUnsure: unsure}
}

// Charset returns the encoding in which the input is being read.
func (t *Transcoder) Charset() Charset { return t.charset }

// Space returns room for more input.
func (t *Transcoder) Space() []byte {
	t.raw = slices.Grow(t.raw, buffer.MinRoom)
	return t.raw[len(t.raw) : len(t.raw)+buffer.MinRoom]
}

// Filled reports that n bytes were copied to Space.
func (t *Transcoder) Filled(n int) { t.raw = t.raw[:len(t.raw)+n] }

// Decode appends to buf all that can be decoded, and returns the first fault in that, or nil.
func (t *Transcoder) Decode(buf *buffer.Buffer, atEOF bool) (fault *Fault) {
	const maxGrowth = 3 // One byte can become a character of three, such as U+FFFD.
	buf.Reserve(maxGrowth*len(t.raw) + 2*utf8.UTFMax)
	from := buf.EndOffset()
	rest := t.raw
	if t.isUnsure {
		rest = copyASCII(buf, rest)
		fault = t.decideOnBytes(rest, buf.EndOffset(), atEOF)
		if t.charset.IsUTF8() {
			buf.SetUnit(0)
		}
	}
	switch {
	case t.isUnsure:
	case t.charset.IsUTF8():
		buf.Fill(copy(buf.Free(), rest))
		rest = nil
	case t.charset.Unit > 0:
		rest = t.decodeUnits(buf, rest, atEOF)
	default:
		rest = t.decodeCharacters(buf, rest, atEOF)
	}
	if !t.charset.IsUTF8() {
		used := t.raw[:len(t.raw)-len(rest)]
		if at := t.firstReplacement(buf.From(from), used); at >= 0 {
			fault = &Fault{Offset: from + int64(at), Charset: t.charset.Name}
		}
	}
	t.raw = append(t.raw[:0], rest...)
	return fault
}

// copyASCII appends to buf the ASCII that raw begins with.
func copyASCII(buf *buffer.Buffer, raw []byte) (rest []byte) {
	n := copy(buf.Free(), raw[:xmltext.ASCIILength(raw)])
	buf.Fill(n)
	return raw[n:]
}

// LeadingRun returns the bytes beyond ASCII that text begins with, at most limit of them and then without an
// unfinished UTF-8 sequence. It reports whether the run is complete, which means that more text cannot change it.
func LeadingRun(text []byte, limit int) (run []byte, isComplete bool) {
	run = text[:min(len(text), limit)]
	if i := slices.IndexFunc(run, func(c byte) bool { return c < utf8.RuneSelf }); i >= 0 {
		return run[:i], true
	}
	if len(run) == limit {
		return run[:xmltext.WholeRunes(run)], true
	}
	return run, false
}

// decideOnBytes believes the first run of bytes beyond ASCII rather than the label, if that run is too long to be
// UTF-8 by chance. The run is at the start of raw, and will be at the given offset.
func (t *Transcoder) decideOnBytes(raw []byte, offset int64, atEOF bool) *Fault {
	const longestRun = 16 // This is well over any convincing run, and bounds the wait for more input.
	run, isComplete := LeadingRun(raw, longestRun)
	if !isComplete && (!atEOF || len(run) == 0) {
		return nil
	}
	t.isUnsure = false
	if !utf8.Valid(run) || len(run) < t.charset.convincingRun() {
		return nil
	}
	fault := &Fault{Offset: offset, Charset: t.charset.Name, IsUTF8: true}
	t.charset = UTF8
	return fault
}

// decodeUnits decodes an encoding in which the width of a character follows from its form in UTF-8.
func (t *Transcoder) decodeUnits(buf *buffer.Buffer, raw []byte, atEOF bool) (rest []byte) {
	decoded := buf.Free()
	made, used, _ := t.decoder.Transform(decoded, raw, atEOF) // The only error is a part of a character at the end.
	buf.Fill(made)
	if made == 0 || !t.charset.IsWide() {
		return raw[used:]
	}
	if lost := used - buf.ImpliedSize(decoded[:made]); lost > 0 { // Bad surrogates can make one U+FFFD of two units.
		buf.WidenLast(lost)
	}
	return raw[used:]
}

// decodeCharacters gives the decoder one more byte at a time, to learn the width of each character.
func (t *Transcoder) decodeCharacters(buf *buffer.Buffer, raw []byte, atEOF bool) (rest []byte) {
	keepsASCII := t.charset.KeepsASCII()
	for size := 1; size <= len(raw); {
		if size == 1 && raw[0] < utf8.RuneSelf && keepsASCII {
			raw = copyASCII(buf, raw)
			continue
		}
		made, used, _ := t.decoder.Transform(buf.Free(), raw[:size], atEOF && size == len(raw))
		t.skipped += used
		if made > 0 {
			widths := buf.Extend(made)
			clear(widths)
			widths[0] = buffer.Width(t.skipped).Bytes()
			t.skipped = 0
		}
		if used > 0 {
			raw, size = raw[used:], 1
		} else {
			size++
		}
	}
	return raw
}

// firstReplacement returns the index of the first U+FFFD in decoded, if that has more of them than raw spells
// out. Otherwise it returns -1.
func (t *Transcoder) firstReplacement(decoded, raw []byte) int {
	replacement := []byte(string(utf8.RuneError))
	at := bytes.Index(decoded, replacement)
	if at < 0 {
		return -1
	}
	spelled, err := t.charset.Encoding.NewEncoder().Bytes([]byte(string(utf8.RuneError)))
	if err == nil && bytes.Count(raw, spelled) >= bytes.Count(decoded, replacement) {
		return -1
	}
	return at
}
