package locate

import (
	"context"
	"fmt"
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
	sets  map[string]int // a bit for each of all
}

func seenChildren(n *tree) []*tree { return slices.Concat(n.attrs, visibleChildren(n)) }

func seenDescendants(n *tree) (all []*tree) {
	for _, c := range seenChildren(n) {
		all = append(append(all, c), seenDescendants(c)...)
	}
	return all
}

// A claim is a random formula, with its truth by the definition.
type claim struct {
	text  string
	holds func(*model) bool
}

type msoMaker struct {
	dice
	nodes, sets []string // in scope
	maySets     bool
	used        *[]string // the variables in order of use
}

func (m msoMaker) node() (string, func(*model) *tree) {
	if len(m.nodes) == 0 || m.oneIn(12) {
		return "root", func(w *model) *tree { return w.all[0] }
	}
	name := pick(m.dice, append([]string{m.nodes[len(m.nodes)-1]}, m.nodes...)...)
	*m.used = append(*m.used, name)
	return name, func(w *model) *tree { return w.nodes[name] }
}

var naiveLabels = map[string]func(*tree) bool{
	"<a>": func(n *tree) bool { return hasLabel(n, "a") }, "<b>": func(n *tree) bool { return hasLabel(n, "b") },
	"<*>":    func(n *tree) bool { return n.kind == ElementNode },
	"<*:a>":  func(n *tree) bool { return hasLabel(n, "a") || hasLabel(n, "p:a") },
	"@x":     func(n *tree) bool { return n.kind == AttributeNode && n.name == "x" },
	`@*="1"`: func(n *tree) bool { return n.kind == AttributeNode && n.value == "1" },
	`"v"`:    func(n *tree) bool { return n.kind == TextNode && n.value == "v" },
}

func (m msoMaker) set() (string, func(*model, *tree) bool) {
	if len(m.sets) > 0 && !m.oneIn(3) {
		name := pick(m.dice, m.sets...)
		return name, func(w *model, n *tree) bool { return w.sets[name]>>slices.Index(w.all, n)&1 == 1 }
	}
	label := pick(m.dice, "<a>", pickKey(m.dice, naiveLabels))
	return label, func(_ *model, n *tree) bool { return naiveLabels[label](n) }
}

var naiveOrders = map[string]func(x, y *tree) bool{
	"%s/%s": func(x, y *tree) bool { return y.parent == x }, "%s//%s": func(x, y *tree) bool { return slices.Contains(y.ancestors(), x) },
	"%s < %s": func(x, y *tree) bool { return x.order < y.order }, "%s = %s": func(x, y *tree) bool { return x == y },
	"firstChild(%s, %s)": func(x, y *tree) bool { return slices.Index(seenChildren(x), y) == 0 },
	"nextSibling(%s, %s)": func(x, y *tree) bool {
		siblings := seenChildren(x.parent)
		return slices.Index(siblings, y) == slices.Index(siblings, x)+1
	},
}

func (m msoMaker) atom() claim {
	choice := m.below(10)
	if choice == 0 && len(m.sets) > 0 {
		a, inA := m.set()
		b, inB := m.set()
		if a != "@x" || b != `"v"` { // which would be one label
			return claim{a + " = " + b, func(w *model) bool {
				return !slices.ContainsFunc(w.all, func(n *tree) bool { return inA(w, n) != inB(w, n) })
			}}
		}
	}
	x, getX := m.node()
	if choice >= 4 {
		form := pickKey(m.dice, naiveOrders)
		y, getY := m.node()
		return claim{fmt.Sprintf(form, x, y), func(w *model) bool { return naiveOrders[form](getX(w), getY(w)) }}
	}
	s, has := m.set()
	if choice == 3 {
		return claim{x + "/" + s, func(w *model) bool {
			return slices.ContainsFunc(seenChildren(getX(w)), func(n *tree) bool { return has(w, n) })
		}}
	}
	return claim{x + " in " + s, func(w *model) bool { return has(w, getX(w)) }}
}

func (m msoMaker) formula(depth int) claim {
	switch choice := m.below(10); {
	case depth == 0 || choice == 0:
		return m.atom()
	case choice == 1:
		f := m.formula(depth - 1)
		return claim{"~" + f.text, func(w *model) bool { return !f.holds(w) }}
	case choice < 7:
		a, operator, b := m.formula(depth-1), pick(m.dice, "&", "&", "&", "|", "=>", "<=>"), m.formula(depth-1)
		return claim{fmt.Sprintf("(%s %s %s)", a.text, operator, b.text), func(w *model) bool {
			x, y := a.holds(w), b.holds(w)
			return map[string]bool{"&": x && y, "|": x || y, "=>": !x || y, "<=>": x == y}[operator]
		}}
	}
	universal, name, order := m.oneIn(3), fmt.Sprint("v", depth), "1"
	values, bind := func(w *model) int { return len(w.all) }, func(w *model, i int) { w.nodes[name] = w.all[i] }
	if m.maySets && len(m.sets) == 0 && m.oneIn(2) {
		m.sets, order = []string{name}, "2"
		values, bind = func(w *model) int { return 1 << len(w.all) }, func(w *model, i int) { w.sets[name] = i }
	} else {
		m.nodes = append(slices.Clone(m.nodes), name)
	}
	f := m.formula(depth - 1)
	return claim{fmt.Sprintf("(%s%s %s: %s)", map[bool]string{true: "all", false: "ex"}[universal], order, name, f.text), func(w *model) bool {
		for i := range values(w) {
			if bind(w, i); f.holds(w) != universal {
				return !universal
			}
		}
		return universal
	}}
}

// answers lists the paths and offsets of the tuples that extend chosen.
func (c claim) answers(w *model, columns []string, chosen string) (all []string) {
	if len(columns) == 0 {
		if c.holds(w) {
			return []string{chosen}
		}
		return nil
	}
	for _, n := range w.all {
		w.nodes[columns[0]] = n
		all = append(all, c.answers(w, columns[1:], fmt.Sprintf("%s %d:%s=%s", chosen, n.start, n.path(), n.stringValue()))...)
	}
	return all
}

func TestMSOAgreesWithNaiveEvaluator(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		d := dice{t}
		document, text := randomDocument(d, false)
		w := &model{seenDescendants(document), map[string]*tree{}, map[string]int{}}
		free := []string{"x", "y", "z"}[:pick(d, 0, 1, 1, 2, 2, 3)]
		if len(w.all) > 14 {
			free = free[:min(len(free), 2)]
		}
		var used, columns []string
		f := msoMaker{dice: d, nodes: free, maySets: len(w.all) < 8, used: &used}.formula(3 + d.below(2))
		for _, name := range used {
			if slices.Contains(free, name) && !slices.Contains(columns, name) {
				columns = append(columns, name)
			}
		}
		want := f.answers(w, columns, "")

		compiled, err := Syntax{Lang: MSO}.Compile(f.text)
		skipIfTooLarge(t, err)
		require.NoError(t, err, f.text)
		require.Equal(t, len(columns), compiled.Arity())
		var first []string
		for i, p := range inEveryTuning(compiled) {
			size, found := pick(d, 1, 1+d.below(16), len(text)), []string(nil)
			require.NoError(t, p.Run(context.Background(), &chunked{text, size}, Options{Want: Text | Path}, func(m *Match) error {
				var line strings.Builder
				for _, n := range append(m.Tuple, *m)[:len(columns)] {
					fmt.Fprintf(&line, " %d:%s=%s", n.Start, n.Path, n.Text)
				}
				found = append(found, line.String())
				return nil
			}))
			if i == 0 {
				first = found
				require.Equal(t, slices.Sorted(slices.Values(want)), slices.Sorted(slices.Values(found)), "%s on %q", f.text, text)
			}
			require.Equal(t, first, found, "%s on %q in reads of %d with %+v", f.text, text, size, p.tuning)
			count, err := p.Count(context.Background(), &chunked{text, size}, Options{})
			require.NoError(t, err)
			require.EqualValues(t, len(want), count, "%s on %q", f.text, text)
		}
	})
}
