package stream

import "bytes"

// This file has the tokenizer's search for the end of an XML declaration and of a DOCTYPE. What they declare
// applies to all that follows and to nothing before, so each is the only token of its batch. The prolog reads it.

// maxXMLDeclaration is far more than a version, an encoding and standalone need. It lets the search for the end
// start again with each read.
const maxXMLDeclaration = 4 << 10

func (z *tokenizer) xmlDeclaration(data []byte, at int) (int, error) {
	if z.stack.depth > 0 {
		return at, z.errorf(at, "an XML declaration inside <%s>", excerpt(z.stack.innermost()))
	}
	inside, _, found := bytes.Cut(data[at:min(at+maxXMLDeclaration, len(data))], []byte("?>"))
	switch {
	case z.count > 0 || !found && len(inside) < maxXMLDeclaration:
		return at, errEndBatch
	case !found || bytes.IndexByte(inside, '>') >= 0:
		return at, z.errorf(at, "this XML declaration does not end with ?>")
	}
	return z.addDeclaration(at, at+len(inside)+len("?>"))
}

func (z *tokenizer) doctype(data []byte, at int) (int, error) {
	if z.count > 0 {
		return at, errEndBatch
	}
	length, found := z.search.doctypeEnd(data[at:])
	if !found {
		z.search.scanned = length
		return at, errEndBatch
	}
	z.search = search{}
	return z.addDeclaration(at, at+length)
}

func (z *tokenizer) addDeclaration(at, end int) (int, error) {
	z.add(Token{Start: uint32(at), End: uint32(end), Kind: Declaration})
	z.isDeclaration = true
	return end, errEndBatch
}

// doctypeEnd returns the length of the DOCTYPE that text begins with, or else the index at which to go on.
// It passes over the literals, comments and processing instructions in the internal subset.
func (s *search) doctypeEnd(text []byte) (length int, found bool) {
	i := max(s.scanned, len("<!"))
	for i < len(text) {
		if s.closer != "" {
			skipped := bytes.Index(text[i:], []byte(s.closer))
			if skipped < 0 {
				return max(i, len(text)-len(s.closer)+1), false
			}
			i += skipped + len(s.closer)
			s.closer = ""
			continue
		}
		step := 1
		switch c := text[i]; {
		case c == '"' || c == '\'':
			s.closer = quoteString(c)
		case c == '[':
			s.brackets++
		case c == ']':
			s.brackets--
		case c == '>' && s.brackets <= 0:
			return i + 1, true
		case c == '<' && len(text)-i < len(sections[Comment].opener):
			return i, false
		case c == '<':
			step = s.enterSection(text[i:])
		}
		i += step
	}
	return i, false
}

// enterSection notes the closer if the < that text begins with opens a comment or a processing instruction.
// It returns the number of bytes to pass over.
func (s *search) enterSection(text []byte) int {
	for _, kind := range []Kind{Comment, Instruction} {
		if section := sections[kind]; bytes.HasPrefix(text, []byte(section.opener)) {
			s.closer = section.closer
			return len(section.opener)
		}
	}
	return 1
}
