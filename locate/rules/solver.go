package rules

import (
	"encoding/binary"
	"slices"
	"strconv"
	"strings"

	"github.com/pfgrep/pfgrep/constraint/labels"
	"github.com/pfgrep/pfgrep/pfa"
)

// A solver is the automaton of some constraints whose terms are single variables. It is a synchronous
// automaton with a track for each variable: it reads all their paths side by side, one label of each at a
// time, and padding where a path has ended. The caller supplies the labels of the given variables, and the
// solver guesses the others. Its states are built on demand, and may be exponentially many.
type solver struct {
	variables   []int // by track, the given ones first
	givenCount  int
	constraints []trackConstraint
	labels      []string // those that are worth guessing by name
}

// A trackConstraint is a [pathConstraint] with tracks in the place of terms. For within, the two are the same.
type trackConstraint struct {
	operator    operator
	left, right int
	language    labels.Matcher
}

// padding is the label that a track has after the end of its path.
const padding = ""

// unnamedMark begins the labels that stand for any which no constraint names. No name in XML has it.
const unnamedMark = "\x00"

// unnamed returns a label that no constraint names, and that differs for each number.
func unnamed(number int) string { return unnamedMark + strconv.Itoa(number) }

func isUnnamed(label string) bool { return strings.HasPrefix(label, unnamedMark) }

// A solverState has the phase of each track, and then a number for each constraint.
// That is the state of its language for within, and for prefix and diverges undecided or met.
type solverState []uint32

// These are the phases of a track.
const (
	notBegun = iota
	underWay
	ended
)

const (
	undecided = iota // the two paths have been equal so far
	met
)

func (s solverState) key() string {
	key, _ := binary.Append(nil, binary.LittleEndian, []uint32(s)) // which fails only for other types
	return string(key)
}

// A stateSet has states by their keys.
type stateSet map[string]solverState

// variablesOf lists the variables of some constraints, each once.
func variablesOf(constraints []pathConstraint) []int { return appendNewVariables(nil, constraints) }

func appendNewVariables(variables []int, constraints []pathConstraint) []int {
	for _, c := range constraints {
		for _, v := range c.variables() {
			if !slices.Contains(variables, v) {
				variables = append(variables, v)
			}
		}
	}
	return variables
}

// newSolver returns a solver whose first tracks are those of the given variables.
func newSolver(constraints []pathConstraint, given []int, matcherOf func(*labels.Path) labels.Matcher) *solver {
	s := &solver{variables: appendNewVariables(slices.Clone(given), constraints), givenCount: len(given)}
	for _, c := range constraints {
		onTracks := trackConstraint{operator: c.operator, left: slices.Index(s.variables, c.left[0])}
		if c.operator == within {
			onTracks.right = onTracks.left
			onTracks.language = matcherOf(c.language)
			s.labels = append(s.labels, c.language.Labels...)
		} else {
			onTracks.right = slices.Index(s.variables, c.right[0])
		}
		s.constraints = append(s.constraints, onTracks)
	}
	return s
}

func (s *solver) start() solverState {
	start := make(solverState, len(s.variables)+len(s.constraints))
	for i, c := range s.constraints {
		if c.operator == within {
			start[len(s.variables)+i] = uint32(c.language.Start())
		}
	}
	return start
}

func (s *solver) startSet() stateSet {
	start := s.start()
	return stateSet{start.key(): start}
}

// isFinal reports whether all paths have ended. A constraint that fails leaves no state, so all are met then.
func (s *solver) isFinal(state solverState) bool {
	return !slices.ContainsFunc(state[:len(s.variables)], func(phase uint32) bool { return phase != ended })
}

// successors yields each state that can follow another, with the label on each track, until yield returns
// false. Both are lent. The labels of the first tracks are supplied, and it guesses the others.
func (s *solver) successors(from solverState, supplied []string, yield func(next solverState, read []string) bool) {
	next := make(solverState, len(from))
	read := make([]string, len(s.variables))
	copy(read, supplied)
	var fillFrom func(track int) bool
	fillFrom = func(track int) bool {
		if track == len(read) {
			return yield(next, read)
		}
		choices := read[track : track+1]
		if track >= len(supplied) {
			choices = s.guesses(read[:track])
		}
		for _, label := range choices {
			read[track] = label
			if s.readTrack(from, next, read, track) && !fillFrom(track+1) {
				return false
			}
		}
		return true
	}
	fillFrom(0)
}

// guesses returns the labels to try on the track after some others. Constraints can only tell
// whether a label is one that they name or is equal to another, so one new label stands for all the rest.
func (s *solver) guesses(earlier []string) []string {
	guesses := slices.Concat([]string{padding, unnamed(len(earlier))}, s.labels, earlier)
	slices.Sort(guesses)
	return slices.Compact(guesses)
}

// readTrack sets the phase of a track in next, and the number of each constraint
// whose last track that is. It reports whether the constraints can still be met.
func (s *solver) readTrack(from, next solverState, read []string, track int) bool {
	next[track] = underWay
	if read[track] == padding {
		next[track] = ended
	}
	isEmpty := from[track] == notBegun && next[track] == ended
	goesOnAfterEnd := from[track] == ended && next[track] != ended
	if isEmpty || goesOnAfterEnd {
		return false
	}
	for i := range s.constraints {
		c := &s.constraints[i]
		if max(c.left, c.right) != track {
			continue
		}
		at := len(s.variables) + i
		var viable bool
		if next[at], viable = c.step(from[at], read[c.left], read[c.right]); !viable {
			return false
		}
	}
	return true
}

// step returns the number of c after a label on each of its tracks, and whether c can still be met.
func (c *trackConstraint) step(from uint32, left, right string) (next uint32, viable bool) {
	switch {
	case c.operator == within && left == padding:
		return from, c.language.Final(pfa.State(from))
	case c.operator == within:
		state, viable := c.language.Step(pfa.State(from), c.language.Symbol(left))
		return uint32(state), viable
	case c.operator == equals:
		return from, left == right
	case from == met:
		return met, true
	case left == right:
		return undecided, left != padding
	case c.operator == prefix:
		return met, left == padding
	}
	return met, left != padding && right != padding
}

// advance returns the states that can follow some others, for labels on the
// first tracks. Here and below, countWork is called for each state that comes up.
func (s *solver) advance(from stateSet, supplied []string, countWork func()) stateSet {
	all := stateSet{}
	for _, state := range from {
		s.successors(state, supplied, func(next solverState, _ []string) bool {
			countWork()
			all[next.key()] = slices.Clone(next)
			return true
		})
	}
	return all
}

// canFinish reports whether a final state can be reached once the given paths have ended.
func (s *solver) canFinish(frontier stateSet, countWork func()) bool {
	allPadding := make([]string, s.givenCount)
	seen := map[string]bool{}
	for len(frontier) > 0 {
		frontier = s.advance(frontier, allPadding, countWork)
		for key, state := range frontier {
			if s.isFinal(state) {
				return true
			}
			if seen[key] {
				delete(frontier, key)
			}
			seen[key] = true
		}
	}
	return false
}

// isSolvable takes a path for each given variable, and reports whether there are paths for the others.
func (s *solver) isSolvable(words [][]string, countWork func()) bool {
	longest := 0
	for _, word := range words {
		longest = max(longest, len(word))
	}
	states := s.startSet()
	for i := range longest {
		supplied := make([]string, len(words)) // padding unless it is set
		for track, word := range words {
			if i < len(word) {
				supplied[track] = word[i]
			}
		}
		states = s.advance(states, supplied, countWork)
	}
	return s.canFinish(states, countWork)
}
