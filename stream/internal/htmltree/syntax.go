package htmltree

import (
	"bytes"
	"iter"
)

// The tokenizer finds where tokens end. It neither says where their parts are, nor gives those without a copy,
// so this file takes a token apart. A tag must be whole: its final > is what ends each loop.

const whiteSpace = " \t\n\f\r"

func isSpace(c byte) bool { return c <= ' ' && endsName[c] }

// endsName has white space and the two other bytes that end the name of a tag.
var endsName = [256]bool{' ': true, '\t': true, '\n': true, '\f': true, '\r': true, '/': true, '>': true}

// TagName returns the name in a start tag, as written.
func TagName(tag []byte) []byte {
	end := 1
	for !endsName[tag[end]] {
		end++
	}
	return tag[1:end]
}

// An Attribute has the indexes of an attribute's parts. The value is without its quotes, and End is after them.
// An attribute without a value has an empty one at the end of its name.
type Attribute struct{ Start, NameEnd, ValueStart, ValueEnd, End int }

// NextAttribute returns the first attribute from an index on, if there is one. The tag ends where data does.
func NextAttribute(data []byte, at int) (a Attribute, ok bool) {
	last := len(data) - 1
	for at < last && endsName[data[at]] {
		at++
	}
	if at >= last {
		return a, false
	}
	start := at
	at++ // The first byte belongs to the name even if it is =.
	for !endsName[data[at]] && data[at] != '=' {
		at++
	}
	a = Attribute{Start: start, NameEnd: at, ValueStart: at, ValueEnd: at, End: at}

	at = skipSpace(data, at)
	if data[at] != '=' {
		return a, true
	}
	at = skipSpace(data, at+1)
	if quote := data[at]; quote == '"' || quote == '\'' {
		a.ValueStart = at + 1
		a.ValueEnd = a.ValueStart + max(bytes.IndexByte(data[a.ValueStart:], quote), 0)
		a.End = a.ValueEnd + 1
		return a, true
	}
	a.ValueStart = at
	for at < last && !isSpace(data[at]) {
		at++
	}
	a.ValueEnd, a.End = at, at
	return a, true
}

func skipSpace(tag []byte, at int) int {
	for isSpace(tag[at]) {
		at++
	}
	return at
}

// attributesOf yields the names in a start tag, with their values as written. Of those with one name, the first
// counts.
func attributesOf(tag []byte) iter.Seq2[string, []byte] {
	return func(yield func(name string, value []byte) bool) {
		seen := map[string]bool{}
		for a, ok := NextAttribute(tag, 1+len(TagName(tag))); ok; a, ok = NextAttribute(tag, a.End) {
			name := string(appendFolded(nil, tag[a.Start:a.NameEnd]))
			if seen[name] {
				continue
			}
			if !yield(name, tag[a.ValueStart:a.ValueEnd]) {
				return
			}
			seen[name] = true
		}
	}
}

func decodedValue(value []byte) string { return string(AppendDecoded(nil, value, InAttribute)) }

// attributeOf returns the decoded value of an attribute in a start tag, or "".
func attributeOf(tag []byte, wanted string) string {
	for name, value := range attributesOf(tag) {
		if name == wanted {
			return decodedValue(value)
		}
	}
	return ""
}

// CommentText returns the bounds of the text in a comment. That may be a bogus comment such as <?php ?>, and it
// may be cut off by the end of the input.
func CommentText(comment []byte) (from, to int) {
	switch {
	case string(comment) == "<!-->" || string(comment) == "<!--->": // The opener shares its dashes with the closer.
		return len("<!--"), len("<!--")
	case bytes.HasPrefix(comment, []byte("<!--")):
		return textBounds(comment, len("<!--"), "-->", "--!>", "--!", "--", "-")
	case comment[1] == '?':
		return textBounds(comment, len("<"), ">")
	}
	return textBounds(comment, len("<!"), ">")
}

// textBounds returns the bounds of a comment from an index on, less the first closer that it ends with.
func textBounds(comment []byte, start int, closers ...string) (from, to int) {
	for _, closer := range closers {
		if bytes.HasSuffix(comment[start:], []byte(closer)) {
			return start, len(comment) - len(closer)
		}
	}
	return start, len(comment)
}
