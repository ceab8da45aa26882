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

func (l literal) negated() literal {
	return literal{"not " + l.text, l.variables, func(nodes []*tree) bool { return !l.holds(nodes) }}
}

type datalogRule struct {
	head int
	body []literal
}

// A datalogMaker makes random stratified programs. In each rule, the variable of the head has the number zero.
type datalogMaker struct {
	dice
	facts []map[*tree]bool // by predicate
}

func visibleDescendants(n *tree) (all []*tree) {
	for _, c := range visibleChildren(n) {
		all = append(all, c)
		all = append(all, visibleDescendants(c)...)
	}
	return all
}

// neighbour returns the visible sibling that is offset places after n, or nil.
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
	`attr(%s, "x")`:    func(n *tree) bool { return n.attr("x") != nil },
	`attr(%s, "x", "1")`: func(n *tree) bool {
		x := n.attr("x")
		return x != nil && x.value == "1"
	},
}

func pickKey[V any](d dice, m map[string]V) string {
	return pick(d, slices.Sorted(maps.Keys(m))...)
}

func variableName(v int) string { return string("XYZ"[v]) }

// A program has four predicates, in strata of two.
const (
	predicates = 4
	perStratum = 2
)

// property makes a literal about the variable v. It is built in, or has a predicate numbered below usable.
func (m datalogMaker) property(v, usable int) literal {
	form := pickKey(m.dice, naiveProperties)
	holds := naiveProperties[form]
	if usable > 0 && !m.oneIn(3) {
		p := m.below(usable)
		form = fmt.Sprintf("p%d(%%s)", p)
		holds = func(n *tree) bool { return m.facts[p][n] }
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

// rule makes a rule for the predicate head. A base rule and a negated literal use only lower strata.
func (m datalogMaker) rule(head int, isBase bool) datalogRule {
	r := datalogRule{head: head}
	variables := pick(m.dice, 1, 2, 2, 2, 3)
	lower := head / perStratum * perStratum // the number of predicates in lower strata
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
		v := m.below(variables)
		switch m.below(4) {
		case 0:
			r.body = append(r.body, m.relation(v, m.below(variables)))
		case 1:
			r.body = append(r.body, m.property(v, usable))
		default:
			r.body = append(r.body, m.property(v, lower).negated())
		}
	}
	return r
}

// satisfiable reports whether the body can hold when its first variables have the values in chosen.
// It tries all nodes for the other variables.
func (r datalogRule) satisfiable(chosen, all []*tree) bool {
	hasUnbound := false
	for _, l := range r.body {
		if slices.Max(l.variables) >= len(chosen) {
			hasUnbound = true
		} else if !l.holds(chosen) {
			return false
		}
	}
	if !hasUnbound {
		return true
	}
	return slices.ContainsFunc(all, func(n *tree) bool { return r.satisfiable(append(chosen, n), all) })
}

// saturate applies the rules of one stratum to all nodes until they give no new fact.
func (m datalogMaker) saturate(stratum int, rules []datalogRule, all []*tree) {
	for grown := true; grown; {
		grown = false
		for _, r := range rules {
			for _, n := range all {
				if r.head/perStratum == stratum && !m.facts[r.head][n] && r.satisfiable([]*tree{n}, all) {
					m.facts[r.head][n] = true
					grown = true
				}
			}
		}
	}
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
			m.saturate(stratum, rules, all)
		}
		return slices.DeleteFunc(all, func(n *tree) bool { return !m.facts[query][n] })
	}}
}

func TestDatalogAgreesWithNaiveEvaluator(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		d := dice{t}
		checkAgainstNaive(d, Datalog, []selector{randomProgram(d)})
	})
}
