package htmltree

import (
	"bytes"
	"iter"
	"strconv"
	"strings"

	"golang.org/x/net/html"
)

// The tokenizer finds where tokens end. It neither says where their parts are, nor gives
// those without a copy, so this file takes a token apart.

var endsName = [256]bool{' ': true, '\t': true, '\n': true, '\f': true, '\r': true, '/': true, '>': true}

// TagName returns the name in a start tag, as written.
func TagName(tag []byte) []byte {
	end := 1
	for !endsName[tag[end]] {
		end++
	}
	return tag[1:end]
}

// An Attribute is a stretch of a start tag.
type Attribute struct{ Start, NameEnd, ValueStart, ValueEnd, End int }

// NextAttribute returns the first from an index on, if there is one. The tag ends where data does.
func NextAttribute(data []byte, at int) (a Attribute, ok bool) {
	last := len(data) - 1
	for at < last && endsName[data[at]] {
		at++
	}
	if at >= last {
		return a, false
	}
	for a.Start, at = at, at+1; !endsName[data[at]] && data[at] != '='; {
		at++
	}
	a.NameEnd, a.ValueStart, a.ValueEnd, a.End = at, at, at, at
	for isSpace(data[at]) {
		at++
	}
	if data[at] != '=' {
		return a, true
	}
	for at++; isSpace(data[at]); {
		at++
	}
	if quote := data[at]; quote == '"' || quote == '\'' {
		a.ValueStart = at + 1
		a.ValueEnd = a.ValueStart + max(bytes.IndexByte(data[a.ValueStart:], quote), 0)
		a.End = a.ValueEnd + 1
		return a, true
	}
	for a.ValueStart = at; at < last && !isSpace(data[at]); {
		at++
	}
	a.ValueEnd, a.End = at, at
	return a, true
}

// attributesOf yields names and values, decoded. Of those with one name, the first counts.
func attributesOf(tag []byte) iter.Seq2[string, string] {
	return func(yield func(name, value string) bool) {
		seen := map[string]bool{}
		for a, ok := NextAttribute(tag, 1+len(TagName(tag))); ok; a, ok = NextAttribute(tag, a.End) {
			name := string(appendFolded(nil, tag[a.Start:a.NameEnd]))
			if !seen[name] && !yield(name, string(AppendDecoded(nil, tag[a.ValueStart:a.ValueEnd], InAttribute))) {
				return
			}
			seen[name] = true
		}
	}
}

func attributeOf(tag []byte, wanted string) string {
	for name, value := range attributesOf(tag) {
		if name == wanted {
			return value
		}
	}
	return ""
}

func appendFolded(dst, name []byte) []byte {
	for _, c := range name {
		switch {
		case c-'A' < 26:
			dst = append(dst, c+'a'-'A')
		case c == 0:
			dst = append(dst, "\uFFFD"...)
		default:
			dst = append(dst, c)
		}
	}
	return dst
}

// ElementName spells the name in a start tag as the tree has it.
func ElementName(tag []byte, space Space) []byte {
	if space == AsWritten {
		return TagName(tag)
	}
	return []byte((&Tag{name: string(appendFolded(nil, TagName(tag)))}).Name(space))
}

// AppendAttributeName does the same for the name of an attribute.
func AppendAttributeName(dst, written []byte, space Space) []byte {
	switch space {
	case HTML:
		return appendFolded(dst, written)
	case AsWritten:
		return append(dst, written...)
	default:
		folded := appendFolded(dst, written)
		return append(dst, foreignAttributeName(string(folded[len(dst):]), space)...)
	}
}

// CommentText returns the bounds of the text in a comment, which need not be well written.
func CommentText(comment []byte) (from, to int) {
	closers := []string{">"}
	switch from = len("<!"); {
	case bytes.HasPrefix(comment, []byte("<!--")):
		from, closers = len("<!--"), []string{"-->", "--!>", "--!", "--", "-"}
	case comment[1] == '?':
		from = len("<")
	}
	for _, closer := range closers {
		if bytes.HasSuffix(comment, []byte(closer)) && (closer[len(closer)-1] == '>' && string(comment) != "<!--!>" || len(comment)-len(closer) >= from) {
			if to = len(comment) - len(closer); to >= from || closer != "--!>" {
				return from, max(to, from)
			}
		}
	}
	return from, len(comment)
}

// A Context says how references are read.
type Context uint8

// Literal text has none.
const (
	InLiteral Context = iota
	InText
	InAttribute
)

// AppendDecoded appends what some text stands for.
func AppendDecoded(dst, text []byte, in Context) []byte {
	copied := 0
	for i := 0; i < len(text); i++ {
		decoded, length := "\n", 1
		switch c := text[i]; {
		case c > '&':
			continue
		case c == '&' && in != InLiteral:
			decoded, length = characterReference(text[i:], in == InAttribute)
		case c == 0:
			decoded = "\uFFFD"
		case c != '\r':
			continue
		case i+1 < len(text) && text[i+1] == '\n':
			length = 2
		}
		dst, copied = append(append(dst, text[copied:i]...), decoded...), i+length
		i = copied - 1
	}
	return append(dst, text[copied:]...)
}

// longestReference bounds what is taken for one, so that text can be cut.
const longestReference = 1 << 10

// referenceLength returns the length of the & and all after it that may belong to a reference, but for a ;.
func referenceLength(text []byte) int {
	n := 1
	for n < min(len(text), longestReference) && (text[n]-'0' < 10 || text[n]|0x20-'a' < 26 || n == 1 && text[n] == '#') {
		n++
	}
	return n
}

var commonReferences = map[string]string{"&amp;": "&", "&lt;": "<", "&gt;": ">", "&quot;": `"`, "&nbsp;": "\u00a0", "&#39;": "'"}

// characterReference decodes the start of text, which is an &.
func characterReference(text []byte, inAttribute bool) (decoded string, length int) {
	if length = referenceLength(text); length < len(text) && text[length] == ';' {
		length++
	}
	if decoded, ok := commonReferences[string(text[:length])]; ok {
		return decoded, length
	}
	written := string(text[:length])
	if strings.HasPrefix(written, "&#") {
		return numericReference(written)
	}
	decoded = html.UnescapeString(written)
	// A name that is known only in part leaves letters or the ; behind. In a URL it is no reference.
	partly := len(decoded) > 1 && decoded[len(decoded)-1] == written[length-1] && written != "&fjlig;"
	if decoded == written || inAttribute && (partly || written[length-1] != ';' && length < len(text) && text[length] == '=') {
		return "&", 1
	}
	return decoded, length
}

func numericReference(written string) (decoded string, length int) {
	from, base, digits := len("&#"), 10, "0123456789"
	if len(written) > from && written[from]|0x20 == 'x' {
		from, base, digits = from+1, 16, digits+"abcdefABCDEF"
	}
	if length = len(written) - len(strings.TrimLeft(written[from:], digits)); length == from {
		return "&", 1
	}
	number, _ := strconv.ParseInt(written[from:length], base, 32) // what is too large stays so
	if strings.HasPrefix(written[length:], ";") {
		length++
	}
	return html.UnescapeString("&#" + strconv.FormatInt(min(number, 1<<21), 10) + ";"), length
}
