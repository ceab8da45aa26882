package stream

import (
	"bytes"
	"strings"
)

// progress remembers how far an unfinished piece of markup was searched, so that
// a long one arriving in many reads is still searched only once.
type progress struct {
	scanned  int    // bytes from its <
	closer   string // of the quotes, comment or instruction that the search is in
	brackets int    // that are open in a DOCTYPE
	inBody   bool   // past the target of a processing instruction
}

// markup makes a token of the markup at data[at:] and returns its end. With an
// error it returns at.
func (s *Scanner) markup(data []byte, at int) (end int, err error) {
	rest := data[at:]
	switch {
	case len(rest) < 2:
		return at, errShort
	case rest[1] == '/' || startsName(rest[1]):
		return s.tag(data, at)
	case rest[1] == '?':
		return s.instruction(data, at)
	case rest[1] != '!':
		return at, s.misplaced(data, at, "a < that begins no tag; in text, write &lt;")
	}
	for _, kind := range []Kind{Comment, CData} {
		switch opener := sections[kind].opener; {
		case !startsLike(rest, opener):
		case len(rest) < len(opener):
			return at, errShort
		case kind == CData && s.depth == 0:
			return at, s.errorf(at, "a CDATA section outside any element")
		default:
			return s.section(data, kind, at, at+len(opener))
		}
	}
	const doctype = "<!DOCTYPE"
	switch {
	case !s.sawElement && len(rest) > 2 && strings.IndexByte("EAN", rest[2]) >= 0:
		return at, s.notMarkup(at, "a DTD")
	case !startsLike(bytes.ToUpper(rest[:min(len(rest), len(doctype))]), doctype):
		return at, s.misplaced(data, at, "a <! that begins no comment, CDATA section or DOCTYPE")
	case len(rest) < len(doctype):
		return at, errShort
	case s.depth > 0:
		return at, s.errorf(at, "a DOCTYPE inside <%s>", excerpt(s.innermost()))
	}
	return s.doctypeEnd(data, at)
}

// startsLike reports whether data begins with prefix, or is a beginning of it.
func startsLike(data []byte, prefix string) bool {
	return strings.HasPrefix(prefix, string(data[:min(len(data), len(prefix))]))
}

var tagStops = [256]bool{'<': true, '>': true, '"': true, '\'': true}

func (s *Scanner) tag(data []byte, at int) (int, error) {
	p := &s.progress
	for i := at + max(p.scanned, 1); i < len(data); i++ {
		switch c := data[i]; {
		case !tagStops[c]:
		case c == '<' && p.closer != "":
			return at, s.errorf(i, "a < inside an attribute value; write &lt;, or is a closing quote missing?")
		case c == '<':
			return at, s.errorf(i, "a < inside a tag; is its > missing?")
		case p.closer != "":
			if p.closer[0] == c {
				p.closer = ""
			}
		case c != '>':
			p.closer = quoteString(c)
		default:
			*p = progress{}
			if data[at+1] == '/' {
				return s.endTag(data, at, i+1)
			}
			return s.startTag(data, at, i+1)
		}
	}
	p.scanned = len(data) - at
	return at, errShort
}

func quoteString(quote byte) string {
	if quote == '"' {
		return `"`
	}
	return `'`
}

func (s *Scanner) startTag(data []byte, at, end int) (int, error) {
	token, inside := Token{Start: uint32(at), End: uint32(end)}, data[at+1:end-1]
	if inside[len(inside)-1] == '/' {
		token.Kind, inside = EmptyTag, inside[:len(inside)-1]
	}
	name := inside[:nameLength(inside)]
	if len(name) < len(inside) && inside[len(name)] > ' ' {
		return at, s.errorf(at+1+len(name), "a name cannot contain %q", inside[len(name)])
	}
	token.Name, s.sawElement = s.names.list(name), true
	s.add(token)
	if token.Kind == StartTag {
		s.depth++
		if s.depth == len(s.open) {
			s.open = append(s.open, Unlisted)
		}
		if s.open[s.depth] = token.Name; token.Name == Unlisted {
			s.unlisted = append(s.unlisted, string(name))
		}
	}
	return end, nil
}

func (s *Scanner) endTag(data []byte, at, end int) (int, error) {
	name := endTagName(data[at:end])
	if s.ahead != nil && s.open[s.depth] == Unnamed {
		s.ahead.outer = append(s.ahead.outer, s.count)
	} else if s.depth == 0 || string(name) != s.innermost() {
		return s.wrongEndTag(name, at, end)
	}
	s.pop()
	s.add(Token{Start: uint32(at), End: uint32(end), Kind: EndTag})
	return end, nil
}

func endTagName(tag []byte) []byte { return bytes.TrimRight(tag[2:len(tag)-1], " \t\r\n") }

func (s *Scanner) pop() {
	if s.open[s.depth] == Unlisted {
		s.unlisted = s.unlisted[:len(s.unlisted)-1]
	}
	s.depth--
}

// section makes a token of a section whose body goes on at data[body:]. Without
// a closer in sight, it takes as much as can be no part of one, if that is
// anything: only the token that ends a section can have an empty body.
func (s *Scanner) section(data []byte, kind Kind, at, body int) (int, error) {
	closer, token := sections[kind].closer, Token{Start: uint32(at), Kind: kind}
	if s.inSection != StartTag {
		token.Cut = CutStart
	}
	var end int
	if i := bytes.Index(data[body:], []byte(closer)); i >= 0 {
		end, s.inSection = body+i+len(closer), StartTag
	} else {
		end = max(body, len(data)-len(closer)+1)
		for end < len(data) && !startsLike(data[end:], closer) {
			end++
		}
		if end = body + wholeCharacters(data[body:end]); end == body {
			return at, errShort
		}
		if token.Cut == 0 {
			s.inSection, s.sectionPlace = kind, s.place(at)
		}
		token.Cut |= CutEnd
	}
	token.End = uint32(end)
	s.add(token)
	return end, nil
}

// instruction waits for the body of a processing instruction, so that its first
// token has the whole target and all white space after it.
func (s *Scanner) instruction(data []byte, at int) (int, error) {
	p := &s.progress
	body := at + max(p.scanned, 2)
	if !p.inBody {
		body += nameLength(data[body:])
		p.inBody = body < len(data)
	}
	if body = skipSpace(data, body); body == len(data) {
		p.scanned = body - at
		return at, errShort
	}
	*p = progress{}
	switch target := data[at+2:][:nameLength(data[at+2:])]; {
	case !IsName(target):
		return at, s.misplaced(data, at, "a processing instruction without a name")
	case string(target) == "xml":
		return s.declaration(data, at)
	}
	return s.section(data, Instruction, at, body)
}
