// Package xmlout is the one place that knows how XML is spelt.
//
// The append functions each write one piece of markup or text, and leave the layout to the caller.
// They escape what needs escaping, but take names and characters as given: [Name] and [Characters]
// turn those of HTML into ones that XML allows. They take time linear in what they write, and
// allocate only to grow the slice.
//
// A [Writer] is built on them, for output that is put together from nodes of different places.
// It declares the namespaces that its names need.
package xmlout

// Chars is either form in which callers hold names and text.
type Chars interface{ string | []byte }

// OpenTag appends the beginning of a start tag, "<name". Attributes may follow, and then [CloseTag].
func OpenTag[T Chars](dst []byte, name T) []byte {
	dst = append(dst, '<')
	return append(dst, name...)
}

// AppendAttribute appends a blank and an attribute, with its value escaped and in double quotes.
func AppendAttribute[N, V Chars](dst []byte, name N, value V) []byte {
	dst = append(dst, ' ')
	dst = append(dst, name...)
	dst = append(dst, `="`...)
	dst = AppendEscaped(dst, value, &attributeEscapes)
	return append(dst, '"')
}

// DeclarationName returns the name of the attribute that declares a prefix. The empty prefix
// stands for the default namespace.
func DeclarationName(prefix string) string {
	if prefix == "" {
		return "xmlns"
	}
	return "xmlns:" + prefix
}

// CloseTag appends the end of a start tag: "/>" if the element is empty, and otherwise ">".
func CloseTag(dst []byte, empty bool) []byte {
	if empty {
		return append(dst, "/>"...)
	}
	return append(dst, '>')
}

// MakeEmpty turns the start tag with which dst ends into the tag of an empty element.
func MakeEmpty(dst []byte) []byte {
	return CloseTag(dst[:len(dst)-len(">")], true)
}

// AppendEndTag appends "</name>".
func AppendEndTag[T Chars](dst []byte, name T) []byte {
	dst = append(dst, "</"...)
	dst = append(dst, name...)
	return append(dst, '>')
}

// AppendText appends character data, escaped.
func AppendText[T Chars](dst []byte, text T) []byte {
	return AppendEscaped(dst, text, &textEscapes)
}

// AppendTextOnOneLine is [AppendText] that escapes line feeds too.
func AppendTextOnOneLine[T Chars](dst []byte, text T) []byte {
	return AppendEscaped(dst, text, &oneLineEscapes)
}

// OpenComment appends the beginning of a comment. It is for a comment that comes in pieces and is
// known to be well-formed: the caller appends the pieces as they are, and then calls [CloseComment].
func OpenComment(dst []byte) []byte { return append(dst, "<!--"...) }

// CloseComment appends the end of a comment.
func CloseComment(dst []byte) []byte { return append(dst, "-->"...) }

// AppendComment appends a whole comment with any text, which it changes as [AppendCommentText] does.
func AppendComment(dst, text []byte) []byte {
	dst = OpenComment(dst)
	dst = AppendCommentText(dst, text)
	return CloseComment(dst)
}

// AppendCommentText appends text so that it may stand in a comment. It replaces the [Characters] that XML
// forbids, and puts a blank after each hyphen that would otherwise touch another.
func AppendCommentText(dst, text []byte) []byte {
	text = Characters(text)
	for i, c := range text {
		dst = append(dst, c)
		if c == '-' && (i == len(text)-1 || text[i+1] == '-') {
			dst = append(dst, ' ')
		}
	}
	return dst
}

// OpenInstruction appends the beginning of a processing instruction, up to the blank after its target.
// The caller appends the pieces of its text as they are, and then calls [CloseInstruction].
func OpenInstruction[T Chars](dst []byte, target T) []byte {
	dst = append(dst, "<?"...)
	dst = append(dst, target...)
	return append(dst, ' ')
}

// CloseInstruction appends the end of a processing instruction.
func CloseInstruction(dst []byte) []byte { return append(dst, "?>"...) }

// AppendInstruction appends a whole processing instruction. One without text has no blank after its target.
func AppendInstruction[T Chars](dst []byte, target T, text []byte) []byte {
	dst = OpenInstruction(dst, target)
	if len(text) == 0 {
		dst = dst[:len(dst)-len(" ")]
	}
	dst = append(dst, text...)
	return CloseInstruction(dst)
}

// AppendIndent appends two blanks for each level. Callers limit the levels, as the output for
// a deep document would otherwise be quadratic in its size.
func AppendIndent(dst []byte, levels int) []byte {
	for range levels {
		dst = append(dst, "  "...)
	}
	return dst
}
