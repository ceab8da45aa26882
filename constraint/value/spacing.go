package value

// Spacing is the state of XPath's normalize-space between two pieces of a
// string. The zero value stands before the first piece.
type Spacing byte

const (
	atStart   Spacing = iota // only white space has come, if anything
	inWord                   // the last byte was not white space
	afterWord                // a blank is due before the next word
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
			dst = append(dst, c)
			state = inWord
		case state == inWord:
			state = afterWord
		}
	}
	*s = state
	return dst
}

// collapsing is the matcher for a test with Collapse. Its state is that of inner, followed by a Spacing.
type collapsing struct {
	inner     Matcher
	collapsed []byte // scratch space for one piece
}

// splitSpacing takes apart the state of a collapsing.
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
