package constraint

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pfgrep/pfgrep/pfa"
	"github.com/pfgrep/pfgrep/pfa/bdd"
)

func (t *twoWay) slotName(slot int32) string {
	switch {
	case t.isSelection(slot):
		return fmt.Sprintf("#%d", t.patterns[int(slot)-len(t.forests)]+1)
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

// A formulaWriter gives a name to each large part that it meets, as parts are shared.
type formulaWriter struct {
	*twoWay
	texts map[Formula]string
	parts strings.Builder
}

func (w *formulaWriter) text(f Formula) string {
	const longest = 200
	text, ok := w.texts[f]
	if ok {
		return text
	}
	n := w.formulas[f]
	operands := make([]string, len(n.args))
	for i, arg := range n.args {
		if operands[i] = w.text(arg); len(operands[i]) > longest {
			fmt.Fprintf(&w.parts, "x%d ⊇ %s\n", arg, operands[i])
			operands[i] = fmt.Sprintf("x%d", arg)
			w.texts[arg] = operands[i]
		} else if len(w.formulas[arg].args) > 1 {
			operands[i] = "(" + operands[i] + ")"
		}
	}
	switch {
	case f == False:
		text = "none"
	case n.op == opNot:
		text = "¬" + operands[0]
	case n.args != nil:
		text = strings.Join(operands, connectives[n.op])
	default:
		text = w.atomName(n.op, n.id)
	}
	w.texts[f] = text
	return text
}

func (t *twoWay) String() string {
	var b strings.Builder
	b.WriteString("% A forest y holds by its first node, a context z by the parent or the sibling before.\n")
	w := formulaWriter{twoWay: t, texts: map[Formula]string{}}
	for i, f := range t.definitions {
		slot := int32(i)
		if i < len(t.forests) && t.outer[i] == bdd.NoVar {
			continue
		}
		side := w.text(f)
		switch {
		case i >= len(t.forests):
		case t.isContext(slot):
			side = "parent: " + w.text(t.firsts[i]) + " | sibling: " + side
		case t.forests[i].empty:
			side = "ε | " + side
		}
		if i < len(t.forests) && t.forests[i].label != "" {
			side += "    % " + t.forests[i].label
		}
		fmt.Fprintf(&b, "%s ⊇ %s\n", t.slotName(slot), side)
	}
	return b.String() + w.parts.String()
}

func (t *twoWay) Waits() (waits []string) {
	for _, u := range t.unknowns {
		var wait string
		switch {
		case u.op == opContent && t.forests[u.id].label != "":
			wait = "what follows it or an ancestor's start tag: " + t.forests[u.id].label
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
	const most = 6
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
	if follow(n, nil); len(ways) > most {
		ways = append(ways[:most], "…")
	}
	return strings.Join(ways, connectives[opOr])
}

func (w *workspace) list(values []slotValue) string {
	items := make([]string, len(values))
	for i, v := range values {
		if items[i] = w.slotName(v.slot); v.value == bdd.False {
			items[i] = "¬" + items[i]
		} else if v.value != bdd.True {
			items[i] += " if " + w.describe(v.value)
		}
	}
	return strings.Join(items, "; ")
}

func (t *twoWay) stateName(q pfa.Key) string {
	w := t.workspace()
	defer w.release()
	s := w.summary(q)
	return strings.TrimSpace("{" + w.list(s.contexts) + "} " + w.list(s.goals))
}

func (t *twoWay) treeName(p pfa.Key) string {
	w := t.workspace()
	defer w.release()
	return "{" + w.list(w.summary(p).goals) + "}"
}
