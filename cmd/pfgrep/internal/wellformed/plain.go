package wellformed

import (
	"bytes"
	"slices"
	"unicode/utf8"
)

// This file has the fast path, which passes over the usual markup and leaves all faults to the general one.

// text passes over text, end tags and plain start tags. It returns what follows the < of any other markup.
func (c *Checker) text(text []byte) []byte {
	if c.skipsTags {
		return c.nextComment(text)
	}
	for {
		at := bytes.IndexByte(text, '<')
		if at < 0 {
			return nil
		}
		text = text[at+1:]
		if len(text) > 0 && text[0] == '/' {
			continue
		}
		length := c.plainTag(text)
		if length == 0 {
			c.place = afterLess
			return text
		}
		text = text[length:]
	}
}

// nextComment returns what follows the next <! in text.
func (c *Checker) nextComment(text []byte) []byte {
	at := afterOpener(text, '!')
	if at < 0 {
		return nil
	}
	c.place = afterBang
	c.word = c.word[:0]
	return text[at:]
}

// afterOpener returns the index after the first < and sign in a row, or -1. It seeks the sign, which is rarer.
func afterOpener(text []byte, sign byte) int {
	for at := 0; ; {
		skipped := bytes.IndexByte(text[at:], sign)
		if skipped < 0 {
			return -1
		}
		at += skipped + 1
		if at > 1 && text[at-2] == '<' {
			return at
		}
	}
}

// plainTag returns the length of a start tag after its <, or zero unless the tag is whole and plain: it has names
// in ASCII, one blank before each attribute, and none around an =.
func (c *Checker) plainTag(tag []byte) int {
	at, _ := plainName(tag, 0)
	count := 0
	for ; at > 0 && at+len(" /") < len(tag) && tag[at] == ' ' && tag[at+1] != '/'; count++ {
		end, hash := plainName(tag, at+1)
		if end == 0 || end+len(`="`) > len(tag) || count == maxListed || slices.Contains(c.hashes[:count], hash) {
			return 0
		}
		c.hashes[count] = hash
		quote := tag[end+1]
		length := bytes.IndexByte(tag[end+len(`="`):], quote)
		if tag[end] != '=' || quote != '"' && quote != '\'' || length < 0 {
			return 0
		}
		at = end + length + len(`=""`)
	}
	switch rest := tag[at:]; {
	case at == 0 || len(rest) == 0:
	case rest[0] == '>':
		return at + len(">")
	case bytes.HasPrefix(rest, []byte("/>")) || bytes.HasPrefix(rest, []byte(" />")):
		return at + len("/>") // A > that is left over counts as text.
	}
	return 0
}

// plainName returns the end and a hash of the name in ASCII that begins at an index, or zero if none does.
func plainName(tag []byte, from int) (end int, hash uint32) {
	const multiplier = 33 // It takes a shift and an addition, and mixes enough to tell a few names apart.
	for i, b := range tag[from:] {
		if !isPlainNameByte[b] {
			if i == 0 || tag[from] <= '9' {
				break
			}
			return from + i, hash
		}
		hash = hash*multiplier + uint32(b)
	}
	return 0, 0
}

var isPlainNameByte = func() (is [256]bool) {
	copy(is[:], isNameByte[:utf8.RuneSelf])
	return is
}()
