package locate

import (
	"maps"
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/css"
	"github.com/pfgrep/pfgrep/constraint/datalog"
	"github.com/pfgrep/pfgrep/constraint/grammar"
	"github.com/pfgrep/pfgrep/constraint/mso"
	"github.com/pfgrep/pfgrep/constraint/value"
	"github.com/pfgrep/pfgrep/constraint/xpath"
	"github.com/pfgrep/pfgrep/locate/internal/fields"
	"github.com/pfgrep/pfgrep/pfa"
)

// loweringOf returns how a language becomes constraints, or nil if there is no such language. XPath and
// CSS note in the plan what is not regular.
func loweringOf(lang Lang, plan *xpath.Plan) constraint.Lowering {
	switch lang {
	case "", XPath:
		return plan.Lower
	case CSS:
		return css.Lowering(plan)
	case Grammar:
		return grammar.Lower
	case Datalog:
		return datalog.Lower
	case MSO:
		return mso.Lower
	}
	return nil
}

// An output is one kind of match. The automaton knows each by its index.
type output struct {
	pattern int
	label   string
}

// A meaning is what patterns say, apart from their constraints.
type meaning struct {
	syntax    Syntax
	sources   []string
	outputs   []output
	columns   []string // of a tuple; nil if a match is one node
	sentences int      // how many of the sources are only true or false of a document
	plan      xpath.Plan
	fields    []fields.Set // by output; nil if there are none
	warnings  []*PatternError
}

// lowered is some patterns on their way from their sources to an automaton.
type lowered struct {
	meaning
	system   *constraint.System
	lowering constraint.Lowering
	asOne    bool           // all matches get the same output
	indexes  map[output]int // in outputs
}

// lower turns patterns into constraints. If asOne is set, all their matches get the same output.
func (s Syntax) lower(asOne bool, patterns ...string) (*lowered, error) {
	l, err := s.beginLowering(asOne)
	if err != nil {
		return nil, err
	}
	for _, pattern := range patterns {
		if err := l.add(pattern); err != nil {
			return nil, err
		}
	}
	return l, l.addFields()
}

// beginLowering copies the syntax, as a pattern may be compiled again long after the caller has changed its own.
func (s Syntax) beginLowering(asOne bool) (*lowered, error) {
	s.Namespaces = maps.Clone(s.Namespaces)
	s.Variables = maps.Clone(s.Variables)
	s.Fields = slices.Clone(s.Fields)
	if s.sets == nil {
		s.sets = map[string]*value.Set{}
		for name, members := range s.Sets {
			s.sets[name] = value.NewSet(name, members)
		}
		s.Sets = nil
	}
	l := &lowered{meaning: meaning{syntax: s}, system: constraint.NewSystem(), asOne: asOne, indexes: map[output]int{}}
	l.plan.Unrolling = s.unrolling
	l.lowering = loweringOf(s.Lang, &l.plan)
	if l.lowering == nil {
		return nil, refusal("unknown language %q: the languages are %s, %s, %s, %s and %s",
			s.Lang, XPath, CSS, Grammar, Datalog, MSO)
	}
	if s.Grep != nil {
		finds := value.Test{Op: value.Matches, Text: s.Grep.String()}
		l.system.Require(l.system.Test(constraint.Test{Value: finds}))
	}
	return l, nil
}

// add lowers one more pattern. After an error, l is of no use.
func (l *lowered) add(source string) error {
	number := len(l.sources)
	l.sources = append(l.sources, source)
	q := l.query(source)
	q.Output = func(label string) int { return l.outputFor(number, label) }
	if err := l.lowering(l.system, q); err != nil {
		return err
	}
	if q.Sentence {
		l.sentences++
	}
	if q.Columns != nil {
		l.columns = q.Columns
		l.outputs = []output{{}}
	}
	if l.columns != nil && number > 0 {
		return refusal("not supported: a formula with several free variables, together with other patterns")
	}
	return nil
}

// outputFor returns the index of the output for a label of a pattern, and adds that if it is new.
func (l *lowered) outputFor(pattern int, label string) int {
	o := output{pattern: pattern, label: label}
	if l.asOne {
		o = output{}
	} else if l.syntax.Union {
		o.pattern = 0
	}
	if _, ok := l.indexes[o]; !ok {
		l.indexes[o] = len(l.outputs)
		l.outputs = append(l.outputs, o)
	}
	return l.indexes[o]
}

func (l *lowered) query(source string) *constraint.Query {
	s := l.syntax
	return &constraint.Query{
		Source: source, Namespaces: s.Namespaces, Variables: s.Variables, Sets: s.sets, HTML: s.html,
		Limits: constraint.Limits{MaxSize: s.MaxSize, MaxNesting: s.MaxNesting},
		Warn:   func(warning *PatternError) { l.warnings = append(l.warnings, warning) },
	}
}

// addFields comes after the last pattern. It compiles the fields, or makes the outputs for a value.
func (l *lowered) addFields() error {
	const fieldsOrGrep = "fields or a regular expression to keep"
	hasFieldsOrGrep := l.syntax.Fields != nil || l.syntax.Grep != nil
	switch {
	case l.plan.Whole != nil && (len(l.sources) > 1 || hasFieldsOrGrep):
		return refusal("not supported: a pattern that gives a value, together with other patterns, " + fieldsOrGrep)
	case l.columns != nil && hasFieldsOrGrep:
		return refusal("not supported: a formula with several free variables, together with " + fieldsOrGrep)
	case l.plan.Whole != nil:
		l.addValueOutputs(l.plan.Whole)
		return nil
	}

	compileField := (*xpath.Plan).Field
	if l.syntax.Lang == CSS {
		compileField = css.Field
	}
	var programs []*xpath.Program
	for _, source := range l.syntax.Fields {
		program, err := compileField(&l.plan, l.query(source))
		if err != nil {
			return err
		}
		programs = append(programs, program)
	}
	if programs != nil {
		l.fields = slices.Repeat([]fields.Set{fields.NewSet(programs...)}, len(l.outputs))
	}
	return nil
}

// addValueOutputs gives a value that streams an output for each of its parts. Any other value is the one
// field of the document node.
func (l *lowered) addValueOutputs(whole *xpath.Whole) {
	if !whole.Streams {
		l.outputs = []output{{}}
		l.fields = []fields.Set{fields.NewSet(whole.Program)}
		return
	}
	for i := range whole.Parts {
		l.outputs = append(l.outputs, output{pattern: i})
	}
}

func refusal(format string, args ...any) error {
	return constraint.Errorf(constraint.Unsupported, "", 0, format, args...)
}

// build makes the automaton and its tables.
func (l *lowered) build(t tuning) (_ *Pattern, err error) {
	defer constraint.Catch(&err)
	automaton, err := l.system.Automaton()
	if err != nil {
		return nil, err
	}
	p := &Pattern{meaning: l.meaning, automaton: automaton, table: pfa.Solve(automaton, t.solverBudget), tuning: t}
	if l.plan.Tests != nil {
		p.prepass, err = compilePrepass(l.plan.Tests, l.syntax.html, t)
		if err != nil {
			return nil, err
		}
	}
	return p, nil
}
