package stream

import (
	"bytes"
	"cmp"
	"slices"
	"unicode/utf8"

	htmlcharset "golang.org/x/net/html/charset"

	"github.com/pfgrep/pfgrep/stream/internal/charset"
	"github.com/pfgrep/pfgrep/stream/internal/xmltext"
)

const (
	// prescanSize is how far the HTML Standard looks ahead for a <meta>.
	prescanSize = 1024
	// lateMetaSize is how far past the first byte that is not UTF-8 a <meta> still counts. A browser would load
	// the page again for it. A pipe cannot be read twice, so the bytes wait, and this bounds the wait.
	lateMetaSize = 32 << 10
	// longestRun bounds the bytes beyond ASCII by which UTF-8 is recognised, and so the wait for their end.
	longestRun = 64
)

// givenLabel stands for an encoding that an option or a byte-order mark has settled, whatever the page says.
const givenLabel = "given"

// shiftingLabel names the one encoding of the web that spells other characters with the bytes of ASCII.
const shiftingLabel = "iso-2022-jp"

// shifts are the escape sequences by which that encoding leaves ASCII.
var shifts = []string{"\x1b$B", "\x1b$@", "\x1b(J", "\x1b(I"}

// htmlEncoding finds the encoding of one HTML input without reading any of it twice. It has three states:
//
//	unsettled  Only the ASCII at the start is read, on which all candidates agree. A <meta> in that settles it.
//	needed     All that ASCII is read. The input waits until the bytes that follow are enough for a guess.
//	           It also waits at the first shift, for a <meta>. Without one for that, it is unsettled again.
//	settled    The label is set. A <meta> that disagrees only gives a warning.
type htmlEncoding struct {
	label    string // empty until it is settled
	isNeeded bool
	declared string          // by the first <meta> that declares one
	head     []byte          // the first bytes of the input, for the prescan
	next     charset.Charset // in which to read from the next batch on; UTF-8 for no change

	plainEnd       int64 // the offset up to which the input is known to be ASCII in any candidate
	hasPassedShift bool
}

// readable returns the unread bytes that can be read now, and whether to read them.
func (e *htmlEncoding) readable(in *input) (data []byte, ok bool, err error) {
	if in.isEncodingSure {
		e.label, e.declared = givenLabel, givenLabel
	}
	if e.label == "" {
		if err := e.tryToSettle(in); err != nil {
			return nil, false, err
		}
	}
	if e.label == "" {
		return in.buffer.Unread()[:e.plainEnd-in.buffer.Offset()], !e.isNeeded, nil
	}
	if !e.next.IsUTF8() {
		in.startTranscoding(e.next, false)
		e.next = charset.UTF8
	}
	return in.buffer.Unread(), true, nil
}

// tryToSettle looks at the input that has come, and settles the encoding if that is needed and possible.
func (e *htmlEncoding) tryToSettle(in *input) error {
	e.keepHead(in)
	e.extendPlain(in)
	if !e.isNeeded {
		return nil
	}
	rest := in.buffer.From(e.plainEnd)
	if rest[0] < utf8.RuneSelf {
		e.decideAtShift(in)
		return nil
	}
	if label := e.guess(in, rest); label != "" {
		return e.settle(in, label, 0)
	}
	return nil
}

func (e *htmlEncoding) keepHead(in *input) {
	if known := len(e.head); known < prescanSize {
		more := in.buffer.From(int64(known))
		e.head = append(e.head, more[:min(len(more), prescanSize-known)]...)
	}
}

// extendPlain moves plainEnd over the input that has come. It looks at no byte twice, as a long tag may wait.
func (e *htmlEncoding) extendPlain(in *input) {
	rest := in.buffer.From(e.plainEnd)
	plain := xmltext.ASCIILength(rest)
	if !e.hasPassedShift {
		plain = beforeShift(rest[:plain], plain == len(rest) && !in.isClosed)
	}
	e.plainEnd += int64(plain)
	e.isNeeded = e.isNeeded && plain == 0
}

// beforeShift returns the length of text up to its first shift. If text may go on, the start of a shift counts too.
func beforeShift(text []byte, mayGoOn bool) int {
	const escape, shiftSize = 0x1B, 3
	for at := 0; ; at++ {
		skipped := bytes.IndexByte(text[at:], escape)
		if skipped < 0 {
			return len(text)
		}
		at += skipped
		sequence := text[at:min(at+shiftSize, len(text))]
		if slices.Contains(shifts, string(sequence)) || mayGoOn && len(sequence) < shiftSize {
			return at
		}
	}
}

// decideAtShift settles on the shifting encoding if a <meta> in reach declares that, and otherwise passes the
// shift at plainEnd. It waits until that reach has come.
func (e *htmlEncoding) decideAtShift(in *input) {
	rest := in.buffer.From(e.plainEnd)
	if len(rest) < lateMetaSize && !in.isClosed {
		return
	}
	if cmp.Or(prescan(e.head), lateMeta(rest[:min(len(rest), lateMetaSize)])) == shiftingLabel {
		e.label = shiftingLabel
		e.next, _ = charset.ByWebLabel(shiftingLabel)
		return
	}
	e.hasPassedShift = true
	e.extendPlain(in)
}

// guess takes the input from its first byte beyond ASCII, and returns a label, or "" if it needs more input.
func (e *htmlEncoding) guess(in *input, rest []byte) (label string) {
	run, isComplete := charset.LeadingRun(rest, longestRun)
	if !isComplete && !in.isClosed {
		return ""
	}
	if !isComplete && in.readErr != nil {
		run = run[:xmltext.WholeRunes(run)]
	}
	switch label := prescan(e.head); {
	case label != "":
		return label
	case len(e.head) < prescanSize && !in.isClosed:
		return ""
	case utf8.Valid(run):
		return "utf-8"
	case len(rest) < lateMetaSize && !in.isClosed:
		return ""
	}
	return cmp.Or(lateMeta(rest[:min(len(rest), lateMetaSize)]), "windows-1252")
}

// settle takes a standard name of an encoding. An error is about the index at.
func (e *htmlEncoding) settle(in *input, label string, at int) error {
	e.label = label
	if label == "replacement" {
		return in.unsupported(at, "browsers refuse the encoding that the input declares; --encoding names another")
	}
	e.next, _ = charset.ByWebLabel(label)
	return nil
}

// readMeta takes a <meta> that the tree builder has found at an index of the input.
func (e *htmlEncoding) readMeta(in *input, tag []byte, at int) error {
	tag = tag[:min(len(tag), prescanSize)] // No more of it is looked at.
	if e.declared != "" || !bytes.Contains(bytes.ToLower(tag), []byte("charset")) {
		return nil
	}
	e.declared = metaCharset(tag)
	if e.declared == "" || e.declared == e.label {
		return nil
	}
	if e.hasPassedShift && e.label == "" && e.declared == shiftingLabel {
		in.warn(badEncoding, at, "this says too late that the input is %s; "+
			"--encoding %[1]s reads the text before it as a browser does", e.declared)
	}
	if e.label == "" {
		return e.settle(in, e.declared, at)
	}
	const format = "this says too late that the input is %s, as it is being read as %s; " +
		"--encoding %[1]s reads it as a browser does"
	in.warn(badEncoding, at, format, e.declared, e.label)
	return nil
}

var (
	rawTextTag    = regexpOnFirstUse(`(?i)<(script|style|title|textarea|xmp|iframe|no[a-z]+|plaintext)`)
	metaOrComment = regexpOnFirstUse(`(?is)<!--.*?-->|<meta[\s/][^>]*>`)
)

// prescan returns the encoding that a <meta> or else an XML declaration in head names, or "".
func prescan(head []byte) string {
	// The standard's prescan knows nothing of raw text, but the tokenizer in metaCharset does.
	if label := metaCharset(rawTextTag().ReplaceAll(head, []byte("<x"))); label != "" {
		return label
	}
	if label, ok := declaredEncoding(head); ok && bytes.HasPrefix(head, []byte("<?xml")) {
		return metaCharset([]byte(`<meta charset="` + label + `">`))
	}
	return ""
}

// lateMeta returns the encoding that the first <meta> in some markup declares, or "".
func lateMeta(markup []byte) string {
	for _, found := range metaOrComment().FindAll(markup, -1) {
		if label := metaCharset(found); label != "" {
			return label
		}
	}
	return ""
}

// metaCharset returns the standard name of the encoding that some markup declares, or "".
//
// DetermineEncoding does not say whether it has found a declaration or has guessed. But its guess for ASCII
// changes if some UTF-8 is added, and a declaration does not.
func metaCharset(markup []byte) string {
	const someUTF8 = "é."
	ascii := slices.Clone(markup[:min(len(markup), prescanSize-len(someUTF8))])
	for i, c := range ascii {
		ascii[i] = min(c, utf8.RuneSelf-1)
	}
	_, name, _ := htmlcharset.DetermineEncoding(ascii, "")
	_, withUTF8, _ := htmlcharset.DetermineEncoding(append(ascii, someUTF8...), "")
	switch {
	case withUTF8 != name:
		return ""
	case name == "x-user-defined":
		return "windows-1252"
	}
	return name
}
