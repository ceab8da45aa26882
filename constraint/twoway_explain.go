package constraint

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pfgrep/pfgrep/pfa"
	"github.com/pfgrep/pfgrep/pfa/bdd"
)

// slotName writes a selection as #, a counted formula as x, a context as z and a forest variable as y.
func (t *twoWay) slotName(slot int32) string {
	switch {
	case t.isSelection(slot):
		return fmt.Sprintf("#%d", t.patternOf(slot)+1)
	case t.isCounted(slot):
		return fmt.Sprintf("x%d", t.definitions[slot])
	case t.isContext(slot):
		return fmt.Sprintf("z%d", slot)
	}
	return fmt.Sprintf("y%d", slot)
}

// TestName implements [pfa.Namer].
func (t *twoWay) TestName(test pfa.Test) string {
	return t.tests.all[test].format(fmt.Sprintf("x%d", t.tests.all[test].Counted))
}

func (t *twoWay) atomName(o op, id int32) string {
	switch o {
	case opName:
		return t.names.all[id].String()
	case opTest:
		return "[" + t.TestName(pfa.Test(id)) + "]"
	case opContent:
		return "⟨" + t.slotName(id) + "⟩"
	case opRest:
		return "rest(" + t.slotName(id) + ")"
	case opBefore:
		return "after(" + t.slotName(id) + ")"
	case opHere:
		return t.slotName(id)
	default:
		return "any"
	}
}

// maxOperandBytes is the length from which an operand gets a name and a line of its own. Formulas share
// their parts, so written out in full they can be exponentially long.
const maxOperandBytes = 200

// A formulaWriter writes the formulas of a system, and collects the definitions of the long operands.
type formulaWriter struct {
	system *twoWay
	texts  map[Formula]string
	named  strings.Builder
}

func (w *formulaWriter) text(f Formula) string {
	text, ok := w.texts[f]
	if ok {
		return text
	}
	node := w.system.formulas[f]
	operands := make([]string, len(node.args))
	for i, arg := range node.args {
		operands[i] = w.operand(arg)
	}
	switch {
	case f == False:
		text = "none"
	case node.op == opNot:
		text = "¬" + operands[0]
	case node.args != nil:
		text = strings.Join(operands, connectives[node.op])
	default:
		text = w.system.atomName(node.op, node.id)
	}
	w.texts[f] = text
	return text
}

// operand writes f for use inside another formula.
func (w *formulaWriter) operand(f Formula) string {
	text := w.text(f)
	switch {
	case len(text) > maxOperandBytes:
		name := fmt.Sprintf("x%d", f)
		fmt.Fprintf(&w.named, "%s ⊇ %s\n", name, text)
		w.texts[f] = name
		return name
	case len(w.system.formulas[f].args) > 1:
		return "(" + text + ")"
	}
	return text
}

// definition writes the right side of the constraint on a slot.
func (w *formulaWriter) definition(slot int32) string {
	t := w.system
	text := w.text(t.definitions[slot])
	if !t.isVariable(slot) {
		return text
	}
	variable := t.variables[slot]
	if variable.isContext {
		text = "parent: " + w.text(t.firsts[slot]) + " | sibling: " + text
	} else if variable.empty {
		text = "ε | " + text
	}
	if variable.label != "" {
		text += "    % " + variable.label
	}
	return text
}

// String lists the constraints on all slots, except the variables that no selection depends on.
func (t *twoWay) String() string {
	var b strings.Builder
	b.WriteString("% A forest y holds by its first node, a context z by the parent or the sibling before.\n")
	w := formulaWriter{system: t, texts: map[Formula]string{}}
	for slot := range int32(len(t.definitions)) {
		if !t.isVariable(slot) || t.outer[slot] != bdd.NoVar {
			fmt.Fprintf(&b, "%s ⊇ %s\n", t.slotName(slot), w.definition(slot))
		}
	}
	return b.String() + w.named.String()
}

// Waits lists the unknowns that a start tag does not decide, as far as they have a name for users.
func (t *twoWay) Waits() (waits []string) {
	for _, u := range t.unknowns {
		var wait string
		switch {
		case u.op == opContent && t.variables[u.id].label != "":
			wait = "what follows it or an ancestor's start tag: " + t.variables[u.id].label
		case u.op == opTest && t.tests.all[u.id].Subject == StringValue:
			wait = "a string value: " + t.TestName(pfa.Test(u.id))
		}
		if wait != "" && !slices.Contains(waits, wait) {
			waits = append(waits, wait)
		}
	}
	return waits
}

// describe writes a function as the first few ways in which it holds.
func (w *workspace) describe(n bdd.Node) string {
	const most = 6 // about a line; a diagram can have exponentially many paths
	var ways []string
	var follow func(n bdd.Node, literals []string)
	follow = func(n bdd.Node, literals []string) {
		switch {
		case n == bdd.True:
			ways = append(ways, strings.Join(literals, connectives[opAnd]))
		case n != bdd.False && len(ways) <= most:
			u := w.unknowns[w.Top(n)]
			low, high := w.Split(n, w.Top(n))
			follow(high, append(literals, w.atomName(u.op, u.id)))
			if high != bdd.True {
				literals = append(literals, "¬"+w.atomName(u.op, u.id))
			}
			follow(low, literals)
		}
	}
	follow(n, nil)
	if len(ways) > most {
		ways = append(ways[:most], "…")
	}
	return strings.Join(ways, connectives[opOr])
}

// list writes some slots, each with the condition under which it holds.
func (w *workspace) list(values slotValues) string {
	items := make([]string, len(values))
	for i, v := range values {
		switch name := w.slotName(v.slot); v.value {
		case bdd.True:
			items[i] = name
		case bdd.False:
			items[i] = "¬" + name
		default:
			items[i] = name + " if " + w.describe(v.value)
		}
	}
	return strings.Join(items, "; ")
}

func (t *twoWay) stateName(q pfa.Key) string {
	w := t.borrow()
	defer w.release()
	s := w.summary(q)
	return strings.TrimSpace("{" + w.list(s.contexts) + "} " + w.list(s.goals))
}

func (t *twoWay) treeName(p pfa.Key) string {
	w := t.borrow()
	defer w.release()
	return "{" + w.list(w.summary(p).goals) + "}"
}
