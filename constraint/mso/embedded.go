package mso

import (
	"bytes"
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/held"
	"github.com/pfgrep/pfgrep/constraint/lex"
	"github.com/pfgrep/pfgrep/pfa"
	"github.com/pfgrep/pfgrep/pfa/bdd"
)

// Formulas are those in a program of another language, for a tree in memory. Reading and
// compiling give up by panicking, for [constraint.Catch]. After that they are immutable.
type Formulas struct {
	// Cursor is shared with that language's parser.
	Cursor *lex.Cursor

	parser  *parser
	read    []*Formula
	letters *letters
	tests   []held.Test
}

// A Formula is one of [Formulas].
type Formula struct {
	// Columns are the indexes in its scope of the variables that it uses, and always of the last.
	Columns  []int
	Selector *pfa.Selector

	formula   *formula
	variables []variable
}

// Embed reads the macros at the start of a program.
func Embed(q *constraint.Query) *Formulas {
	p := newParser(q)
	p.embedded = true
	return &Formulas{Cursor: p.Cursor, parser: p}
}

// Variable reads the name of one.
func (all *Formulas) Variable() string { return all.parser.name("a variable") }

// Read takes the names of the variables around the next formula, the innermost last.
func (all *Formulas) Read(scope []string) *Formula {
	p, variables := all.parser, make([]variable, len(scope))
	p.scope = map[string]term{}
	for i, name := range scope {
		t := p.newVariable(false)
		p.scope["_"], p.scope[name], variables[i] = t, t, t.variable
	}
	at, f := p.Skip(), &Formula{formula: p.formula()}
	for i, v := range variables {
		if i == len(scope)-1 || slices.Contains(f.formula.free, v) {
			f.Columns, f.variables = append(f.Columns, i), append(f.variables, v)
		}
	}
	if len(f.Columns) > pfa.MaxMarks {
		panic(constraint.Errorf(constraint.TooLarge, p.Source, at, "the formula has more than %d free variables", pfa.MaxMarks))
	}
	all.read = append(all.read, f)
	return f
}

// Compile gives each formula its Selector.
func (all *Formulas) Compile() {
	l, err := newLetters(constraint.NewSystem(), all.parser.labels)
	if err != nil {
		panic(err)
	}
	plain := make([]pfa.Letter, len(l.classes))
	for class := range plain {
		plain[class] = l.letter(class, nil)
	}
	for _, f := range all.read {
		c, tracks := newCompiler(all.parser, l), []bdd.Var{}
		for _, v := range f.variables {
			tracks = append(tracks, l.track(v))
		}
		c.within(f.formula, func() {
			f.Selector = c.restrict(c.compile(f.formula), f.formula.free, f.variables).Selector(plain, tracks)
		})
	}
	for _, test := range l.tests {
		all.tests = append(all.tests, held.NewTest(test))
	}
	all.letters = l
}

// A Labeller gives the nodes of trees their letters, on one goroutine.
type Labeller struct {
	*Formulas
	known  map[labelled]int // the first class of each name
	forest pfa.Forest
}

type labelled struct {
	kind  constraint.Kind
	name  string
	scope *held.Scope
}

// Label returns the forest for the selectors, which is valid until the next call.
func (l *Labeller) Label(t *held.Pages) pfa.Forest {
	const mostKnown = 1 << 12
	f, text := &l.forest, l.firstClass(&held.Node{Kind: constraint.Text})
	f.Ends, f.Letters = slices.Grow(f.Ends[:0], int(t.Len())), slices.Grow(f.Letters[:0], int(t.Len()))
	for i := range t.Len() {
		n, letter := t.At(i), -1
		if n.Kind&visibleKinds != 0 && (n.Kind != constraint.Text || len(bytes.TrimLeft(t.Value(n), " \t\r\n")) > 0) {
			key := labelled{n.Kind, n.Name, n.Scope}
			first, ok := text, true
			if n.Kind != constraint.Text {
				first, ok = l.known[key]
			}
			if !ok {
				if len(l.known)%mostKnown == 0 {
					l.known = map[labelled]int{}
				}
				first = l.firstClass(n)
				l.known[key] = first
			}
			letter = first + 1 + slices.IndexFunc(l.letters.values[l.letters.classes[first].name], func(v string) bool { return v == string(t.Value(n)) })
		}
		f.Ends, f.Letters = append(f.Ends, n.End), append(f.Letters, int32(letter))
	}
	return *f
}

func (l *Labeller) firstClass(n *held.Node) int {
	return slices.IndexFunc(l.letters.classes, func(c class) bool {
		name := l.letters.names[c.name]
		return name.Kind == n.Kind && slices.EqualFunc(name.Passes, l.tests, func(passes bool, t held.Test) bool { return passes == t.Passes(n) })
	})
}
