package stream

import (
	"bytes"
	"strings"

	"github.com/pfgrep/pfgrep/stream/internal/xmltext"
)

// This file has the tokenizer's general path for tags, and its choice among the kinds of markup.
// Each method makes a token of the markup at data[at:] and returns its end. With an error it returns at.

// A search remembers how far an unfinished piece of markup was searched for its end,
// so that a long one which arrives in many reads is still searched only once.
type search struct {
	scanned  int    // the number of bytes from its <; zero if there is no search
	closer   string // of the quotes, comment or instruction that the search is in
	brackets int    // the number of [ that are open in a DOCTYPE
	inBody   bool   // the search is past the target of a processing instruction
}

func (z *tokenizer) markup(data []byte, at int) (end int, err error) {
	rest := data[at:]
	switch {
	case len(rest) < 2:
		return at, errEndBatch
	case rest[1] == '/' || xmltext.StartsName(rest[1]):
		return z.tag(data, at)
	case rest[1] == '?':
		return z.instruction(data, at)
	case rest[1] != '!':
		return at, z.misplaced(data, at, "a < that begins no tag; in text, write &lt;")
	}
	for _, kind := range []Kind{Comment, CData} {
		switch opener := sections[kind].opener; {
		case !xmltext.StartsLike(rest, opener):
		case len(rest) < len(opener):
			return at, errEndBatch
		case kind == CData && z.stack.depth == 0:
			return at, z.errorf(at, "a CDATA section outside any element")
		default:
			return z.sectionBody(data, kind, at, at+len(opener))
		}
	}
	const doctype = "<!DOCTYPE"
	const firstLetters = "EAN" // of ELEMENT and ENTITY, ATTLIST, and NOTATION
	switch {
	case !z.sawElement && len(rest) > 2 && strings.IndexByte(firstLetters, rest[2]) >= 0:
		return at, z.notMarkup(at, "a DTD")
	case !xmltext.StartsLike(bytes.ToUpper(rest[:min(len(rest), len(doctype))]), doctype):
		return at, z.misplaced(data, at, "a <! that begins no comment, CDATA section or DOCTYPE")
	case len(rest) < len(doctype):
		return at, errEndBatch
	case z.stack.depth > 0:
		return at, z.errorf(at, "a DOCTYPE inside <%s>", excerpt(z.stack.innermost()))
	}
	return z.doctype(data, at)
}

// tagStops has the bytes that matter in the search for the end of a tag.
var tagStops = [256]bool{'<': true, '>': true, '"': true, '\'': true}

func (z *tokenizer) tag(data []byte, at int) (int, error) {
	s := &z.search
	for i := at + max(s.scanned, 1); i < len(data); i++ {
		switch c := data[i]; {
		case !tagStops[c]:
		case c == '<' && s.closer != "":
			return at, z.errorf(i, "a < inside an attribute value; write &lt;, or is a closing quote missing?")
		case c == '<':
			return at, z.errorf(i, "a < inside a tag; is its > missing?")
		case s.closer != "":
			if s.closer[0] == c {
				s.closer = ""
			}
		case c != '>':
			s.closer = quoteString(c)
		default:
			*s = search{}
			if data[at+1] == '/' {
				return z.endTag(data, at, i+1)
			}
			return z.startTag(data, at, i+1)
		}
	}
	s.scanned = len(data) - at
	return at, errEndBatch
}

func quoteString(quote byte) string {
	if quote == '"' {
		return `"`
	}
	return `'`
}

// startTag takes data[at:end], which is a start tag or an empty tag.
func (z *tokenizer) startTag(data []byte, at, end int) (int, error) {
	token := Token{Start: uint32(at), End: uint32(end), Kind: StartTag}
	if data[end-2] == '/' {
		token.Kind = EmptyTag
	}
	inside := data[at+1 : token.insideEnd()]
	name, ok := tagName(inside)
	if !ok {
		return at, z.errorf(at+1+len(name), "a name cannot contain %q", inside[len(name)])
	}
	token.Name = z.names.list(name)
	z.sawElement = true
	z.add(token)
	if token.Kind == StartTag {
		z.stack.push(token.Name, name)
	}
	return end, nil
}

// tagName returns the name that the inside of a start tag begins with, and whether that may end where it does.
func tagName(inside []byte) (name []byte, ok bool) {
	length := xmltext.NameLength(inside)
	return inside[:length], length == len(inside) || inside[length] <= ' '
}

// endTag takes data[at:end], which is an end tag.
func (z *tokenizer) endTag(data []byte, at, end int) (int, error) {
	name, stack := endTagName(data[at:end]), &z.stack
	if z.input.isSpeculative && stack.open[stack.depth] == Unnamed {
		z.unmatched = append(z.unmatched, z.count)
	} else if stack.depth == 0 || string(name) != stack.innermost() {
		return z.wrongEndTag(name, at, end)
	}
	stack.pop()
	z.add(Token{Start: uint32(at), End: uint32(end), Kind: EndTag})
	return end, nil
}

func endTagName(tag []byte) []byte { return bytes.TrimRight(tag[len("</"):len(tag)-1], " \t\r\n") }
