package pfa

import (
	"fmt"
	"strconv"
	"strings"
)

// A Namer puts the parts of an automaton into words.
type Namer interface {
	SymbolName(a Symbol) string
	TestName(test Test) string
	StateName(q Key) string
	TreeName(p Key) string
}

// An arrow sums up the transitions of one kind between two states.
type arrow struct {
	kind, to string
	labels   []string
}

// Labels count from zero, and so leave out the indexes of the verdicts.
func stateLabel(q State) string { return "q" + strconv.Itoa(q.Index()-numVerdicts) }
func treeLabel(p Tree) string   { return "p" + strconv.Itoa(int(p)-numVerdicts) }

// arrows lists the known transitions out of q.
func (t *Table) arrows(q State, names Namer) []arrow {
	var arrows []arrow
	add := func(kind, label, to string) {
		for i, a := range arrows {
			if a.kind == kind && a.to == to {
				arrows[i].labels = append(arrows[i].labels, label)
				return
			}
		}
		arrows = append(arrows, arrow{kind, to, []string{label}})
	}
	for a := range Symbol(t.symbols) {
		if next := t.PeekEntry(q, a); next != Missing {
			add("entry", names.SymbolName(a), stateLabel(next))
		}
	}
	for _, p := range t.Trees() {
		if next := t.PeekComb(q, p); next != Missing {
			add("comb", treeLabel(p), stateLabel(next))
		}
	}
	record := t.states[q.Index()]
	for i, kind := range []string{"unless", "if"} {
		if next := record.answers[i]; next != Missing {
			add(kind, names.TestName(t.Question(q)), stateLabel(next))
		}
	}
	if record.exit != NoTree {
		add("exit", "", treeLabel(record.exit))
	}
	return arrows
}

func (a arrow) String() string {
	return strings.TrimSpace(a.kind + " " + strings.Join(a.labels, ", "))
}

// Text lists the table's states with their transitions.
func (t *Table) Text(names Namer) string {
	var b strings.Builder
	for _, q := range t.States() {
		fmt.Fprintf(&b, "%s: %s\n", stateLabel(q), names.StateName(t.Key(q)))
		for _, a := range t.arrows(q, names) {
			fmt.Fprintf(&b, "    %s → %s\n", a, a.to)
		}
	}
	for _, p := range t.Trees() {
		fmt.Fprintf(&b, "%s: %s\n", treeLabel(p), names.TreeName(t.treeKey(p)))
	}
	return b.String()
}

// Dot draws the table in the language of Graphviz. Tree states are boxes, and
// states in which a node becomes a candidate have a double border.
func (t *Table) Dot(names Namer) string {
	quote := strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`).Replace
	style := map[string]string{
		"entry": "solid", "comb": "dashed", "exit": "dotted", "if": "bold", "unless": "bold",
	}
	var b strings.Builder
	fmt.Fprintf(&b, "digraph pfa {\n  rankdir=LR;\n  start [shape=point];\n  start -> %s;\n", stateLabel(t.start))
	for _, q := range t.States() {
		shape := "circle"
		if q&HasMarks != 0 {
			shape = "doublecircle"
		}
		fmt.Fprintf(&b, "  %s [shape=%s, tooltip=\"%s\"];\n", stateLabel(q), shape, quote(names.StateName(t.Key(q))))
		for _, a := range t.arrows(q, names) {
			fmt.Fprintf(&b, "  %s -> %s [label=\"%s\", style=%s];\n", stateLabel(q), a.to, quote(a.String()), style[a.kind])
		}
	}
	for _, p := range t.Trees() {
		fmt.Fprintf(&b, "  %[1]s [shape=box, label=\"%[1]s\\n%s\"];\n", treeLabel(p), quote(names.TreeName(t.treeKey(p))))
	}
	b.WriteString("}\n")
	return b.String()
}
