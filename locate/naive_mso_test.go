package locate

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

// A model is a document as a formula sees it, with values for the variables.
type model struct {
	all   []*tree
	nodes map[string]*tree
	sets  map[string]int // bit i stands for all[i]
}

// msoChildren returns the children as a formula sees them, with the attributes first.
func msoChildren(n *tree) []*tree { return slices.Concat(n.attrs, visibleChildren(n)) }

func msoDescendants(n *tree) (all []*tree) {
	for _, c := range msoChildren(n) {
		all = append(all, c)
		all = append(all, msoDescendants(c)...)
	}
	return all
}

// A formula is the text of a random formula, with a function that evaluates it by the definition.
type formula struct {
	text  string
	holds func(*model) bool
}

type msoMaker struct {
	dice
	nodes, sets []string  // the variables in scope
	maySets     bool      // whether the document is small enough to try all sets of its nodes
	used        *[]string // the variables in order of use
}

func (m msoMaker) node() (string, func(*model) *tree) {
	if len(m.nodes) == 0 || m.oneIn(12) {
		return "root", func(world *model) *tree { return world.all[0] }
	}
	name := pick(m.dice, append([]string{m.nodes[len(m.nodes)-1]}, m.nodes...)...)
	*m.used = append(*m.used, name)
	return name, func(world *model) *tree { return world.nodes[name] }
}

var naiveLabels = map[string]func(*tree) bool{
	"<a>":    func(n *tree) bool { return hasLabel(n, "a") },
	"<b>":    func(n *tree) bool { return hasLabel(n, "b") },
	"<*>":    func(n *tree) bool { return n.kind == ElementNode },
	"<*:a>":  func(n *tree) bool { return hasLabel(n, "a") || hasLabel(n, "p:a") },
	"@x":     func(n *tree) bool { return n.kind == AttributeNode && n.name == "x" },
	`@*="1"`: func(n *tree) bool { return n.kind == AttributeNode && n.value == "1" },
	`"v"`:    func(n *tree) bool { return n.kind == TextNode && n.value == "v" },
}

func (m msoMaker) set() (string, func(*model, *tree) bool) {
	if len(m.sets) > 0 && !m.oneIn(3) {
		name := pick(m.dice, m.sets...)
		return name, func(world *model, n *tree) bool { return world.sets[name]>>slices.Index(world.all, n)&1 == 1 }
	}
	label := pick(m.dice, "<a>", pickKey(m.dice, naiveLabels))
	return label, func(_ *model, n *tree) bool { return naiveLabels[label](n) }
}

var naiveOrders = map[string]func(x, y *tree) bool{
	"%s/%s":              func(x, y *tree) bool { return y.parent == x },
	"%s//%s":             func(x, y *tree) bool { return slices.Contains(y.ancestors(), x) },
	"%s < %s":            func(x, y *tree) bool { return x.order < y.order },
	"%s = %s":            func(x, y *tree) bool { return x == y },
	"firstChild(%s, %s)": func(x, y *tree) bool { return slices.Index(msoChildren(x), y) == 0 },
	"nextSibling(%s, %s)": func(x, y *tree) bool {
		siblings := msoChildren(x.parent)
		return slices.Index(siblings, y) == slices.Index(siblings, x)+1
	},
}

func (m msoMaker) atom() formula {
	choice := m.below(10)
	if choice == 0 && len(m.sets) > 0 {
		a, inA := m.set()
		b, inB := m.set()
		if a != "@x" || b != `"v"` { // @x = "v" would be read as one label
			return formula{a + " = " + b, func(world *model) bool {
				return !slices.ContainsFunc(world.all, func(n *tree) bool { return inA(world, n) != inB(world, n) })
			}}
		}
	}
	x, getX := m.node()
	if choice >= 4 {
		form := pickKey(m.dice, naiveOrders)
		y, getY := m.node()
		return formula{fmt.Sprintf(form, x, y), func(world *model) bool {
			return naiveOrders[form](getX(world), getY(world))
		}}
	}
	s, has := m.set()
	if choice == 3 {
		return formula{x + "/" + s, func(world *model) bool {
			return slices.ContainsFunc(msoChildren(getX(world)), func(n *tree) bool { return has(world, n) })
		}}
	}
	return formula{x + " in " + s, func(world *model) bool { return has(world, getX(world)) }}
}

func (m msoMaker) formula(depth int) formula {
	switch choice := m.below(10); {
	case depth == 0 || choice == 0:
		return m.atom()
	case choice == 1:
		f := m.formula(depth - 1)
		return formula{"~" + f.text, func(world *model) bool { return !f.holds(world) }}
	case choice < 7:
		a := m.formula(depth - 1)
		operator := pick(m.dice, "&", "&", "&", "|", "=>", "<=>")
		b := m.formula(depth - 1)
		return formula{fmt.Sprintf("(%s %s %s)", a.text, operator, b.text), func(world *model) bool {
			x, y := a.holds(world), b.holds(world)
			return map[string]bool{"&": x && y, "|": x || y, "=>": !x || y, "<=>": x == y}[operator]
		}}
	}
	return m.quantified(depth)
}

// quantified makes a formula that begins with a quantifier over nodes or over sets.
func (m msoMaker) quantified(depth int) formula {
	universal := m.oneIn(3)
	quantifier := "ex"
	if universal {
		quantifier = "all"
	}
	name := fmt.Sprint("v", depth)
	order := "1"
	countValues := func(world *model) int { return len(world.all) }
	bind := func(world *model, i int) { world.nodes[name] = world.all[i] }
	if m.maySets && len(m.sets) == 0 && m.oneIn(2) {
		m.sets = []string{name}
		order = "2"
		countValues = func(world *model) int { return 1 << len(world.all) }
		bind = func(world *model, i int) { world.sets[name] = i }
	} else {
		m.nodes = append(slices.Clone(m.nodes), name)
	}
	body := m.formula(depth - 1)
	return formula{fmt.Sprintf("(%s%s %s: %s)", quantifier, order, name, body.text), func(world *model) bool {
		for i := range countValues(world) {
			bind(world, i)
			if body.holds(world) != universal {
				return !universal
			}
		}
		return universal
	}}
}

// answers lists the paths and offsets of the tuples that extend chosen.
func (f formula) answers(world *model, columns []string, chosen string) (all []string) {
	if len(columns) == 0 {
		if f.holds(world) {
			return []string{chosen}
		}
		return nil
	}
	for _, n := range world.all {
		world.nodes[columns[0]] = n
		longer := fmt.Sprintf("%s %d:%s=%s", chosen, n.start, n.path(), n.stringValue())
		all = append(all, f.answers(world, columns[1:], longer)...)
	}
	return all
}

// foundTuples lists what a search finds, in the form that answers gives.
func foundTuples(t *rapid.T, p *Pattern, input io.Reader) (found []string) {
	err := p.Run(context.Background(), input, Options{Want: Text | Path}, func(m *Match) error {
		var line strings.Builder
		for _, n := range nodesOfMatch(p, m) {
			fmt.Fprintf(&line, " %d:%s=%s", n.Start, n.Path, n.Text)
		}
		found = append(found, line.String())
		return nil
	})
	require.NoError(t, err)
	return found
}

func TestMSOAgreesWithNaiveEvaluator(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		d := dice{t}
		document, text := randomDocument(d, false)
		world := &model{all: msoDescendants(document), nodes: map[string]*tree{}, sets: map[string]int{}}
		free := []string{"x", "y", "z"}[:pick(d, 0, 1, 1, 2, 2, 3)]
		if len(world.all) > 14 {
			free = free[:min(len(free), 2)]
		}
		var used, columns []string
		f := msoMaker{dice: d, nodes: free, maySets: len(world.all) < 8, used: &used}.formula(3 + d.below(2))
		for _, name := range used {
			if slices.Contains(free, name) && !slices.Contains(columns, name) {
				columns = append(columns, name)
			}
		}
		want := f.answers(world, columns, "")

		compiled, err := Syntax{Lang: MSO}.Compile(f.text)
		skipIfTooLarge(t, err)
		require.NoError(t, err, f.text)
		require.Equal(t, len(columns), compiled.Arity())
		// The order of tuples is not defined here, but it must be the same in every tuning.
		var first []string
		for i, p := range inEveryTuning(compiled) {
			size := pick(d, 1, 1+d.below(16), len(text))
			found := foundTuples(t, p, &chunked{text, size})
			if i == 0 {
				first = found
				require.Equal(t, slices.Sorted(slices.Values(want)), slices.Sorted(slices.Values(found)),
					"%s on %q", f.text, text)
			}
			require.Equal(t, first, found, "%s on %q in reads of %d with %+v", f.text, text, size, p.tuning)
			count, err := p.Count(context.Background(), &chunked{text, size}, Options{})
			require.NoError(t, err)
			require.EqualValues(t, len(want), count, "%s on %q", f.text, text)
		}
	})
}
