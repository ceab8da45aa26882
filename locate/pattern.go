// Package locate finds tree patterns in XML and HTML of any size, in one pass.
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
	"errors"
	"regexp"
	"slices"
	"sync"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/value"
	"github.com/pfgrep/pfgrep/constraint/xpath"
	"github.com/pfgrep/pfgrep/pfa"
	"github.com/pfgrep/pfgrep/stream"
)

// A Lang is a pattern language.
type Lang string

// The pattern languages.
const (
	XPath   Lang = "xpath"
	CSS     Lang = "css"
	Grammar Lang = "grammar"
	Datalog Lang = "datalog"
	MSO     Lang = "mso"
)

type (
	// A PatternError is a pattern that is refused or warned of, with the place at fault. Its fields are Code,
	// Message, Pattern and Offset.
	PatternError = constraint.Error
	// A SyntaxError is input that is not well-formed or not supported, or a warning. Its
	// fields are Offset, Line, Column, Path and Message.
	SyntaxError = stream.SyntaxError
	// A ReadError is a failure to read or decompress the input. Its fields are Offset, Line, Column and Err.
	ReadError = stream.ReadError
	// A LimitError is input that needs more than one of the [Options] allows. Its fields are
	// Offset, Line, Column, Cause, and the Flag and the Option that raise the limit.
	LimitError = stream.LimitError
)

// Syntax says how to read patterns. The zero value is XPath with names as written.
type Syntax struct {
	Lang Lang
	// Namespaces makes a prefix in a pattern match by the URI given for it. The
	// entry "" does so for element names without a prefix.
	Namespaces map[string]string
	// Variables gives $name a string. Sets makes x = $name hold if x is in a list.
	Variables map[string]string
	Sets      map[string][]string
	// Fields are XPath expressions, or with CSS selectors, to evaluate at each match, for [Match.Fields].
	Fields []string
	// Grep, if set, keeps only the matches in whose string value it finds something.
	Grep *regexp.Regexp
	// Union makes the patterns one, with the number 0, so that a node that
	// matches several of them is reported once.
	Union bool
	// These bound the steps of one pattern, by default 16,384, and its nesting, by default 500.
	MaxSize, MaxNesting int

	html bool                  // names are those of HTML
	sets map[string]*value.Set // in place of Sets, once it is compiled

	unrolling xpath.Unrolling
}

// A Pattern is one or more compiled patterns. It is safe for concurrent use.
type Pattern struct {
	meaning
	automaton *constraint.Automaton
	table     *pfa.Table // nil if the solver passed its budget
	tuning    tuning
	prepass   *Pattern // finds the nodes for the conditions that are not regular; nil if there are none

	hints   hints
	idle    idleRuns
	forHTML struct { // the same sources, compiled for HTML
		once    sync.Once
		pattern *Pattern
		err     error
	}
}

// tuning is what may change speed and memory, but never an answer. Tests vary it.
type tuning struct {
	solverBudget int // the work that compiling may spend on finding all reachable states
	cacheBytes   int // of the table that a run builds on demand if that was not enough
	waitingBytes int // of matches in memory, for each of their candidates, source and text
	pieceBytes   int // of a piece of a long match
	kernel       stream.Kernel
	blockBytes   int // see [stream.Feeder.BlockSize]
}

var defaultTuning = tuning{
	// Everyday patterns are solved well within this, and giving up on another takes too little time to notice.
	solverBudget: 4 << 20,
	// These two keep the promise of a few megabytes, while most inputs never fill them.
	cacheBytes:   8 << 20,
	waitingBytes: 2 << 20,
	// A piece of this size makes the cost of a call small, and still fits the processor's cache.
	pieceBytes: 32 << 10,
}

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
	return withFallback(s, func(s Syntax) (*Pattern, error) {
		l, err := s.lower(false, patterns...)
		if err != nil {
			return nil, err
		}
		return l.build(t)
	})
}

// withFallback runs a stage of compiling. If the automaton is too large, it runs that again with positions and
// counts evaluated instead of unrolled into states.
func withFallback[T any](s Syntax, stage func(Syntax) (T, error)) (T, error) {
	result, err := stage(s)
	if mayHelp := s.Lang == "" || s.Lang == XPath || s.Lang == CSS; mayHelp && isTooLarge(err) {
		s.unrolling = xpath.UnrollLeast
		return stage(s)
	}
	return result, err
}

func isTooLarge(err error) bool {
	refused, ok := errors.AsType[*PatternError](err)
	return ok && refused.Code == constraint.TooLarge
}

// Arity returns the number of nodes in a match: one, or more for an MSO formula with
// several free variables. It is zero for a pattern that is only true or false of a
// document; its match is the document node.
func (p *Pattern) Arity() int {
	if p.sentences > 0 && p.sentences == len(p.sources) {
		return 0
	}
	return max(len(p.columns), 1)
}

// Warnings lists the parts of the patterns and their fields that are valid, but unlikely to mean what was
// intended, such as a comparison that can never hold.
func (p *Pattern) Warnings() []*PatternError { return slices.Clone(p.warnings) }

// Labels lists the values that [Match.Label] can have, in the order of their ?- lines.
func (p *Pattern) Labels() (labels []string) {
	for _, o := range p.outputs {
		if o.label != "" && !slices.Contains(labels, o.label) {
			labels = append(labels, o.label)
		}
	}
	return labels
}
