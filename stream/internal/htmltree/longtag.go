package htmltree

import (
	"bytes"

	"golang.org/x/net/html"
)

// LongTag is the size above which a builder makes no copy of a tag. It is more than a few reads bring, so that
// ordinary pages never get to the code in this file.
const LongTag = 512 << 10

// feedLongTag takes a long tag that data begins with. The tokenizer would copy that, in a buffer that doubles. It
// reports whether there is such a tag, and if so what [Builder.Feed] must.
func (b *Builder) feedLongTag(data []byte, final bool) (found, done bool) {
	if len(data) <= LongTag || b.rawTag != nil || b.sink.Full() {
		return false, false
	}
	kind, size := measureTag(data)
	if size <= LongTag {
		return false, false
	}
	b.token = data[:size]
	if kind != html.ErrorToken {
		b.process(kind)
		return true, false
	}
	if final {
		b.take(Ignored, size)
		b.finish()
	}
	return true, true
}

// measureTag returns the kind and the size of the tag that data begins with, by the standard's states for tags.
// The size is zero if there is no tag. A tag without an end is an [html.ErrorToken] of all the data.
func measureTag(data []byte) (kind html.TokenType, size int) {
	kind = html.StartTagToken
	rest, isMarkup := bytes.CutPrefix(data, []byte("<"))
	if name, isEnd := bytes.CutPrefix(rest, []byte("/")); isEnd {
		kind, rest = html.EndTagToken, name
	}
	if !isMarkup || len(rest) == 0 || !beginsName(rest[0]) {
		return kind, 0
	}
	rest = fromAny(rest, whiteSpace+"/>")
	for len(rest) > 0 {
		switch {
		case kind == html.StartTagToken && bytes.HasPrefix(rest, []byte("/>")):
			kind, rest = html.SelfClosingTagToken, rest[1:]
		case rest[0] == '>':
			return kind, len(data) - len(rest) + 1
		case endsName[rest[0]]:
			rest = rest[1:]
		default:
			rest = afterAttribute(rest)
		}
	}
	return html.ErrorToken, len(data)
}

func beginsName(c byte) bool { return 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' }

// afterAttribute returns what follows the attribute that text begins with, which is nothing if that has no end.
func afterAttribute(text []byte) []byte {
	text = fromAny(text[1:], whiteSpace+"/>=") // The first byte belongs to the name even if it is =.
	value, hasValue := bytes.CutPrefix(bytes.TrimLeft(text, whiteSpace), []byte("="))
	if !hasValue {
		return text
	}
	value = bytes.TrimLeft(value, whiteSpace)
	if len(value) > 0 && (value[0] == '"' || value[0] == '\'') {
		_, rest, _ := bytes.Cut(value[1:], value[:1])
		return rest
	}
	return fromAny(value, whiteSpace+">")
}

// fromAny returns text from the first of some characters on, or nothing.
func fromAny(text []byte, chars string) []byte {
	if i := bytes.IndexAny(text, chars); i >= 0 {
		return text[i:]
	}
	return nil
}
