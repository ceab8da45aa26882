package value

import "bytes"

// The state of equal, prefix and bound is the part of the constant read so far.
type (
	equal  string
	prefix string
	bound  string
)

func (e equal) Feed(state, piece []byte) ([]byte, Outcome) {
	if rest := e[len(state):]; len(piece) > len(rest) || string(piece) != string(rest[:len(piece)]) {
		return state, False
	}
	return append(state, piece...), Open
}

func (e equal) Finish(state []byte) bool { return len(state) == len(e) }
func (e equal) Whole(s []byte) bool      { return string(s) == string(e) }

func (p prefix) Feed(state, piece []byte) ([]byte, Outcome) {
	state, outcome := equal(p).Feed(state, piece[:min(len(piece), len(p)-len(state))])
	if outcome == Open && len(state) == len(p) {
		return state, True
	}
	return state, outcome
}

func (p prefix) Finish(state []byte) bool { return len(state) == len(p) }
func (p prefix) Whole(s []byte) bool      { return len(s) >= len(p) && string(s[:len(p)]) == string(p) }

func (b bound) Feed(state, piece []byte) ([]byte, Outcome) {
	rest := string(b[len(state):])
	switch {
	case string(piece) >= rest:
		return state, False
	case len(piece) < len(rest) && string(piece) == rest[:len(piece)]:
		return append(state, piece...), Open
	}
	return state, True
}

func (b bound) Finish(state []byte) bool { return len(state) < len(b) }
func (b bound) Whole(s []byte) bool      { return string(s) < string(b) }

// The state of substring and suffix is the last bytes of the string.
type (
	substring []byte
	suffix    []byte
)

// keepLast returns the last n bytes of state and piece together.
func keepLast(state, piece []byte, n int) []byte {
	if len(piece) >= n {
		return append(state[:0], piece[len(piece)-n:]...)
	}
	kept := state[max(0, len(state)+len(piece)-n):]
	return append(append(state[:0], kept...), piece...)
}

func (s substring) Feed(state, piece []byte) ([]byte, Outcome) {
	before := len(state)
	state = append(state, piece[:min(len(piece), len(s))]...)
	if bytes.Contains(state, s) || index(piece, s) >= 0 {
		return state, True
	}
	return keepLast(state[:before], piece, len(s)-1), Open
}

func (s substring) Finish([]byte) bool  { return len(s) == 0 }
func (s substring) Whole(b []byte) bool { return index(b, s) >= 0 }

func (s suffix) Feed(state, piece []byte) ([]byte, Outcome) {
	return keepLast(state, piece, len(s)), Open
}

func (s suffix) Finish(state []byte) bool { return bytes.Equal(state, s) }
func (s suffix) Whole(b []byte) bool      { return bytes.HasSuffix(b, s) }

// part tests for a part of a constant. Its state is the string so far, which
// cannot be longer than that constant.
type part struct {
	constant      string
	viable, holds func(constant, s string) bool
}

func (p part) Feed(state, piece []byte) ([]byte, Outcome) {
	if len(state)+len(piece) > len(p.constant) {
		return state, False
	}
	if state = append(state, piece...); !p.viable(p.constant, string(state)) {
		return state, False
	}
	return state, Open
}

func (p part) Finish(state []byte) bool { return p.Whole(state) }
func (p part) Whole(s []byte) bool {
	return len(s) <= len(p.constant) && p.holds(p.constant, string(s))
}

// Spacing is the state of XPath's normalize-space between two pieces of a
// string. The zero value stands before the first piece.
type Spacing byte

const (
	atStart Spacing = iota
	inWord
	afterWord
)

// Collapse appends piece to dst without leading and trailing white space, and
// with each inner run of it as one blank.
func (s *Spacing) Collapse(dst, piece []byte) []byte {
	state := *s
	for _, c := range piece {
		switch {
		case !isSpace(c):
			if state == afterWord {
				dst = append(dst, ' ')
			}
			dst, state = append(dst, c), inWord
		case state == inWord:
			state = afterWord
		}
	}
	*s = state
	return dst
}

// The state of collapsing is that of inner, followed by a Spacing.
type collapsing struct {
	inner     Matcher
	collapsed []byte
}

func splitSpacing(state []byte) ([]byte, Spacing) {
	if len(state) == 0 {
		return state, atStart
	}
	return state[:len(state)-1], Spacing(state[len(state)-1])
}

func (c *collapsing) Feed(state, piece []byte) ([]byte, Outcome) {
	state, spacing := splitSpacing(state)
	c.collapsed = spacing.Collapse(c.collapsed[:0], piece)
	state, outcome := c.inner.Feed(state, c.collapsed)
	return append(state, byte(spacing)), outcome
}

func (c *collapsing) Finish(state []byte) bool {
	state, _ = splitSpacing(state)
	return c.inner.Finish(state)
}

func (c *collapsing) Whole(s []byte) bool {
	spacing := atStart
	c.collapsed = spacing.Collapse(c.collapsed[:0], s)
	return c.inner.Whole(c.collapsed)
}
