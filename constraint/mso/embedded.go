package mso

import (
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/held"
	"github.com/pfgrep/pfgrep/constraint/lex"
	"github.com/pfgrep/pfgrep/pfa"
	"github.com/pfgrep/pfgrep/pfa/bdd"
)

// Formulas are the formulas in a program of another language, which runs them on a tree in memory.
//
// That language calls [Embed], then Variable and Read as its parser meets them, and Compile once at the end.
// All four give up by [constraint.Fail]. After Compile, the formulas are immutable.
type Formulas struct {
	// Cursor is shared with that language's parser.
	Cursor *lex.Cursor

	parser *parser
	read   []*Formula

	// Compile sets these.
	alphabet *alphabet
	tests    []held.Test // those of the alphabet
}

// A Formula is one of [Formulas].
type Formula struct {
	// Columns has the indexes in its scope of the variables that it uses, and always that of the last variable.
	Columns []int
	// Selector finds the tuples that satisfy the formula. It is nil until [Formulas.Compile].
	Selector *pfa.Selector

	formula   *formula
	variables []variable // by column
}

// Embed reads the macros at the start of a program.
func Embed(q *constraint.Query) *Formulas {
	p := newParser(q)
	p.embedded = true
	return &Formulas{Cursor: p.Cursor, parser: p}
}

// Variable reads the name of a variable.
func (all *Formulas) Variable() string { return all.parser.name("a variable") }

// Read reads a formula. It takes the names of the variables in scope there, the innermost last.
func (all *Formulas) Read(scope []string) *Formula {
	p := all.parser
	p.scope = map[string]term{}
	variables := make([]variable, len(scope))
	for i, name := range scope {
		bound := p.newVariable(false)
		p.scope[name] = bound
		p.scope["_"] = bound // _ is the innermost variable.
		variables[i] = bound.variable
	}
	start := p.Skip()
	f := &Formula{formula: p.formula()}
	for i, v := range variables {
		if i == len(scope)-1 || slices.Contains(f.formula.free, v) {
			f.Columns = append(f.Columns, i)
			f.variables = append(f.variables, v)
		}
	}
	if len(f.Columns) > pfa.MaxMarks {
		constraint.Fail(tooManyFreeVariables(p.Source, start, pfa.MaxMarks))
	}
	all.read = append(all.read, f)
	return f
}

// Compile gives each formula its Selector. Each has a budget of its own.
func (all *Formulas) Compile() {
	alphabet, err := newAlphabet(all.parser.labels)
	if err != nil {
		constraint.Fail(err)
	}
	unmarked := make([]pfa.Letter, len(alphabet.classes))
	for class := range unmarked {
		unmarked[class] = alphabet.letter(class, nil)
	}
	for _, f := range all.read {
		tracks := make([]bdd.Var, len(f.variables))
		for i, v := range f.variables {
			tracks[i] = alphabet.track(v)
		}
		c := newCompiler(all.parser.query, all.parser.isSet, alphabet)
		c.withinBudget(f.formula, func() {
			automaton := c.restrict(c.compile(f.formula), f.formula.free, f.variables)
			f.Selector = automaton.Selector(unmarked, tracks)
		})
	}
	for _, test := range alphabet.tests {
		all.tests = append(all.tests, held.NewTest(test))
	}
	all.alphabet = alphabet
}
