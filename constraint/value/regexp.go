package value

import (
	"encoding/binary"
	"regexp/syntax"
	"slices"
	"unicode/utf8"
)

// An expression is the matcher for a regular expression. It runs a DFA that is built on demand, because
// package regexp cannot resume a search. Its state as a Matcher is the key of a dfaState, and so stays valid
// when the DFA is flushed.
type expression struct {
	prog     *syntax.Prog
	anchored bool // a match must begin at the start of the string

	states map[string]*dfaState // by key
	start  *dfaState
	size   int // roughly the bytes that the states take

	visited []bool // scratch space for advance, by instruction
}

const (
	// maxDFABytes is the size at which an expression flushes its DFA. It allows for about a thousand states,
	// and is modest because each test has a DFA of its own on each goroutine.
	maxDFABytes = 1 << 20
	// These are the sizes of an entry of dfaState.ascii, and roughly of one of dfaState.other.
	asciiEntryBytes = 8
	otherEntryBytes = 32
)

// A dfaState stands between two runes.
type dfaState struct {
	// key is empty at the start of the string. Otherwise it has one byte for the kind of the rune before,
	// which assertions depend on, and then pcBytes for each instruction from which the search goes on.
	key     string
	outcome Outcome // Open except in matched and failed
	atEnd   Outcome // the outcome if the string ends here; Open until computed

	// These hold the successors that have been computed.
	ascii [utf8.RuneSelf]*dfaState
	other map[rune]*dfaState
}

const pcBytes = 4

// All expressions share these two final states, which never change.
var (
	matched = &dfaState{outcome: True}
	failed  = &dfaState{outcome: False}
)

// These are one rune of each kind that assertions can tell apart.
const (
	wordRune    = 'a'
	newlineRune = '\n'
	otherRune   = ' '
	noRune      = -1 // before the start and after the end
)

func newExpression(source string) (Matcher, error) {
	parsed, err := syntax.Parse(source, syntax.Perl)
	if err != nil {
		return nil, err
	}
	prog, err := syntax.Compile(parsed.Simplify())
	if err != nil {
		return nil, err
	}
	e := &expression{prog: prog, anchored: prog.StartCond()&syntax.EmptyBeginText != 0}
	e.flush()
	return e, nil
}

// flush forgets all states. A run that is in one of them can go on, since a state stays valid by itself.
func (e *expression) flush() {
	e.states = map[string]*dfaState{}
	e.size = 0
	e.start = e.state(nil)
}

// state returns the state with a key, and adds it if it is new.
func (e *expression) state(key []byte) *dfaState {
	q := e.states[string(key)]
	if q == nil {
		q = &dfaState{key: string(key)}
		e.states[q.key] = q
		e.size += len(key) + asciiEntryBytes*len(q.ascii)
	}
	return q
}

// advance follows the instructions of a key up to those that consume a rune, given that the rune next
// comes. It reports whether a match lies on the way. A match may begin anywhere, so it also follows the
// start of the program.
func (e *expression) advance(key string, next rune) (waiting []*syntax.Inst, found bool) {
	before := rune(noRune)
	pending := []uint32{uint32(e.prog.Start)}
	if key != "" {
		before = rune(key[0])
		for pc := range slices.Chunk([]byte(key[1:]), pcBytes) {
			pending = append(pending, binary.BigEndian.Uint32(pc))
		}
	}
	holds := syntax.EmptyOpContext(before, next)
	e.visited = append(e.visited[:0], make([]bool, len(e.prog.Inst))...)
	for len(pending) > 0 {
		pc := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		if e.visited[pc] {
			continue
		}
		e.visited[pc] = true
		switch inst := &e.prog.Inst[pc]; inst.Op {
		case syntax.InstMatch:
			return nil, true
		case syntax.InstFail:
		case syntax.InstAlt, syntax.InstAltMatch:
			pending = append(pending, inst.Out, inst.Arg)
		case syntax.InstEmptyWidth:
			if syntax.EmptyOp(inst.Arg)&^holds == 0 {
				pending = append(pending, inst.Out)
			}
		case syntax.InstCapture, syntax.InstNop:
			pending = append(pending, inst.Out)
		default:
			waiting = append(waiting, inst)
		}
	}
	return waiting, false
}

// successor computes the state after q and one more rune.
func (e *expression) successor(q *dfaState, r rune) *dfaState {
	waiting, found := e.advance(q.key, r)
	if found {
		return matched
	}
	var pcs []uint32
	for _, inst := range waiting {
		if inst.MatchRune(r) {
			pcs = append(pcs, inst.Out)
		}
	}
	if len(pcs) == 0 && e.anchored {
		return failed
	}
	key := []byte{otherRune}
	if r == newlineRune {
		key[0] = newlineRune
	} else if syntax.IsWordChar(r) {
		key[0] = wordRune
	}
	slices.Sort(pcs)
	for _, pc := range slices.Compact(pcs) {
		key = binary.BigEndian.AppendUint32(key, pc)
	}
	if e.matchesWhateverFollows(string(key)) {
		return matched
	}
	if e.size > maxDFABytes {
		e.flush()
	}
	return e.state(key)
}

// matchesWhateverFollows lets a match be reported at its last rune, and not only at the one after.
func (e *expression) matchesWhateverFollows(key string) bool {
	for _, next := range []rune{otherRune, wordRune, newlineRune, noRune} {
		if _, found := e.advance(key, next); !found {
			return false
		}
	}
	return true
}

// run returns the state after q and s. It stops as soon as the outcome is known.
func (e *expression) run(q *dfaState, s []byte) *dfaState {
	for i := 0; i < len(s) && q.outcome == Open; {
		if c := s[i]; c < utf8.RuneSelf {
			if q.ascii[c] == nil {
				q.ascii[c] = e.successor(q, rune(c))
			}
			q = q.ascii[c]
			i++
			continue
		}
		r, size := utf8.DecodeRune(s[i:])
		next := q.other[r]
		if next == nil {
			if q.other == nil {
				q.other = map[rune]*dfaState{}
			}
			next = e.successor(q, r)
			q.other[r] = next
			e.size += otherEntryBytes
		}
		q = next
		i += size
	}
	return q
}

// accepts reports whether a string that ends in q has a match.
func (e *expression) accepts(q *dfaState) bool {
	if q.outcome != Open {
		return q.outcome == True
	}
	if q.atEnd == Open {
		q.atEnd = False
		if _, found := e.advance(q.key, noRune); found {
			q.atEnd = True
		}
	}
	return q.atEnd == True
}

func (e *expression) Feed(state, piece []byte) ([]byte, Outcome) {
	q := e.run(e.state(state), piece)
	return append(state[:0], q.key...), q.outcome
}

func (e *expression) Finish(state []byte) bool { return e.accepts(e.state(state)) }
func (e *expression) Whole(s []byte) bool      { return e.accepts(e.run(e.start, s)) }
