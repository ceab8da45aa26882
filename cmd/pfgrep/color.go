package main

// The first four are grep's.
const (
	nameColor      = "\x1b[35m"
	numberColor    = "\x1b[32m"
	separatorColor = "\x1b[36m"
	matchColor     = "\x1b[1;31m"
	tagColor       = "\x1b[34m"
	attributeColor = "\x1b[36m"
	valueColor     = "\x1b[32m"
	asideColor     = "\x1b[2m"
	noColor        = "\x1b[m"
)

// A highlighter colours markup that comes in pieces.
type highlighter struct {
	in     region
	closer string  // of the value or section that it is in
	last   [3]byte // the bytes so far end with these
	named  bool    // the match's own name is past
}

type region uint8

const (
	inText region = iota
	afterOpener
	afterBang
	inName
	inTag
	inValue
	inAside
	inCData
)

// color takes the next byte.
func (h *highlighter) color(c byte) string {
	h.last = [...]byte{h.last[1], h.last[2], c}
	closes := string(h.last[len(h.last)-len(h.closer):]) == h.closer
	switch h.in {
	case inText:
		if c == '<' {
			h.in = afterOpener
		}
	case afterOpener:
		return h.opened(c)
	case afterBang:
		if h.in, h.closer = inAside, ">"; c == '-' {
			h.closer = "-->"
		} else if c == '[' {
			h.in, h.closer = inCData, "]]>"
		}
	case inName, inTag:
		return h.tag(c)
	case inValue:
		if closes {
			h.in = inTag
		}
		return valueColor
	case inAside, inCData:
		if closes {
			h.in = inText
		} else if h.in == inAside {
			return asideColor
		}
	}
	return ""
}

func (h *highlighter) opened(c byte) string {
	switch c {
	case '/':
	case '!':
		h.in = afterBang
	case '?':
		h.in, h.closer = inAside, "?>"
	default:
		h.in = inName
		return h.tag(c)
	}
	return ""
}

func (h *highlighter) tag(c byte) string {
	switch {
	case c == '>':
		h.in = inText
	case c == '"' || c == '\'':
		h.in, h.closer = inValue, string(rune(c))
		return valueColor
	case c <= ' ' || c == '/' || c == '=':
		h.in = inTag
	case h.in == inTag:
		return attributeColor
	case h.named:
		return tagColor
	default:
		return matchColor
	}
	h.named = true
	return ""
}

// highlight appends markup to the buffer. Each piece ends without a colour.
func (p *printer) highlight(source []byte) {
	from, current := 0, ""
	run := func(to int) {
		if current == "" {
			p.buffer = plain(p, source[from:to])
		} else {
			p.buffer = paint(p, current, source[from:to])
		}
	}
	for i, c := range source {
		if color := p.highlighter.color(c); color != current {
			run(i)
			from, current = i, color
		}
	}
	run(len(source))
}
