package locate

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pfgrep/pfgrep/constraint/held"
	"github.com/pfgrep/pfgrep/constraint/xpath"
)

const overBudget = "the reachable states pass the solver's budget, " +
	"so a run builds those that it meets, in a bounded cache"

// Explain describes for people what a candidate waits for, the constraint system
// and the reachable states. The format may change.
func (p *Pattern) Explain() string {
	var b strings.Builder
	b.WriteString("What waits\n")
	waits := p.automaton.Waits()
	if p.prepass != nil {
		waits = append(waits, "the end of what is held")
	}
	if len(waits) == 0 {
		b.WriteString("  nothing: every candidate is settled at its start tag\n")
	}
	for _, wait := range waits {
		b.WriteString("  a candidate may wait for " + wait + "\n")
	}
	b.WriteString("\nWhat is held\n" + indent(cmp.Or(p.held(), "nothing\n")))
	b.WriteString("\nConstraint system (° leads to the match, #n is a match of pattern n, ⟨y⟩ is content)\n")
	b.WriteString(indent(p.automaton.String()))
	b.WriteString("\nReachable states")
	if t := p.table; t == nil {
		b.WriteString("\n  " + overBudget + "\n")
	} else {
		fmt.Fprintf(&b, ": %d forest states, %d tree states, %d classes of waiting candidates\n",
			len(t.States()), len(t.Trees()), t.Classes())
		b.WriteString(indent(t.Text(p.automaton)))
	}
	return b.String()
}

// held says for each expression that is evaluated in memory what it keeps there.
func (p *Pattern) held() string {
	var b strings.Builder
	for _, test := range p.plan.Tests {
		describeHeld(&b, test.Program(), "which the automaton cannot decide")
	}
	if len(p.fields) > 0 { // All outputs have the same.
		for _, program := range p.fields[0].Programs {
			describeHeld(&b, program, "for its value")
		}
	}
	return b.String()
}

func describeHeld(b *strings.Builder, program *xpath.Program, why string) {
	fmt.Fprintf(b, "%s, %s:\n", program.Source, why)
	document := program.Needs.Document
	inside := strings.Join(program.Needs.Context.Paths(".", false), ", ")
	around := strings.Join(document.Paths("/", false), ", ")
	if inside == "" && around == "" {
		b.WriteString("  nothing beyond the start tags of the open elements\n")
	}
	if inside != "" {
		b.WriteString("  of one node at a time, until it ends: " + inside + "\n")
	}
	if document.Value || slices.ContainsFunc(document.Below, func(n *held.Need) bool { return n.Kept }) {
		b.WriteString("  of the whole document, under the memory limit: " + around + "\n")
	} else if around != "" {
		b.WriteString("  of an ancestor, until that ends: " + around + "\n")
	}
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
