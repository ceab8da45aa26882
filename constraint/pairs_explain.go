package constraint

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pfgrep/pfgrep/pfa"
)

// variableName writes a variable as the paper does, with ° if it is pointed.
func variableName(letter string, n int32, holes Columns) string {
	if holes != 0 {
		return fmt.Sprintf("%s%d°", letter, n)
	}
	return fmt.Sprintf("%s%d", letter, n)
}

func (n *normalForm) treeName(x int32) string   { return variableName("x", x, n.trees[x].holes) }
func (n *normalForm) forestName(y int32) string { return variableName("y", y, n.forests[y].holes) }

func (n *normalForm) testName(test int32) string {
	return n.tests[test].format(n.treeName(int32(n.tests[test].Counted)))
}

// targetName writes the number of a pattern, or the columns of a tuple, counted from one.
func (n *normalForm) targetName(target int32) string {
	if n.columns != 0 {
		return "#" + Columns(target).String()
	}
	return fmt.Sprintf("#%d", target+1)
}

var connectives = map[op]string{opAnd: " ∧ ", opOr: " ∨ "}

// format writes a code as a formula. If it is nested in another, an operator gets parentheses.
func (n *normalForm) format(c code, nested bool) string {
	var text string
	w := c[0]
	switch w.op() {
	case opConst:
		return map[word]string{wordFalse: "none", wordTrue: "any"}[w]
	case opAnd, opOr:
		var operands []string
		for _, operand := range c.operands() {
			operands = append(operands, n.format(operand, true))
		}
		text = strings.Join(operands, connectives[w.op()])
		if nested {
			text = "(" + text + ")"
		}
	case opName:
		text = n.names[w.id()].String()
	case opTest:
		text = "[" + n.testName(w.id()) + "]"
	case opContent:
		text = "⟨" + n.forestName(w.id()) + "⟩"
	default:
		text = n.targetName(w.id())
	}
	if w.negated() {
		return "¬" + text
	}
	return text
}

// String lists the constraints of the normal form.
func (a *pairs) String() string {
	n := a.normal
	var b strings.Builder
	for x, v := range n.trees {
		fmt.Fprintf(&b, "%s ⊇ %s", n.treeName(int32(x)), n.format(v.code, false))
		if int32(x) == n.root {
			b.WriteString("    % the document")
		}
		b.WriteByte('\n')
	}
	for y, v := range n.forests {
		var sides []string
		if v.empty {
			sides = append(sides, "ε")
		}
		for _, r := range v.rules {
			sides = append(sides, n.treeName(r.tree)+" "+n.forestName(r.rest))
		}
		if len(sides) == 0 {
			sides = append(sides, "none")
		}
		fmt.Fprintf(&b, "%s ⊇ %s", n.forestName(int32(y)), strings.Join(sides, " | "))
		if v.label != "" && v.holes == 0 {
			b.WriteString("    % " + v.label)
		}
		b.WriteByte('\n')
	}
	return b.String()
}

// TestName implements [pfa.Namer].
func (a *pairs) TestName(test pfa.Test) string { return a.normal.testName(int32(test)) }

func (a *pairs) stateName(q pfa.Key) string {
	n, s := a.normal, decodeState(q)
	var pairs, goals []string
	for _, p := range s.pairs {
		pairs = append(pairs, "("+n.forestName(p.origin)+","+n.forestName(p.current)+")")
	}
	for _, g := range s.goals {
		if g.code.truth() == yes {
			goals = append(goals, n.treeName(g.tree))
		} else {
			goals = append(goals, n.treeName(g.tree)+" if "+n.format(g.code, false))
		}
	}
	return strings.TrimSpace("{" + strings.Join(pairs, " ") + "} " + strings.Join(goals, "; "))
}

func (a *pairs) treeName(p pfa.Key) string {
	var names []string
	for _, x := range decodeTree(p) {
		names = append(names, a.normal.treeName(x))
	}
	return "{" + strings.Join(names, " ") + "}"
}

// Waits lists the plain conditions that stand beside a hole, in a tree variable or in a rule.
func (a *pairs) Waits() []string {
	n := a.normal
	var waits []string
	add := func(format, what string) {
		if wait := fmt.Sprintf(format, what); !slices.Contains(waits, wait) {
			waits = append(waits, wait)
		}
	}
	describe := func(format string, y int32) {
		if v := n.forests[y]; a.facts[y].always[amongChildren] == unknown {
			add(format, strings.TrimSpace(n.forestName(y)+" "+v.label))
		}
	}
	for _, x := range n.trees {
		for _, w := range x.code {
			switch {
			case x.holes == 0 || n.holesOf(w) != 0:
			case w.op() == opContent:
				describe("the content of the candidate or an ancestor: %s", w.id())
			case w.op() == opTest && n.tests[w.id()].Subject == StringValue:
				add("the string value of the candidate or an ancestor: %s", n.testName(w.id()))
			}
		}
	}
	for _, y := range n.forests {
		for _, r := range y.rules {
			if n.trees[r.tree].holes != 0 {
				describe("the later siblings of the candidate or an ancestor: %s", r.rest)
			}
		}
	}
	return waits
}
