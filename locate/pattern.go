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
	"maps"
	"regexp"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/css"
	"github.com/pfgrep/pfgrep/constraint/datalog"
	"github.com/pfgrep/pfgrep/constraint/grammar"
	"github.com/pfgrep/pfgrep/constraint/mso"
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

func (l *lowered) lowerings() map[Lang]constraint.Lowering {
	return map[Lang]constraint.Lowering{"": l.plan.Lower, XPath: l.plan.Lower, CSS: css.Lowering(&l.plan), Grammar: grammar.Lower, Datalog: datalog.Lower, MSO: mso.Lower}
}

type (
	// A PatternError is a pattern that is refused, with the place at fault. Its fields are Code, Message, Pattern and Offset.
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

	html bool
	sets map[string]*value.Set // in place of Sets, once it is compiled
}

// A Pattern is one or more compiled patterns. It is safe for concurrent use.
type Pattern struct {
	meaning
	automaton *constraint.Automaton
	table     *pfa.Table // nil if the solver passed its budget
	tuning    tuning
	scout     *Pattern         // finds the nodes for the tests that are not regular; nil if there are none
	evaluated []*xpath.Program // by such a test, if it only counts those nodes
	hints     hints
	idle      idleRuns

	compileHTML sync.Once
	forHTML     atomic.Pointer[Pattern]
	htmlErr     error
}

// tuning is what may change speed and memory, but never an answer.
type tuning struct {
	solverBudget int
	cacheBytes   int
	waitingBytes int // of matches in memory, for each of their records, source and text
	pieceBytes   int
	kernel       stream.Kernel
	blockBytes   int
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
	l, err := s.lower(false, patterns...)
	if err != nil {
		return nil, err
	}
	return l.build(t)
}

// An output is one kind of match.
type output struct {
	pattern int
	label   string
}

// A meaning is what patterns say, apart from their constraints.
type meaning struct {
	syntax    Syntax
	sources   []string
	outputs   []output
	columns   []string
	sentences int
	plan      xpath.Plan
	fields    []fields // by output; nil if there are none
}

type lowered struct {
	meaning
	system   *constraint.System
	lowering constraint.Lowering
	asOne    bool
	numbers  map[output]int
}

// lower gives all matches the same output if asOne is set.
func (s Syntax) lower(asOne bool, patterns ...string) (*lowered, error) {
	l, err := s.beginLowering(asOne)
	for i := 0; i < len(patterns) && err == nil; i++ {
		err = l.add(patterns[i])
	}
	if err != nil {
		return nil, err
	}
	return l, l.addFields()
}

func (s Syntax) beginLowering(asOne bool) (*lowered, error) {
	s.Namespaces, s.Variables, s.Fields = maps.Clone(s.Namespaces), maps.Clone(s.Variables), slices.Clone(s.Fields)
	if s.sets == nil {
		s.sets = map[string]*value.Set{}
		for name, members := range s.Sets {
			s.sets[name] = value.NewSet(name, members)
		}
		s.Sets = nil
	}
	l := &lowered{meaning: meaning{syntax: s}, system: constraint.NewSystem(), asOne: asOne, numbers: map[output]int{}}
	if l.lowering = l.lowerings()[s.Lang]; l.lowering == nil {
		return nil, refusal("unknown language %q: the languages are %s, %s, %s, %s and %s", s.Lang, XPath, CSS, Grammar, Datalog, MSO)
	}
	if s.Grep != nil {
		l.system.Require(l.system.Test(constraint.Test{Value: value.Test{Op: value.Matches, Text: s.Grep.String()}}))
	}
	return l, nil
}

// add lowers one more pattern. After an error, l is of no use.
func (l *lowered) add(source string) error {
	number, q := len(l.sources), l.syntax.query(source)
	l.sources = append(l.sources, source)
	q.Output = func(label string) int {
		o := output{number, label}
		if l.asOne {
			o = output{}
		} else if l.syntax.Union {
			o.pattern = 0
		}
		if _, ok := l.numbers[o]; !ok {
			l.numbers[o], l.outputs = len(l.outputs), append(l.outputs, o)
		}
		return l.numbers[o]
	}
	if err := l.lowering(l.system, q); err != nil {
		return err
	}
	if q.Sentence {
		l.sentences++
	}
	if q.Columns != nil {
		l.columns, l.outputs = q.Columns, []output{{}}
	}
	if l.columns != nil && number > 0 {
		return refusal("not supported: a formula with several free variables, together with other patterns")
	}
	return nil
}

func (s Syntax) query(source string) *constraint.Query {
	return &constraint.Query{
		Source: source, Namespaces: s.Namespaces, Variables: s.Variables, Sets: s.sets, HTML: s.html,
		Limits: constraint.Limits{MaxSize: s.MaxSize, MaxNesting: s.MaxNesting},
	}
}

func (l *lowered) addFields() error {
	s, whole := l.syntax, l.plan.Whole
	switch {
	case whole != nil && (len(l.sources) > 1 || s.Fields != nil || s.Grep != nil):
		return refusal("not supported: a pattern that gives a value, together with other patterns, fields or a regular expression to keep")
	case l.columns != nil && (s.Fields != nil || s.Grep != nil):
		return refusal("not supported: a formula with several free variables, together with fields or a regular expression to keep")
	case whole != nil && !whole.Streams:
		l.outputs, l.fields = []output{{}}, []fields{newFields(whole.Program)}
	case whole != nil:
		for i := range whole.Parts {
			l.outputs = append(l.outputs, output{pattern: i})
		}
	}
	var programs []*xpath.Program
	field := (*xpath.Plan).Field
	if s.Lang == CSS {
		field = css.Field
	}
	for _, source := range s.Fields {
		program, err := field(&l.plan, s.query(source))
		if err != nil {
			return err
		}
		programs = append(programs, program)
	}
	if programs != nil {
		l.fields = slices.Repeat([]fields{newFields(programs...)}, len(l.outputs))
	}
	return nil
}

func refusal(format string, args ...any) error {
	return constraint.Errorf(constraint.Unsupported, "", 0, format, args...)
}

func (l *lowered) build(t tuning) (_ *Pattern, err error) {
	defer constraint.Catch(&err)
	automaton, err := l.system.Automaton()
	if err != nil {
		return nil, err
	}
	p := &Pattern{meaning: l.meaning, automaton: automaton, table: pfa.Solve(automaton, t.solverBudget), tuning: t}
	if l.plan.Tests != nil {
		if err := p.buildScout(l.plan.Tests); err != nil {
			return nil, err
		}
	}
	return p, nil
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

// Labels lists the values that [Match.Label] can have, in the order of their ?- lines.
func (p *Pattern) Labels() (labels []string) {
	for _, o := range p.outputs {
		if o.label != "" && !slices.Contains(labels, o.label) {
			labels = append(labels, o.label)
		}
	}
	return labels
}
