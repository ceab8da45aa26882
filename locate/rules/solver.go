package rules

import (
	"encoding/binary"
	"slices"
	"strconv"

	"github.com/pfgrep/pfgrep/constraint/labels"
	"github.com/pfgrep/pfgrep/pfa"
)

// A solver is the automaton of some constraints between single variables. It reads all
// their paths side by side, a label of each at a time.
type solver struct {
	variables   []int // the given ones first
	given       int
	constraints []sideBySide
	labels      []string // that the constraints name
}

type sideBySide struct {
	operator    operator
	left, right int // indexes in variables
	language    labels.Matcher
}

// ended is read past the end of a path.
const ended = ""

// A stage has a number for each variable, which is one of these, and then one for each
// constraint: the state of its language, or whether it is met.
type stage []uint32

const (
	notBegun = iota
	underWay
	over
)

func (s stage) key() string {
	key, _ := binary.Append(nil, binary.LittleEndian, []uint32(s)) // which fails only for other types
	return string(key)
}

// newSolver begins its variables with any that are listed.
func newSolver(matcher func(*labels.Path) labels.Matcher, constraints []restriction, isGiven func(int) bool, listed ...int) *solver {
	s := &solver{variables: slices.Clone(listed)}
	for _, given := range []bool{true, false} {
		s.given = len(s.variables)
		for _, c := range constraints {
			for _, v := range slices.Concat(c.left, c.right) {
				if isGiven(v) == given && !slices.Contains(s.variables, v) {
					s.variables = append(s.variables, v)
				}
			}
		}
	}
	for _, c := range constraints {
		own := sideBySide{operator: c.operator, left: slices.Index(s.variables, c.left[0])}
		if own.right = own.left; c.operator == within {
			own.language, s.labels = matcher(c.language), append(s.labels, c.language.Labels...)
		} else {
			own.right = slices.Index(s.variables, c.right[0])
		}
		s.constraints = append(s.constraints, own)
	}
	return s
}

// unnamed returns one of the labels that no constraint names.
func unnamed(i int) string { return "\x00" + strconv.Itoa(i) }

func (s *solver) start() stage {
	start := make(stage, len(s.variables)+len(s.constraints))
	for i, c := range s.constraints {
		if c.operator == within {
			start[len(s.variables)+i] = uint32(c.language.Start())
		}
	}
	return start
}

// advance yields the stages that follow some first labels, each with all labels, until yield
// returns false. The others are among those named, those that are read with them, or new.
func (s *solver) advance(from stage, first []string, yield func(next stage, read []string) bool) {
	next, read := make(stage, len(from)), append(make([]string, 0, len(s.variables)), first...)[:len(s.variables)]
	var choose func(v int) bool
	choose = func(v int) bool {
		if v == len(read) {
			return yield(next, read)
		}
		choices := read[v : v+1]
		if v >= len(first) {
			choices = slices.Concat([]string{ended, unnamed(v)}, s.labels, read[:v])
			slices.Sort(choices)
			choices = slices.Compact(choices)
		}
		for _, read[v] = range choices {
			if s.take(from, next, read, v) && !choose(v+1) {
				return false
			}
		}
		return true
	}
	choose(0)
}

// take moves a variable, and the constraints in which it is the last, and reports whether they can still hold.
func (s *solver) take(from, next stage, read []string, v int) bool {
	if next[v] = underWay; read[v] == ended {
		next[v] = over
	}
	if from[v] == notBegun && next[v] == over || from[v] == over && next[v] != over {
		return false
	}
	for i, c := range s.constraints {
		if max(c.left, c.right) != v {
			continue
		}
		at, left, right, viable := len(s.variables)+i, read[c.left], read[c.right], true
		switch next[at] = from[at]; {
		case c.operator == within && left == ended:
			viable = c.language.Final(pfa.State(from[at]))
		case c.operator == within:
			var q pfa.State
			q, viable = c.language.Step(pfa.State(from[at]), c.language.Symbol(left))
			next[at] = uint32(q)
		case c.operator == equals:
			viable = left == right
		case from[at] != 0:
		case left == right:
			viable = left != ended
		default:
			next[at], viable = 1, c.operator == prefix && left == ended || c.operator == diverges && left != ended && right != ended
		}
		if !viable {
			return false
		}
	}
	return true
}

// stages is a set of them.
type stages map[string]stage

func (s *solver) advanceAll(from stages, given []string, step func()) stages {
	next := stages{}
	for _, st := range from {
		s.advance(st, given, func(n stage, _ []string) bool {
			step()
			next[n.key()] = slices.Clone(n)
			return true
		})
	}
	return next
}

func (s *solver) isDone(st stage) bool {
	return !slices.ContainsFunc(st[:len(s.variables)], func(phase uint32) bool { return phase != over })
}

// canFinish reports whether the other paths can be brought to an end once the given ones are over.
func (s *solver) canFinish(from stages, step func()) bool {
	for seen := map[string]bool{}; len(from) > 0; {
		from = s.advanceAll(from, make([]string, s.given), step)
		for key, st := range from {
			if s.isDone(st) {
				return true
			} else if seen[key] {
				delete(from, key)
			}
			seen[key] = true
		}
	}
	return false
}

// solvable takes the paths of the given variables.
func (s *solver) solvable(words [][]string, step func()) bool {
	now := stages{"": s.start()}
	for i := 0; slices.ContainsFunc(words, func(word []string) bool { return i < len(word) }); i++ {
		given := make([]string, len(words))
		for v, word := range words {
			if i < len(word) {
				given[v] = word[i]
			}
		}
		now = s.advanceAll(now, given, step)
	}
	return s.canFinish(now, step)
}
