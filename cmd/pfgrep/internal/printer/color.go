package printer

// A Color is the escape sequence that makes a terminal use it.
type Color string

// These are the colours that grep has for the same things.
const (
	NameColor      Color = "\x1b[35m"
	NumberColor    Color = "\x1b[32m"
	MatchColor     Color = "\x1b[1;31m"
	separatorColor Color = "\x1b[36m"
)

// These are for the parts of markup.
const (
	tagColor       Color = "\x1b[34m"
	attributeColor Color = "\x1b[36m"
	valueColor     Color = "\x1b[32m"
	commentColor   Color = "\x1b[2m"
	uncolored      Color = ""
)

const resetColor = "\x1b[m"

// A Highlighter colours the markup of one match, which may come in pieces that are cut anywhere. The zero value
// is ready for the start of a match.
type Highlighter struct {
	region       region
	closer       string  // ends the current attribute value, comment or CDATA section
	last         [3]byte // the latest bytes, as many as the longest closer has
	pastRootName bool    // the name of the matched element itself, which has MatchColor, is behind
}

// A region is the part of markup that a highlighter is in.
type region uint8

const (
	inText    region = iota
	afterLess        // <
	afterBang        // <!
	inName           // of an element
	inTag            // after that name
	inValue          // of an attribute
	inComment        // or in a processing instruction or a declaration
	inCDATA
)

// Print prints the next piece of markup. It leaves the terminal without a colour.
func (h *Highlighter) Print(p *Printer, markup []byte) {
	start, current := 0, uncolored
	for i, c := range markup {
		if color := h.next(c); color != current {
			Paint(p, current, markup[start:i])
			start, current = i, color
		}
	}
	Paint(p, current, markup[start:])
}

// next takes a byte, and returns its colour.
func (h *Highlighter) next(c byte) Color {
	h.last = [...]byte{h.last[1], h.last[2], c}
	switch h.region {
	case inText:
		if c == '<' {
			h.region = afterLess
		}
	case afterLess:
		return h.nextAfterLess(c)
	case afterBang:
		switch c {
		case '-':
			h.enter(inComment, "-->")
		case '[':
			h.enter(inCDATA, "]]>")
		default:
			h.enter(inComment, ">")
		}
	case inName, inTag:
		return h.nextInTag(c)
	case inValue:
		if h.atCloser() {
			h.region = inTag
		}
		return valueColor
	case inComment, inCDATA:
		if h.atCloser() {
			h.region = inText
		} else if h.region == inComment {
			return commentColor
		}
	}
	return uncolored
}

// atCloser reports whether the latest byte completes the closer.
func (h *Highlighter) atCloser() bool { return string(h.last[len(h.last)-len(h.closer):]) == h.closer }

func (h *Highlighter) enter(r region, closer string) { h.region, h.closer = r, closer }

func (h *Highlighter) nextAfterLess(c byte) Color {
	switch c {
	case '/': // The name of an end tag follows.
	case '!':
		h.region = afterBang
	case '?':
		h.enter(inComment, "?>")
	default:
		h.region = inName
		return h.nextInTag(c)
	}
	return uncolored
}

func (h *Highlighter) nextInTag(c byte) Color {
	switch {
	case c == '>':
		h.region = inText
	case c == '"':
		h.enter(inValue, `"`)
		return valueColor
	case c == '\'':
		h.enter(inValue, "'")
		return valueColor
	case c <= ' ' || c == '/' || c == '=':
		h.region = inTag
	case h.region == inTag:
		return attributeColor
	case h.pastRootName:
		return tagColor
	default:
		return MatchColor
	}
	h.pastRootName = true
	return uncolored
}
