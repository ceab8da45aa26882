package stream

import (
	"bytes"
	"errors"
	"io"

	"golang.org/x/net/html"
	"golang.org/x/text/encoding/htmlindex"

	"github.com/pfgrep/pfgrep/stream/internal/htmltree"
	"github.com/pfgrep/pfgrep/stream/internal/source"
)

var (
	htmlStart      = onFirstUse(`^(?i)<(!doctype\s*)?html[\s/>]`)
	undecidedStart = onFirstUse(`^(?i)(<!--|(<(!-?|!?[a-z]*|!doctype\s*[a-z]*))?$)`)
)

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

// SniffHTML reports whether r begins with the doctype of HTML or with <html>, after any
// comments. It reads no more than that takes, and returns a reader for all of r.
func SniffHTML(r io.Reader) (isHTML bool, whole io.Reader) {
	decided := false
	for size := 1 << 8; size <= 1<<16 && !decided; size <<= 4 {
		_, r = source.Peek(r, size, func(head []byte) bool {
			head = bytes.TrimLeft(bytes.ReplaceAll(head, []byte{0}, nil), "\xff\xfe\ufeff") // of wide encodings
			if head = afterComments(head); bytes.HasPrefix(head, []byte("<?")) {
				decided = true
			} else {
				isHTML, decided = htmlStart().Match(head), !undecidedStart().Match(head)
			}
			return decided
		})
	}
	return isHTML, r
}

// ParseHTML decodes a whole document as a [Scanner] does, and gives it to [html.Parse].
func ParseHTML(document []byte, o Options) (*html.Node, error) {
	s := NewScanner(Kernel{})
	o.Syntax, o.Warn = HTML, nil
	s.Reset(o)
	for rest := document; s.err == nil && s.html.declared == ""; {
		n := copy(s.Space(), rest)
		if s.Filled(n); n == 0 {
			s.Close(nil)
		}
		for rest = rest[n:]; ; {
			if b, _ := s.Next(); b == nil {
				break
			}
		}
	}
	if s.err != nil && !errors.Is(s.err, io.EOF) {
		return nil, s.err
	}
	var c charset
	if s.transcoder != nil {
		c = s.transcoder.charset
	}
	if label := s.html.declared; label != "" && !s.encodingKnown {
		c.Encoding, _ = htmlindex.Get(label)
	}
	if c.Encoding != nil {
		document, _ = c.NewDecoder().Bytes(document) // bad bytes become U+FFFD
	}
	document = bytes.TrimPrefix(document, []byte(byteOrderMark))
	rest := afterComments(document)
	doctype, length := htmltree.PlainDoctype(rest)
	return html.Parse(io.MultiReader(bytes.NewReader(document[:len(document)-len(rest)]), bytes.NewReader(doctype), bytes.NewReader(rest[length:])))
}

// AppendTree writes root and all below it in the syntax [Tree], and tells begins at which
// index each node does. It fails for a name that HTML cannot have.
func AppendTree(dst []byte, root *html.Node, begins func(*html.Node, int)) ([]byte, error) {
	return htmltree.AppendTree(dst, root, begins)
}
