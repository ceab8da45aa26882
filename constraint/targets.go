package constraint

import (
	"math/bits"
	"strconv"
	"strings"
)

// String lists the columns from one, as in 1+3.
func (c Columns) String() string {
	var numbers []string
	for ; c != 0; c &= c - 1 {
		numbers = append(numbers, strconv.Itoa(bits.TrailingZeros32(uint32(c))+1))
	}
	return strings.Join(numbers, "+")
}

// filledBy returns those of a system's columns that a target fills. A single node
// counts as one column.
func (c Columns) filledBy(target int32) Columns {
	if c == 0 {
		return 1
	}
	return Columns(target)
}

// leads follows uses backwards from the targets. It returns, for each formula and
// each variable, the columns that a derivation can fill from there.
func (s *System) leads() (formulas, variables []Columns) {
	formulas, variables = make([]Columns, len(s.formulas)), make([]Columns, len(s.forests))
	users := make([][]Formula, len(s.formulas))
	defines := make([][]int, len(s.formulas))
	atoms := make([][]Formula, len(s.forests))
	var grown []Formula
	add := func(columns Columns, fs ...Formula) {
		for _, f := range fs {
			if columns&^formulas[f] != 0 {
				formulas[f] |= columns
				grown = append(grown, f)
			}
		}
	}
	for f, n := range s.formulas {
		switch {
		case n.op == opTarget:
			add(s.columns.filledBy(n.id), Formula(f))
		case n.op.refers():
			atoms[n.id] = append(atoms[n.id], Formula(f))
		case n.op != opNot:
			for _, arg := range n.args {
				users[arg] = append(users[arg], Formula(f))
			}
		}
	}
	for v, n := range s.forests {
		for _, f := range n.sides() {
			defines[f] = append(defines[f], v)
		}
	}
	for i := 0; i < len(grown); i++ {
		f := grown[i]
		add(formulas[f], users[f]...)
		for _, v := range defines[f] {
			variables[v] |= formulas[f]
			add(formulas[f], atoms[v]...)
		}
	}
	return formulas, variables
}

// A selection is the formula for the matches of a pattern.
type selection struct {
	pattern int
	formula Formula
}

// A mirror has the variables that say where some derivation uses another one.
// They run the opposite way: a forest variable is used after a certain context,
// and a context before a certain forest.
type mirror struct {
	context Context
	forest  Forest // for a forest variable that Here refers to: its use at the node
}

// selections follows all derivations backwards. Afterwards a target is just true.
func (s *System) selections() (selections []selection) {
	leads, marking := s.leads()
	uses := make([][]Formula, len(leads))
	use := func(when Formula, fs ...Formula) {
		for _, f := range fs {
			uses[f] = append(uses[f], when)
		}
	}
	use(s.Kind(Document), s.roots...)
	mirrors, usedHere := make([]mirror, len(marking)), make([]bool, len(marking))
	for _, n := range s.formulas {
		if n.op == opHere {
			usedHere[n.id] = true
		}
	}
	for v, columns := range marking {
		switch n, m := s.forests[v], &mirrors[v]; {
		case columns == 0:
		case n.backward:
			m.forest = s.NewForest("a later step")
			use(s.Content(m.forest), n.firsts...)
			use(s.Rest(m.forest), n.heads...)
		case usedHere[v]:
			m.context, m.forest = s.NewContext(""), s.NewForest("")
			s.Add(m.forest, s.Before(m.context))
			use(s.Here(m.forest), n.heads...)
		default:
			m.context = s.NewContext("")
			use(s.Before(m.context), n.heads...)
		}
	}
	// A formula has a higher number than its operands.
	for f := Formula(len(leads) - 1); f > True; f-- {
		if leads[f] == 0 || uses[f] == nil {
			continue
		}
		switch n, when := s.formulas[f], s.Or(uses[f]...); n.op {
		case opOr:
			use(when, n.args...)
		case opAnd:
			for i, arg := range n.args {
				if leads[arg] != 0 {
					use(s.And(when, s.And(n.args[:i]...), s.And(n.args[i+1:]...)), arg)
				}
			}
		case opContent:
			s.AddFirst(mirrors[n.id].context, when)
		case opRest:
			s.AddNext(mirrors[n.id].context, when)
		case opBefore, opHere:
			s.Add(mirrors[n.id].forest, when)
		default:
			selections = append(selections, selection{int(n.id), when})
		}
	}
	return selections
}
