package css

import (
	"strconv"
	"strings"
	"unicode/utf8"
)

const whiteSpace = " \t\n\r\f"

func (p *parser) rest() string { return p.Source[p.At:] }

// nextIsOneOf reports whether the next byte is one of some.
func (p *parser) nextIsOneOf(chars string) bool {
	return p.At < len(p.Source) && strings.IndexByte(chars, p.Source[p.At]) >= 0
}

// take consumes text if it comes right here, after any comments.
func (p *parser) take(text string) bool {
	p.skipComments()
	found := strings.HasPrefix(p.rest(), text)
	if found {
		p.At += len(text)
	}
	return found
}

// takeAny consumes and returns the first of some texts that comes right here, or returns "".
func (p *parser) takeAny(texts []string) string {
	for _, text := range texts {
		if p.take(text) {
			return text
		}
	}
	return ""
}

func (p *parser) skipComments() {
	for strings.HasPrefix(p.rest(), "/*") {
		end := strings.Index(p.rest()[2:], "*/")
		if end < 0 {
			p.Fail(p.At, "this comment has no end")
		}
		p.At += end + len("/**/")
	}
}

// space consumes white space and comments, and reports whether there was white space.
func (p *parser) space() (found bool) {
	p.skipComments()
	for p.nextIsOneOf(whiteSpace) {
		found = true
		p.At++
		p.skipComments()
	}
	return found
}

// expect consumes text after any white space, or gives up.
func (p *parser) expect(text string) {
	p.space()
	if !p.take(text) {
		p.Expected(strconv.Quote(text))
	}
}

// open consumes the parenthesis after the name of a pseudo-class. No white space may come between them.
func (p *parser) open() {
	if !p.take("(") {
		p.Expected(`"("`)
	}
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func isASCIILetter(r rune) bool { return 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' }

func isNameByte(c byte) bool {
	return c >= utf8.RuneSelf || isASCIILetter(rune(c)) || isDigit(c) || c == '-' || c == '_'
}

// identifier consumes an identifier and decodes its escapes. It returns "" if none comes next.
func (p *parser) identifier() string {
	p.skipComments()
	if rest := strings.TrimPrefix(p.rest(), "-"); rest == "" || isDigit(rest[0]) {
		return ""
	}
	var name strings.Builder
	start := p.At
	for p.At < len(p.Source) {
		if c := p.Source[p.At]; c == '\\' {
			name.WriteString(p.escape())
		} else if isNameByte(c) {
			name.WriteByte(c)
			p.At++
		} else {
			break
		}
	}
	if p.Source[start:p.At] == "-" {
		p.At = start
		return ""
	}
	return name.String()
}

// name consumes an identifier, or gives up and says what was expected.
func (p *parser) name(what string) string {
	name := p.identifier()
	if name != "" {
		return name
	}
	if p.At < len(p.Source) && isDigit(p.Source[p.At]) {
		p.Fail(p.At, `%s cannot begin with a digit; write it as \3%c and a blank, or use quotes as in [id="…"]`,
			what, p.Source[p.At])
	}
	p.Expected(what)
	return ""
}

// escape consumes a backslash with the character or the hexadecimal code after it, and returns the character.
func (p *parser) escape() string {
	const maxDigits = 6 // as CSS defines it
	p.At++
	rest := p.rest()
	digits := min(len(rest)-len(strings.TrimLeft(rest, "0123456789abcdefABCDEF")), maxDigits)
	if digits == 0 {
		r, size := utf8.DecodeRuneInString(rest)
		if strings.ContainsRune("\n\r\f", r) {
			p.Fail(p.At-1, "a line cannot end with a backslash here")
		}
		p.At += size
		return string(r)
	}
	p.At += digits
	// One white space character ends the code, and is no part of the text.
	if strings.HasPrefix(p.rest(), "\r\n") {
		p.At += 2
	} else if p.nextIsOneOf(whiteSpace) {
		p.At++
	}
	code, _ := strconv.ParseInt(rest[:digits], 16, 32)
	if code == 0 {
		code = utf8.RuneError
	}
	return string(rune(code))
}

// value consumes a string or an identifier.
func (p *parser) value() string {
	p.space()
	start := p.At
	if !p.take(`"`) && !p.take("'") {
		return p.name("a value without quotes")
	}
	var text strings.Builder
	for {
		switch rest := p.rest(); {
		case rest == "" || rest[0] == '\n':
			p.Fail(start, "this string has no closing quote")
		case rest[0] == p.Source[start]:
			p.At++
			return text.String()
		case strings.HasPrefix(rest, "\\\n"):
			p.At += 2
		case rest[0] == '\\':
			text.WriteString(p.escape())
		default:
			text.WriteByte(rest[0])
			p.At++
		}
	}
}
