package css

import (
	"strconv"
	"strings"
	"unicode/utf8"
)

const whiteSpace = " \t\n\r\f"

func (p *parser) rest() string { return p.Source[p.At:] }

// take consumes text if it comes right here, after any comments.
func (p *parser) take(text string) bool {
	p.comments()
	found := strings.HasPrefix(p.rest(), text)
	if found {
		p.At += len(text)
	}
	return found
}

func (p *parser) comments() {
	for strings.HasPrefix(p.rest(), "/*") {
		end := strings.Index(p.rest()[2:], "*/")
		if end < 0 {
			p.Fail(p.At, "this comment has no end")
		}
		p.At += end + len("/**/")
	}
}

// space consumes white space, and reports whether there is some.
func (p *parser) space() (found bool) {
	for p.comments(); p.At < len(p.Source) && strings.IndexByte(whiteSpace, p.Source[p.At]) >= 0; p.comments() {
		p.At, found = p.At+1, true
	}
	return found
}

func (p *parser) expect(text string) {
	if p.space(); !p.take(text) {
		p.Expected(strconv.Quote(text))
	}
}

func isDigit(c byte) bool { return c-'0' < 10 }

// identifier consumes one, with its escapes, or returns "".
func (p *parser) identifier() string {
	p.comments()
	if rest := strings.TrimPrefix(p.rest(), "-"); rest == "" || isDigit(rest[0]) {
		return ""
	}
	var name strings.Builder
	start := p.At
	for p.At < len(p.Source) {
		if c := p.Source[p.At]; c == '\\' {
			name.WriteString(p.escape())
		} else if c >= utf8.RuneSelf || c|0x20-'a' < 26 || isDigit(c) || c == '-' || c == '_' {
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

func (p *parser) name(what string) string {
	name := p.identifier()
	if name == "" && p.At < len(p.Source) && isDigit(p.Source[p.At]) {
		p.Fail(p.At, `%s cannot begin with a digit; write it as \3%c and a blank, or use quotes as in [id="…"]`, what, p.Source[p.At])
	} else if name == "" {
		p.Expected(what)
	}
	return name
}

func (p *parser) escape() string {
	p.At++
	rest := p.rest()
	digits := min(len(rest)-len(strings.TrimLeft(rest, "0123456789abcdefABCDEF")), 6)
	if digits == 0 {
		r, size := utf8.DecodeRuneInString(rest)
		if strings.ContainsRune("\n\r\f", r) {
			p.Fail(p.At-1, "a line cannot end with a backslash here")
		}
		p.At += size
		return string(r)
	}
	if p.At += digits; strings.HasPrefix(p.rest(), "\r\n") {
		p.At += 2
	} else if p.At < len(p.Source) && strings.IndexByte(whiteSpace, p.Source[p.At]) >= 0 {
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
