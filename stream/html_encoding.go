package stream

import (
	"bytes"
	"cmp"
	"slices"
	"unicode/utf8"

	htmlcharset "golang.org/x/net/html/charset"
	"golang.org/x/text/encoding/htmlindex"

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

// htmlEncoding finds the encoding of one HTML input without reading any of it twice. It has three states:
//
//	unsettled  Only the ASCII at the start is read, on which all candidates agree. A <meta> in that settles it.
//	needed     All that ASCII is read. The input waits until the bytes that follow are enough for a guess.
//	settled    The label is set. A <meta> that disagrees only gives a warning.
type htmlEncoding struct {
	label    string // empty until it is settled
	isNeeded bool
	declared string          // by the first <meta> that declares one
	head     []byte          // the first bytes of the input, for the prescan
	next     charset.Charset // in which to read from the next batch on; UTF-8 for no change
}

// readable returns the unread bytes that can be read now, and whether to read them.
func (e *htmlEncoding) readable(in *input) (data []byte, ok bool, err error) {
	if in.isEncodingSure {
		e.label, e.declared = givenLabel, givenLabel
	}
	if e.label == "" {
		e.keepHead(in)
		unread := in.buffer.Unread()
		ascii := xmltext.ASCIILength(unread)
		if !e.isNeeded {
			return unread[:ascii], true, nil
		}
		label := e.guess(in, unread[ascii:])
		if label == "" {
			return nil, false, nil
		}
		if err := e.settle(in, label, 0); err != nil {
			return nil, false, err
		}
	}
	if !e.next.IsUTF8() {
		in.startTranscoding(e.next, false)
		e.next = charset.UTF8
	}
	return in.buffer.Unread(), true, nil
}

func (e *htmlEncoding) keepHead(in *input) {
	if known := len(e.head); known < prescanSize {
		more := in.buffer.From(int64(known))
		e.head = append(e.head, more[:min(len(more), prescanSize-known)]...)
	}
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
	switch label {
	case "utf-8":
	case "replacement":
		return in.unsupported(at, "browsers refuse the encoding that the input declares; --encoding names another")
	default:
		encoding, _ := htmlindex.Get(label) // The label is from that index.
		e.next = charset.New(encoding, label)
	}
	return nil
}

// readMeta takes a <meta> that the tree builder has found at an index of the input.
func (e *htmlEncoding) readMeta(in *input, tag []byte, at int) error {
	if e.declared != "" || !bytes.Contains(bytes.ToLower(tag), []byte("charset")) {
		return nil
	}
	e.declared = metaCharset(tag)
	if e.declared == "" || e.declared == e.label {
		return nil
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
