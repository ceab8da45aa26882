package stream

import (
	"bytes"
	"io"

	"github.com/pfgrep/pfgrep/stream/internal/source"
)

// SniffHTML looks at a short head first, since that mostly decides, and gives up after the longest.
var sniffSizes = [...]int{256, 4 << 10, 64 << 10}

var (
	htmlStart = regexpOnFirstUse(`^(?i)<(!doctype\s*)?html[\s/>]`)
	// undecidedStart matches a head that more bytes could still turn into the start of HTML.
	undecidedStart = regexpOnFirstUse(`^(?i)(<!--|(<(!-?|!?[a-z]*|!doctype\s*[a-z]*))?$)`)
)

// SniffHTML reports whether r begins with the doctype of HTML or with <html>, after any
// comments. It reads no more than that takes, and returns a reader for all of r.
func SniffHTML(r io.Reader) (isHTML bool, whole io.Reader) {
	isDecided := false
	for _, size := range sniffSizes {
		_, r = source.Peek(r, size, func(head []byte) bool {
			isHTML, isDecided = sniff(head)
			return isDecided
		})
		if isDecided {
			break
		}
	}
	return isHTML, r
}

func sniff(head []byte) (isHTML, isDecided bool) {
	// Without its zeros and its byte-order mark, the start of UTF-16 or UTF-32 reads as ASCII.
	head = bytes.ReplaceAll(head, []byte{0}, nil)
	head = afterComments(bytes.TrimLeft(head, "\xff\xfe\ufeff"))
	if bytes.HasPrefix(head, []byte("<?")) {
		return false, true
	}
	return htmlStart().Match(head), !undecidedStart().Match(head)
}

// afterComments returns head less the white space and the whole comments that it begins with.
func afterComments(head []byte) []byte {
	for {
		head = bytes.TrimLeft(head, " \t\r\n\f")
		body, isComment := bytes.CutPrefix(head, []byte("<!--"))
		if !isComment {
			return head
		}
		_, rest, ends := bytes.Cut(body, []byte("-->"))
		if !ends {
			return head
		}
		head = rest
	}
}
