package stream

import "bytes"

// TakeEvent takes one event of a caller, written as XML, and makes its token without searching the bytes for
// markup. The event is one start tag, end tag, comment or processing instruction, or text without a <. The caller
// vouches for that, and for the quotes in a tag. All other checks, the offsets and the batch are as if the bytes
// had come through Space and Filled. The scanner copies the bytes, and Next returns the batch.
//
// TakeEvent reports whether it has taken the event. If not, the caller must give the same bytes through Space and
// Filled. That is so for the first bytes of an input, for an event of over 32 KiB, while earlier bytes are
// unscanned, and for input that is not plain XML in UTF-8.
func (s *Scanner) TakeEvent(markup []byte) bool {
	s.leaveBatch()
	isBetweenTokens := s.start == s.end && s.inSection == StartTag && s.err == nil
	isPlain := s.begun && s.html == nil && s.widths == nil && s.nextCharset.Encoding == nil && !s.doctype.splices
	if !isBetweenTokens || !isPlain || len(markup) > windowSize || !isEvent(markup) {
		return false
	}
	s.Filled(copy(s.Space(), markup))
	s.eventSize = len(markup)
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
		target := markup[2:][:nameLength(markup[2:])]
		return sections[Instruction].encloses(markup) && IsName(target) && string(target) != "xml"
	}
	return (markup[1] == '/' || startsName(markup[1])) && markup[len(markup)-1] == '>'
}

// encloses reports whether markup begins with the section's opener and ends with its closer.
func (s section) encloses(markup []byte) bool {
	body, opens := bytes.CutPrefix(markup, []byte(s.opener))
	return opens && bytes.HasSuffix(body, []byte(s.closer))
}

// event is scan for data that is one event.
func (s *Scanner) event(data []byte) (int, error) {
	if data[0] != '<' {
		return s.text(data, len(data), false)
	}
	switch data[1] {
	case '/':
		return s.endTag(data, 0, len(data))
	case '!':
		s.add(Token{End: uint32(len(data)), Kind: Comment})
	case '?':
		s.add(Token{End: uint32(len(data)), Kind: Instruction})
	default:
		return s.startTag(data, 0, len(data))
	}
	return len(data), nil
}
