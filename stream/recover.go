package stream

import "fmt"

// A guess is an element that a wrong end tag was taken to end.
type guess struct {
	name  string
	depth int
}

// wrongEndTag is endTag for a name that is not the innermost element's.
//
// The tag of an open element also ends those inside that. Any other is taken for a
// misspelling, and ends the innermost. If that was wrong, the innermost's own end tag
// is still to come, and is passed over; so a stray tag does no harm beyond its parent.
func (s *Scanner) wrongEndTag(name []byte, at, end int) (int, error) {
	const farthest = 256 // which keeps the time linear
	fault := fmt.Sprintf("the end tag </%s> has no start tag", excerpt(name))
	if s.depth > 0 {
		fault = fmt.Sprintf("the end tag </%s> does not match <%s>", excerpt(name), excerpt(s.innermost()))
	}
	if !s.options.Recover {
		return at, s.errorf(at, "%s", fault)
	}
	if s.count > len(s.tokens)/2 {
		return at, errShort
	}
	unended, isOpen := 0, false
	for unlisted := len(s.unlisted); unended < min(s.depth, farthest) && !isOpen; unended++ {
		open := s.names.String(s.open[s.depth-unended])
		if s.open[s.depth-unended] == Unlisted {
			unlisted--
			open = s.unlisted[unlisted]
		}
		isOpen = open == string(name)
	}
	token := Token{Start: uint32(at), End: uint32(end), Kind: EndTag}
	switch {
	case s.guess == guess{string(name), s.depth} || !isOpen && s.depth <= 1:
		s.guess, token.Kind, unended, fault = guess{}, Declaration, 0, fault+", and is passed over"
	case isOpen:
		fault += ", and ends that too"
	default:
		s.guess, unended, fault = guess{s.innermost(), s.depth - 1}, 1, fault+", but is taken to end it"
	}
	s.warn(0, at, "%s", fault)
	for ; unended > 1; unended-- {
		s.pop()
		s.add(Token{Start: token.Start, End: token.Start, Kind: EndTag})
	}
	if unended > 0 {
		s.pop()
	}
	s.add(token)
	return end, nil
}
