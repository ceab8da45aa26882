package value

import (
	"encoding/binary"
	"regexp/syntax"
	"slices"
	"unicode/utf8"
)

// An expression is a regular expression run as a DFA that is built on demand,
// because package regexp cannot resume a search. Its state is the key of a node.
type expression struct {
	prog     *syntax.Prog
	anchored bool
	nodes    map[string]*node
	start    *node
	size     int
	visited  []bool
}

// maxDFABytes is the size at which an expression forgets its nodes.
const maxDFABytes = 1 << 20

// A node stands between two runes. Its key lists the kind of the rune before,
// which assertions depend on, and the instructions that wait for the next.
type node struct {
	key     string
	outcome Outcome
	atEnd   Outcome
	ascii   [utf8.RuneSelf]*node
	other   map[rune]*node
}

var (
	matched = &node{outcome: True}
	failed  = &node{outcome: False}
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
	e.forget()
	return e, nil
}

func (e *expression) forget() {
	e.nodes, e.size = map[string]*node{}, 0
	e.start = e.node(nil)
}

func (e *expression) node(key []byte) *node {
	n := e.nodes[string(key)]
	if n == nil {
		n = &node{key: string(key)}
		e.nodes[n.key] = n
		e.size += len(key) + 8*len(n.ascii)
	}
	return n
}

// advance follows n's instructions up to those that consume a rune, given that
// next comes (-1 for the end). It reports whether a match lies on the way.
func (e *expression) advance(n *node, next rune) (waiting []*syntax.Inst, found bool) {
	before, pending := rune(-1), []uint32{uint32(e.prog.Start)}
	if key := []byte(n.key); len(key) > 0 {
		before = rune(key[0])
		for pc := range slices.Chunk(key[1:], 4) {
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

// One rune of each kind that assertions can tell apart.
const (
	wordRune  = 'a'
	otherRune = ' '
)

func (e *expression) successor(n *node, r rune) *node {
	waiting, found := e.advance(n, r)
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
	if r == '\n' {
		key[0] = '\n'
	} else if syntax.IsWordChar(r) {
		key[0] = wordRune
	}
	slices.Sort(pcs)
	for _, pc := range slices.Compact(pcs) {
		key = binary.BigEndian.AppendUint32(key, pc)
	}
	if e.matchesWhateverFollows(&node{key: string(key)}) {
		return matched
	}
	if e.size > maxDFABytes {
		e.forget()
	}
	return e.node(key)
}

func (e *expression) matchesWhateverFollows(n *node) bool {
	for _, next := range []rune{otherRune, wordRune, '\n', -1} {
		if _, found := e.advance(n, next); !found {
			return false
		}
	}
	return true
}

func (e *expression) run(n *node, s []byte) *node {
	for i := 0; i < len(s) && n.outcome == Open; {
		if c := s[i]; c < utf8.RuneSelf {
			if n.ascii[c] == nil {
				n.ascii[c] = e.successor(n, rune(c))
			}
			n = n.ascii[c]
			i++
			continue
		}
		r, size := utf8.DecodeRune(s[i:])
		next := n.other[r]
		if next == nil {
			if n.other == nil {
				n.other = map[rune]*node{}
			}
			next = e.successor(n, r)
			n.other[r] = next
			e.size += 32
		}
		n = next
		i += size
	}
	return n
}

func (e *expression) accepts(n *node) bool {
	if n.outcome != Open {
		return n.outcome == True
	}
	if n.atEnd == Open {
		n.atEnd = False
		if _, found := e.advance(n, -1); found {
			n.atEnd = True
		}
	}
	return n.atEnd == True
}

func (e *expression) Feed(state, piece []byte) ([]byte, Outcome) {
	n := e.run(e.node(state), piece)
	return append(state[:0], n.key...), n.outcome
}

func (e *expression) Finish(state []byte) bool { return e.accepts(e.node(state)) }
func (e *expression) Whole(s []byte) bool      { return e.accepts(e.run(e.start, s)) }
