package stream

import (
	"bytes"

	"github.com/pfgrep/pfgrep/stream/internal/simd"
	"github.com/pfgrep/pfgrep/stream/internal/xmltext"
)

// TakeEvent takes one event of a caller, written as XML, and makes its token without searching the bytes for
// markup. The event is one start tag, end tag, comment or processing instruction, or text without a <. The caller
// vouches for that, and for the quotes in a tag. All other checks, the offsets and the batch are as if the bytes
// had come through Space and Filled. The scanner copies the bytes, and Next returns the batch.
//
// TakeEvent reports whether it has taken the event. If not, the caller must give the same bytes through Space and
// Filled. That is so for the first bytes of an input, for an event of over 32 KiB, while earlier bytes are
// unscanned, and for input that is not plain XML in UTF-8.
func (s *Scanner) TakeEvent(markup []byte) bool {
	s.front.leave()
	x, isXML := s.front.(*xmlFrontEnd)
	// Bytes of over a window would be cut into several batches, which an event is not.
	if !isXML || !x.isCaughtUp() || !x.isPlain() || len(markup) > simd.WindowSize || !isEvent(markup) {
		return false
	}
	s.input.filled(copy(s.input.space(), markup))
	x.eventSize = len(markup)
	return true
}

// isEvent reports whether markup begins and ends as an event does.
func isEvent(markup []byte) bool {
	switch {
	case len(markup) == 0:
		return false
	case markup[0] != '<':
		return true
	case len(markup) < len("<a>"):
		return false
	case markup[1] == '!':
		return sections[Comment].encloses(markup)
	case markup[1] == '?':
		target := instructionTarget(markup)
		return sections[Instruction].encloses(markup) && IsName(target) && string(target) != "xml"
	}
	return (markup[1] == '/' || xmltext.StartsName(markup[1])) && markup[len(markup)-1] == '>'
}

// encloses reports whether markup begins with the section's opener and ends with its closer.
func (s section) encloses(markup []byte) bool {
	body, opens := bytes.CutPrefix(markup, []byte(s.opener))
	return opens && bytes.HasSuffix(body, []byte(s.closer))
}

// event is scan for data that is one event.
func (z *tokenizer) event(data []byte) (int, error) {
	if data[0] != '<' {
		return z.text(data, len(data), false)
	}
	switch data[1] {
	case '/':
		return z.endTag(data, 0, len(data))
	case '!':
		z.add(Token{End: uint32(len(data)), Kind: Comment})
	case '?':
		z.add(Token{End: uint32(len(data)), Kind: Instruction})
	default:
		return z.startTag(data, 0, len(data))
	}
	return len(data), nil
}
