// Package locate finds tree patterns in XML of any size, in one pass.
//
// [Compile] turns patterns into tables. A [Pattern] then searches any number of
// inputs, also at once: [Pattern.Matches] ranges over the matches in a reader,
// [Pattern.Run] calls a handler for them, and [Pattern.Count] counts them. A
// [Mux] gives each of several patterns its own handler. A [Matcher] takes events
// from the program's own parser.
//
// Time is linear in input plus output. Memory is the stack of open elements and
// a few megabytes: matches that must wait for later input go to a temporary file
// beyond that. They arrive in document order, each node once for each pattern,
// as soon as the input read so far settles them and all before them.
package locate

import (
	"fmt"
	"sync"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/grammar"
	"github.com/pfgrep/pfgrep/constraint/xpath"
	"github.com/pfgrep/pfgrep/pfa"
	"github.com/pfgrep/pfgrep/stream"
)

// A Lang is a pattern language.
type Lang string

// The pattern languages.
const (
	XPath   Lang = "xpath"
	Grammar Lang = "grammar"
)

var lowerings = map[Lang]func(*constraint.System, string, int, map[string]string) error{
	"": xpath.Lower, XPath: xpath.Lower, Grammar: grammar.Lower,
}

type (
	// A PatternError is a pattern that is refused, with the place at fault.
	PatternError = constraint.Error
	// A SyntaxError is input that is not well-formed or not supported, or a warning.
	SyntaxError = stream.SyntaxError
	// A ReadError is a failure to read or decompress the input.
	ReadError = stream.ReadError
)

// Syntax says how to read patterns. The zero value is XPath with names as written.
type Syntax struct {
	Lang Lang
	// Namespaces makes a prefix in a pattern match by the URI given for it. The
	// entry "" does so for element names without a prefix.
	Namespaces map[string]string
	// Union makes the patterns one, with the number 0, so that a node that
	// matches several of them is reported once.
	Union bool
}

// A Pattern is one or more compiled patterns. It is safe for concurrent use.
type Pattern struct {
	automaton *constraint.Automaton
	table     *pfa.Table // nil if the solver passed its budget
	tuning    tuning
	idle      sync.Pool // of *run
}

// tuning is what may change speed and memory, but never an answer.
type tuning struct {
	solverBudget int
	cacheBytes   int
	waitingBytes int // of matches in memory, for each of their records, source and text
	pieceBytes   int
	kernel       stream.Kernel
}

var defaultTuning = tuning{solverBudget: 4 << 20, cacheBytes: 8 << 20, waitingBytes: 2 << 20, pieceBytes: 32 << 10}

// Compile compiles XPath patterns, which are numbered from zero and all found in
// one pass. Its error is a [*PatternError].
func Compile(patterns ...string) (*Pattern, error) { return Syntax{}.Compile(patterns...) }

// MustCompile is like [Compile], but panics if a pattern is refused.
func MustCompile(patterns ...string) *Pattern {
	p, err := Compile(patterns...)
	if err != nil {
		panic(err)
	}
	return p
}

// Compile is like the function [Compile], for patterns in this syntax.
func (s Syntax) Compile(patterns ...string) (*Pattern, error) {
	return s.compile(patterns, defaultTuning)
}

func (s Syntax) compile(patterns []string, t tuning) (*Pattern, error) {
	system, err := s.lower(patterns...)
	if err != nil {
		return nil, err
	}
	return build(system, t)
}

func build(system *constraint.System, t tuning) (_ *Pattern, err error) {
	defer constraint.Catch(&err)
	automaton, err := system.Automaton()
	if err != nil {
		return nil, err
	}
	return &Pattern{automaton: automaton, table: pfa.Solve(automaton, t.solverBudget), tuning: t}, nil
}

func (s Syntax) lower(patterns ...string) (*constraint.System, error) {
	lower, ok := lowerings[s.Lang]
	if !ok {
		return nil, &PatternError{
			Code:    constraint.Unsupported,
			Message: fmt.Sprintf("unknown language %q: the languages are %s and %s", s.Lang, XPath, Grammar),
		}
	}
	system := constraint.NewSystem()
	for number, source := range patterns {
		if s.Union {
			number = 0
		}
		if err := lower(system, source, number, s.Namespaces); err != nil {
			return nil, err
		}
	}
	return system, nil
}
