package htmltree

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"golang.org/x/net/html/atom"
)

const cdataOpener, cdataCloser = "<![CDATA[", "]]>"

func (b *Builder) isCDATA() bool {
	return b.top().space != HTML && bytes.HasPrefix(b.rest, []byte(cdataOpener))
}

// settledText returns how much of a text at the end of the bytes at hand is sure to be text,
// and leaves the tokenizer in the state that it began in.
func (b *Builder) settledText() int {
	text := b.rest
	cutAt := func(i int) {
		if i >= 0 {
			text = text[:i]
		}
	}
	last := func(c byte, within int) int {
		from := max(len(text)-within, 0)
		if i := bytes.LastIndexByte(text[from:], c); i >= 0 {
			return from + i
		}
		return -1
	}
	if b.rawTag != nil && b.rawTag.atom == atom.Script {
		cutAt(bytes.Index(text, []byte("<!--")))
	}
	cutAt(last('<', len("</plaintext")))
	if i := last('&', longestReference); i >= 0 && i+referenceLength(text[i:]) == len(text) {
		cutAt(i)
	}
	cutAt(last('\r', 1))
	for i := len(text) - 1; i >= 0 && i > len(text)-utf8.UTFMax; i-- {
		if utf8.RuneStart(text[i]) && !utf8.FullRune(text[i:]) {
			return i
		}
	}
	return len(text)
}

// firstSpace returns the character of white space that text begins with, and its length or zero.
func firstSpace(text []byte) (c byte, length int) {
	switch {
	case len(text) == 0:
	case bytes.HasPrefix(text, []byte("\r\n")):
		return '\n', 2
	case text[0] == '\r':
		return '\n', 1
	case isSpace(text[0]):
		return text[0], 1
	case text[0] == '&':
		if decoded, length := characterReference(text, false); len(decoded) == 1 && isSpace(decoded[0]) {
			return decoded[0], length
		}
	}
	return 0, 0
}

// spaces returns the length of the white space at the start of the token.
func (b *Builder) spaces() (n int) {
	for _, length := firstSpace(b.rest); length > 0; _, length = firstSpace(b.rest[n:]) {
		n += length
	}
	return n
}

func (b *Builder) text() {
	if b.skipsNewline && len(b.rest) > 0 {
		if c, length := firstSpace(b.rest); c == '\n' {
			b.take(Ignored, length)
		}
		b.skipsNewline = false
	}
	switch {
	case len(b.rest) == 0:
	case b.rawTag != nil && b.rawTag.is(rawText):
		if b.rawTag.atom == atom.Plaintext {
			b.reopen()
		}
		b.take(Literal, len(b.rest))
	case b.rawTag != nil || b.mode == written:
		b.take(Text, len(b.rest))
	case b.isCDATA():
		b.take(Ignored, len(cdataOpener))
		body := bytes.TrimSuffix(b.rest, []byte(cdataCloser))
		if len(body) > 0 && !b.hasForeignText() {
			b.reopen()
		}
		b.framesetOK = b.framesetOK && len(bytes.Trim(body, "\x00"+whiteSpace)) == 0
		b.take(Literal, len(body))
		b.take(Ignored, len(b.rest))
	case b.hasForeignText():
		b.framesetOK = b.framesetOK && len(bytes.Trim(b.rest[b.spaces():], "\x00"+whiteSpace)) == 0
		b.take(Text, len(b.rest))
	default:
		for len(b.rest) > 0 {
			b.textInMode()
		}
	}
}

// textInMode takes some of the token, or changes the mode.
func (b *Builder) textInMode() {
	switch b.mode {
	case inBody, inCell, inCaption, inTemplate:
		b.textInBody(len(b.rest))
	case initial, beforeHTML, beforeHead:
		if b.take(Ignored, b.spaces()); len(b.rest) > 0 {
			b.advance()
		}
	case inHead:
		if b.take(Text, b.spaces()); len(b.rest) > 0 {
			b.advance()
		}
	case afterHead:
		if b.putAfterHead(Text, b.spaces()); len(b.rest) > 0 {
			b.advance()
		}
	case inTable, inRowGroup, inRow:
		if t := b.current(); holdsRows(t) || t.atom == atom.Template {
			b.take(Text, b.spaces())
		}
		b.fosters = true
		b.textInBody(len(b.rest))
		b.fosters = false
	case afterBody, afterHTML:
		if n := b.spaces(); n > 0 {
			b.textInBody(n)
		} else {
			b.resumeBody()
		}
	default:
		if b.take(Text, b.spaces()); len(b.rest) > 0 && (b.mode != inColumnGroup || !b.leavePart(false)) {
			b.take(Ignored, 1+int(min(uint(bytes.IndexAny(b.rest[1:], "&"+whiteSpace)), uint(len(b.rest)-1))))
		}
	}
}

// textInBody takes at most n bytes.
func (b *Builder) textInBody(n int) {
	if b.hasNUL {
		if i := bytes.IndexByte(b.rest[:n], 0); i == 0 {
			b.take(Ignored, 1)
			return
		} else if i > 0 {
			n = i
		}
	}
	if n > 0 {
		b.reopen()
		b.checkPlace()
		b.framesetOK = b.framesetOK && b.spaces() >= n
		b.take(Text, n)
	}
}

const whiteSpace = " \t\n\f\r"

func isSpace(c byte) bool { return c <= ' ' && strings.IndexByte(whiteSpace, c) >= 0 }
