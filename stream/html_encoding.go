package stream

import (
	"bytes"
	"cmp"
	"errors"
	"slices"
	"unicode/utf8"

	htmlcharset "golang.org/x/net/html/charset"
	"golang.org/x/text/encoding/htmlindex"
)

// htmlEncoding is what is known of the encoding of HTML. Until something settles that,
// only the ASCII at the start is read, which all candidates agree on.
type htmlEncoding struct {
	label    string // empty until it is settled
	declared string // by the first <meta> that does
	head     []byte
	reached  bool // all before the first other byte is read
}

// prescanSize is how far the standard looks ahead for a <meta>.
const prescanSize = 1024

// decoded returns the bytes that can be read now, and whether to read them.
func (h *htmlReader) decoded() (data []byte, ok bool) {
	if !h.begun {
		if err := h.Scanner.begin(); err != nil {
			if !errors.Is(err, errShort) {
				h.err = err
			}
			return nil, false
		}
		if h.encodingKnown {
			h.label, h.declared = "given", "given"
		}
		h.batch.Data, h.start = h.buf[h.start:][:h.contentStart], h.start+int(h.contentStart)
		h.leaveBatch()
	}
	if h.label == "" {
		data = h.buf[h.start:h.Scanner.end]
		if known := len(h.head); known < prescanSize {
			more := data[known-int(h.batch.Offset):]
			h.head = append(h.head, more[:min(len(more), prescanSize-known)]...)
		}
		if ascii := asciiLength(data); !h.reached {
			return data[:ascii], true
		} else if !h.guessEncoding(data[ascii:]) {
			return nil, false
		}
	}
	if c := h.nextCharset; c.Encoding != nil {
		h.nextCharset = charset{}
		h.startDecoding(c, false)
	}
	return h.buf[h.start:h.Scanner.end], h.err == nil
}

// guessEncoding takes the input from its first byte beyond ASCII, and reports whether that is enough.
func (h *htmlReader) guessEncoding(rest []byte) bool {
	const enough, patience = 64, 32 << 10
	run := rest[:min(len(rest), enough)]
	if i := slices.IndexFunc(run, func(c byte) bool { return c < utf8.RuneSelf }); i >= 0 {
		run = run[:i]
	} else if len(run) == enough || h.readErr != nil {
		run = run[:WholeRunes(run)]
	} else if !h.closed {
		return false
	}
	label := metaCharset(rawTextTag().ReplaceAll(h.head, []byte("<x")))
	if m := encodingAttribute().FindSubmatch(h.head); label == "" && m != nil && bytes.HasPrefix(h.head, []byte("<?xml")) {
		label = metaCharset(slices.Concat([]byte(`<meta charset="`), m[1], []byte(`">`)))
	}
	switch {
	case label != "":
	case len(h.head) < prescanSize && !h.closed:
		return false
	case utf8.Valid(run):
		label = "utf-8"
	case len(rest) < patience && !h.closed:
		return false
	default:
		label = cmp.Or(laterCharset(rest[:min(len(rest), patience)]), "windows-1252")
	}
	h.settle(label)
	return true
}

var (
	rawTextTag    = onFirstUse(`(?i)<(script|style|title|textarea|xmp|iframe|no[a-z]+|plaintext)`) // which the prescan knows nothing of
	metaOrComment = onFirstUse(`(?is)<!--.*?-->|<meta[\s/][^>]*>`)
)

// laterCharset looks further than the prescan, as a browser would read the page again for a <meta> there.
func laterCharset(rest []byte) string {
	for _, markup := range metaOrComment().FindAll(rest, -1) {
		if label := metaCharset(markup); label != "" {
			return label
		}
	}
	return ""
}

func (h *htmlReader) settle(label string) {
	switch h.label = label; label {
	case "utf-8":
	case "replacement":
		h.err = h.unsupported(h.taken, "browsers refuse the encoding that the input declares; --encoding names another")
	default:
		e, _ := htmlindex.Get(label) // which is where the label is from
		h.nextCharset = newCharset(e, label)
	}
}

func (h *htmlReader) Meta(tag []byte) {
	if h.declared != "" || !bytes.Contains(bytes.ToLower(tag), []byte("charset")) {
		return
	}
	label := metaCharset(tag)
	switch h.declared = label; {
	case label == "" || label == h.label:
	case h.label == "":
		h.settle(label)
	default:
		h.warn(badEncoding, h.taken, "this says too late that the input is %s, as it is being read as %s; --encoding %[1]s reads it as a browser does", label, h.label)
	}
}

// metaCharset returns the standard name of the encoding that some markup declares, or "".
func metaCharset(markup []byte) string {
	const telltale = "é." // without a declaration, this changes the answer
	ascii := slices.Clone(markup[:min(len(markup), prescanSize-len(telltale))])
	for i, c := range ascii {
		ascii[i] = min(c, utf8.RuneSelf-1)
	}
	_, name, _ := htmlcharset.DetermineEncoding(ascii, "")
	if _, again, _ := htmlcharset.DetermineEncoding(append(ascii, telltale...), ""); again != name {
		return ""
	} else if name == "x-user-defined" {
		return "windows-1252"
	}
	return name
}
