package locate

import (
	"errors"
	"fmt"
	"strings"
)

const overBudget = "the reachable states pass the solver's budget, so a run builds those that it meets, in a bounded cache"

// Explain describes for people what a candidate waits for, the constraint system
// and the reachable states. The format may change.
func (p *Pattern) Explain() string {
	var b strings.Builder
	b.WriteString("What waits\n")
	waits := p.automaton.Waits()
	if len(waits) == 0 {
		b.WriteString("  nothing: every candidate is settled at its start tag\n")
	}
	for _, wait := range waits {
		b.WriteString("  a candidate may wait for " + wait + "\n")
	}
	b.WriteString("\nConstraint system (° leads to the match, #n is a match of pattern n, ⟨y⟩ is content)\n")
	b.WriteString(indent(p.automaton.String()))
	b.WriteString("\nReachable states")
	if t := p.table; t == nil {
		b.WriteString("\n  " + overBudget + "\n")
	} else {
		fmt.Fprintf(&b, ": %d forest states, %d tree states, %d classes of waiting candidates\n", len(t.States()), len(t.Trees()), t.Classes())
		b.WriteString(indent(t.Text(p.automaton)))
	}
	return b.String()
}

// Dot draws the automaton in the language of Graphviz. It fails if the automaton
// has too many states to be built ahead of a run.
func (p *Pattern) Dot() (string, error) {
	if p.table == nil {
		return "", errors.New("cannot draw the automaton: " + overBudget)
	}
	return p.table.Dot(p.automaton), nil
}

func indent(text string) string {
	var b strings.Builder
	for line := range strings.Lines(text) {
		b.WriteString("  " + line)
	}
	return b.String()
}
