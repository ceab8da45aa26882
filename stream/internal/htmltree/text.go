package htmltree

import (
	"bytes"

	"golang.org/x/net/html/atom"
)

const cdataOpener, cdataCloser = "<![CDATA[", "]]>"

// isCDATA reports whether the current text token is a CDATA section, which only SVG and MathML have.
func (b *Builder) isCDATA() bool {
	return b.top().space != HTML && bytes.HasPrefix(b.token, []byte(cdataOpener))
}

// firstSpace returns the character of white space that text begins with, and its length or zero.
// The character may be written as a reference.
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

// leadingSpace returns the length of the white space at the start of the token.
func (b *Builder) leadingSpace() (n int) {
	for {
		_, length := firstSpace(b.token[n:])
		if length == 0 {
			return n
		}
		n += length
	}
}

// isBlank reports whether text has only white space and NUL.
func isBlank(text []byte) bool { return len(bytes.Trim(text, "\x00"+whiteSpace)) == 0 }

// text takes the whole of a text token.
func (b *Builder) text() {
	if b.skipsNewline && len(b.token) > 0 {
		if c, length := firstSpace(b.token); c == '\n' {
			b.take(Ignored, length)
		}
		b.skipsNewline = false
	}
	switch {
	case len(b.token) == 0:
	case b.rawTag != nil && b.rawTag.is(rawText):
		if b.rawTag.atom == atom.Plaintext {
			b.reconstructFormatting()
		}
		b.take(Literal, len(b.token))
	case b.rawTag != nil || b.mode == inWrittenTree: // A title and a textarea have references.
		b.take(Text, len(b.token))
	case b.isCDATA():
		b.cdata()
	case b.hasForeignText():
		b.framesetOK = b.framesetOK && isBlank(b.token[b.leadingSpace():])
		b.take(Text, len(b.token))
	default:
		for len(b.token) > 0 {
			b.textInMode()
		}
	}
}

func (b *Builder) cdata() {
	b.take(Ignored, len(cdataOpener))
	body := bytes.TrimSuffix(b.token, []byte(cdataCloser))
	if len(body) > 0 && !b.hasForeignText() {
		b.reconstructFormatting()
	}
	b.framesetOK = b.framesetOK && isBlank(body)
	b.take(Literal, len(body))
	b.take(Ignored, len(b.token))
}

// textInMode takes some of the token, or changes the mode.
func (b *Builder) textInMode() {
	switch b.mode {
	case inBody, inCell, inCaption, inTemplate:
		b.textInBody(len(b.token))
	case initial, beforeHTML, beforeHead, inHead, afterHead:
		b.textBeforeBody()
	case inTable, inRowGroup, inRow:
		if t := b.current(); isTableFrame(t) || t.atom == atom.Template {
			b.take(Text, b.leadingSpace())
		}
		b.fosterParenting = true
		b.textInBody(len(b.token))
		b.fosterParenting = false
	case afterBody, afterHTML:
		if n := b.leadingSpace(); n > 0 {
			b.textInBody(n)
		} else {
			b.resumeBody()
		}
	default:
		b.textWhereOnlySpaceCounts()
	}
}

// textBeforeBody takes leading white space. Any other text moves the mode on toward the body.
func (b *Builder) textBeforeBody() {
	switch n := b.leadingSpace(); b.mode {
	case inHead:
		b.take(Text, n)
	case afterHead:
		b.putAfterHead(Text, n)
	default:
		b.take(Ignored, n)
	}
	if len(b.token) > 0 {
		b.nextModeBeforeBody()
	}
}

// textWhereOnlySpaceCounts is for column groups and framesets. Other text ends a colgroup, or else is ignored.
func (b *Builder) textWhereOnlySpaceCounts() {
	b.take(Text, b.leadingSpace())
	if len(b.token) == 0 {
		return
	}
	if b.mode == inColumnGroup && b.closeTablePart(implied) {
		return
	}
	n := len(b.token)
	if i := bytes.IndexAny(b.token[1:], "&"+whiteSpace); i >= 0 { // A reference may stand for white space.
		n = 1 + i
	}
	b.take(Ignored, n)
}

// textInBody takes at most n bytes. It stops at a NUL, which the body ignores.
func (b *Builder) textInBody(n int) {
	if b.hasNUL {
		switch i := bytes.IndexByte(b.token[:n], 0); {
		case i == 0:
			b.take(Ignored, 1)
			return
		case i > 0:
			n = i
		}
	}
	if n > 0 {
		b.reconstructFormatting()
		b.checkFosterParenting()
		b.framesetOK = b.framesetOK && b.leadingSpace() >= n
		b.take(Text, n)
	}
}

// comment takes a comment token.
func (b *Builder) comment() {
	if string(b.token) == "</>" { // The tokenizer calls this a comment, and the standard ignores it.
		return
	}
	switch b.mode {
	case initial:
		b.declaresXML = b.declaresXML || isXMLDeclaration(b.token)
	case afterHead:
		b.putAfterHead(Comment, len(b.token))
	case afterBody:
		b.postponeComment(pastBody)
	case afterHTML, afterFramesetHTML:
		b.postponeComment(pastHTML)
	default:
	}
	b.take(Comment, len(b.token))
}

// postponeComment puts the token on a shelf, unless it is in foreign content or there is no room.
func (b *Builder) postponeComment(s Shelf) {
	if b.top().space != HTML {
		return
	}
	if !b.postpone(s, Comment, len(b.token)) {
		b.sink.Depart("a browser moves this comment behind the body")
	}
}
