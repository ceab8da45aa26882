package locate

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// A literal is an atom of a random rule, with its truth for values of its variables.
type literal struct {
	text      string
	variables []int
	holds     func(nodes []*tree) bool
}

type datalogRule struct {
	head int
	body []literal
}

// The variable of the head has the number zero.
type datalogMaker struct {
	dice
	facts []map[*tree]bool // by predicate
}

func visibleDescendants(n *tree) (all []*tree) {
	for _, c := range visibleChildren(n) {
		all = append(append(all, c), visibleDescendants(c)...)
	}
	return all
}

func neighbour(n *tree, offset int) *tree {
	siblings := visibleChildren(n.parent)
	if i := slices.Index(siblings, n) + offset; i >= 0 && i < len(siblings) {
		return siblings[i]
	}
	return nil
}

func hasLabel(n *tree, name string) bool { return n.kind == ElementNode && n.name == name }

var naiveRelations = map[string]func(x, y *tree) bool{
	"child(%s, %s)":           func(x, y *tree) bool { return y.parent == x },
	"firstchild(%s, %s)":      func(x, y *tree) bool { return y.parent == x && neighbour(y, -1) == nil },
	"lastchild(%s, %s)":       func(x, y *tree) bool { return y.parent == x && neighbour(y, 1) == nil },
	"nextsibling(%s, %s)":     func(x, y *tree) bool { return neighbour(x, 1) == y },
	`subelem(%s, %s, "")`:     func(x, y *tree) bool { return x == y },
	`contains(%s, %s, "a._")`: func(x, y *tree) bool { return y.parent.parent == x && hasLabel(y.parent, "a") },
}

var naiveProperties = map[string]func(*tree) bool{
	"root(%s)":         func(n *tree) bool { return n.parent.parent == nil },
	"leaf(%s)":         func(n *tree) bool { return len(visibleChildren(n)) == 0 },
	"firstsibling(%s)": func(n *tree) bool { return n.parent.parent != nil && neighbour(n, -1) == nil },
	"lastsibling(%s)":  func(n *tree) bool { return n.parent.parent != nil && neighbour(n, 1) == nil },
	"label_a(%s)":      func(n *tree) bool { return hasLabel(n, "a") },
	`label(%s, "b")`:   func(n *tree) bool { return hasLabel(n, "b") },
	`text(%s, "v")`:    func(n *tree) bool { return n.stringValue() == "v" },
	`attr(%s, "x")`:    func(n *tree) bool { return slices.ContainsFunc(n.attrs, func(a *tree) bool { return a.name == "x" }) },
	`attr(%s, "x", "1")`: func(n *tree) bool {
		return slices.ContainsFunc(n.attrs, func(a *tree) bool { return a.name == "x" && a.value == "1" })
	},
}

func pickKey[V any](d dice, m map[string]V) string {
	return pick(d, slices.Sorted(maps.Keys(m))...)
}

func variableName(v int) string { return string("XYZ"[v]) }

// Two predicates make a stratum.
const predicates, perStratum = 4, 2

func (m datalogMaker) property(v, usable int) literal {
	form := pickKey(m.dice, naiveProperties)
	holds := naiveProperties[form]
	if usable > 0 && !m.oneIn(3) {
		p := m.below(usable)
		form, holds = fmt.Sprintf("p%d(%%s)", p), func(n *tree) bool { return m.facts[p][n] }
	}
	return literal{fmt.Sprintf(form, variableName(v)), []int{v}, func(nodes []*tree) bool { return holds(nodes[v]) }}
}

func (m datalogMaker) relation(x, y int) literal {
	form := pickKey(m.dice, naiveRelations)
	if m.oneIn(2) {
		x, y = y, x
	}
	return literal{fmt.Sprintf(form, variableName(x), variableName(y)), []int{x, y}, func(nodes []*tree) bool {
		return naiveRelations[form](nodes[x], nodes[y])
	}}
}

func (m datalogMaker) rule(head int, isBase bool) datalogRule {
	lower, r, variables := head/perStratum*perStratum, datalogRule{head: head}, pick(m.dice, 1, 2, 2, 2, 3)
	usable := lower + perStratum
	if isBase {
		usable = lower
	}
	r.body = append(r.body, m.property(variables-1, usable))
	for v := 1; v < variables; v++ {
		if m.oneIn(12) {
			r.body = append(r.body, m.property(v-1, usable))
		} else {
			r.body = append(r.body, m.relation(v-1, v))
		}
	}
	for m.oneIn(3) {
		switch v := m.below(variables); m.below(4) {
		case 0:
			r.body = append(r.body, m.relation(v, m.below(variables)))
		case 1:
			r.body = append(r.body, m.property(v, usable))
		default:
			l := m.property(v, lower)
			r.body = append(r.body, literal{"not " + l.text, l.variables, func(nodes []*tree) bool { return !l.holds(nodes) }})
		}
	}
	return r
}

// satisfiable tries all values of the variables after those in chosen.
func (r datalogRule) satisfiable(chosen, all []*tree) bool {
	open := false
	for _, l := range r.body {
		if slices.Max(l.variables) >= len(chosen) {
			open = true
		} else if !l.holds(chosen) {
			return false
		}
	}
	return !open || slices.ContainsFunc(all, func(n *tree) bool { return r.satisfiable(append(chosen, n), all) })
}

func randomProgram(d dice) selector {
	m := datalogMaker{d, make([]map[*tree]bool, predicates)}
	var rules []datalogRule
	var text strings.Builder
	for head := range predicates {
		for i := range 1 + d.below(3) {
			r := m.rule(head, i == 0)
			var body []string
			for _, l := range r.body {
				body = append(body, l.text)
			}
			rules = append(rules, r)
			fmt.Fprintf(&text, "p%d(X) :- %s.\n", head, strings.Join(body, ", "))
		}
	}
	query := pick(d, 1, 2, 3, 3)
	return selector{fmt.Sprintf("%s?- p%d.", &text, query), func(document *tree) []*tree {
		all := visibleDescendants(document)
		for p := range m.facts {
			m.facts[p] = map[*tree]bool{}
		}
		for stratum := range predicates / perStratum {
			for grown := true; grown; {
				grown = false
				for _, r := range rules {
					for _, n := range all {
						if r.head/perStratum == stratum && !m.facts[r.head][n] && r.satisfiable([]*tree{n}, all) {
							m.facts[r.head][n], grown = true, true
						}
					}
				}
			}
		}
		return slices.DeleteFunc(all, func(n *tree) bool { return !m.facts[query][n] })
	}}
}

func TestDatalogAgreesWithNaiveEvaluator(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) { agree(dice{t}, Datalog, []selector{randomProgram(dice{t})}) })
}
