package value

import "bytes"

// These are the matchers for Equals, StartsWith and SortsBefore. The state of each is the part of the
// constant that the string has agreed with so far.
type (
	equal      string
	prefix     string
	upperBound string
)

func (e equal) Feed(state, piece []byte) ([]byte, Outcome) {
	rest := e[len(state):]
	if len(piece) > len(rest) || string(piece) != string(rest[:len(piece)]) {
		return state, False
	}
	return append(state, piece...), Open
}

func (e equal) Finish(state []byte) bool { return len(state) == len(e) }
func (e equal) Whole(s []byte) bool      { return string(s) == string(e) }

func (p prefix) Feed(state, piece []byte) ([]byte, Outcome) {
	missing := len(p) - len(state)
	state, outcome := equal(p).Feed(state, piece[:min(len(piece), missing)])
	if outcome == Open && len(state) == len(p) {
		return state, True
	}
	return state, outcome
}

func (p prefix) Finish(state []byte) bool { return len(state) == len(p) }
func (p prefix) Whole(s []byte) bool      { return len(s) >= len(p) && string(s[:len(p)]) == string(p) }

func (b upperBound) Feed(state, piece []byte) ([]byte, Outcome) {
	rest := string(b[len(state):])
	switch {
	case string(piece) >= rest:
		return state, False
	case len(piece) < len(rest) && string(piece) == rest[:len(piece)]:
		return append(state, piece...), Open
	}
	return state, True
}

func (b upperBound) Finish(state []byte) bool { return len(state) < len(b) }
func (b upperBound) Whole(s []byte) bool      { return string(s) < string(b) }

// These are the matchers for Contains and EndsWith. The state of each is the last bytes of the string, as
// many as an occurrence of the constant could still include.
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
	// An occurrence that begins in the state ends within the first bytes of the piece.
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

// part is the matcher for ContainedIn, PrefixOf and SuffixOf. Its state is the string so far, which cannot
// be longer than the constant.
type part struct {
	constant string
	viable   func(constant, s string) bool // whether some string that begins with s passes
	holds    func(constant, s string) bool // whether s passes
}

func (p part) Feed(state, piece []byte) ([]byte, Outcome) {
	if len(state)+len(piece) > len(p.constant) {
		return state, False
	}
	state = append(state, piece...)
	if !p.viable(p.constant, string(state)) {
		return state, False
	}
	return state, Open
}

func (p part) Finish(state []byte) bool { return p.Whole(state) }
func (p part) Whole(s []byte) bool {
	return len(s) <= len(p.constant) && p.holds(p.constant, string(s))
}
