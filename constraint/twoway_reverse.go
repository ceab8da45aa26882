package constraint

// A selection is the formula for the matches of a pattern.
type selection struct {
	pattern int
	formula Formula
}

// A reversal turns a system round. A system says how to derive the document, from the top down to the
// targets. The reversal works out for each formula on that way at which nodes some derivation uses it,
// as a formula again. For a target, that is the formula for its matches.
type reversal struct {
	system   *System
	fillable []Columns   // by formula of the original system
	uses     [][]Formula // by formula of the original system: the conditions under which it is used
	mirrors  []mirror    // by variable of the original system
}

// A mirror has the new variables that say where some derivation uses an original one. They run the
// opposite way: a forest variable is used after a certain context, and a context before a certain forest.
type mirror struct {
	context Context // for a forest variable
	forest  Forest  // for a context; also for a forest variable that Here refers to, as its use at the node
}

// selections adds the mirrors to s, and returns the formula for each target. Afterwards a target is just
// true.
func (s *System) selections() (selections []selection) {
	byFormula, byVariable := s.fillable()
	r := reversal{
		system:   s,
		fillable: byFormula,
		uses:     make([][]Formula, len(byFormula)),
		mirrors:  make([]mirror, len(byVariable)),
	}
	r.use(s.Kind(Document), s.roots...)
	usedHere := make([]bool, len(byVariable))
	for _, node := range s.formulas {
		if node.op == opHere {
			usedHere[node.id] = true
		}
	}
	for v, columns := range byVariable {
		if columns != 0 {
			r.mirrors[v] = r.newMirror(s.variables[v], usedHere[v])
		}
	}
	// A formula has a higher number than its operands, so all its uses are known when its turn comes.
	for f := Formula(len(byFormula) - 1); f > True; f-- {
		if byFormula[f] == 0 || r.uses[f] == nil {
			continue
		}
		node, when := s.formulas[f], s.Or(r.uses[f]...)
		if node.op == opTarget {
			selections = append(selections, selection{int(node.id), when})
		} else {
			r.passOn(node, when)
		}
	}
	return selections
}

// use records that derivations use some formulas at the nodes that satisfy when.
func (r *reversal) use(when Formula, formulas ...Formula) {
	for _, f := range formulas {
		r.uses[f] = append(r.uses[f], when)
	}
}

// newMirror makes the mirror of a variable, and lets its alternatives be used where the mirror holds.
func (r *reversal) newMirror(variable variableNode, usedHere bool) (m mirror) {
	s := r.system
	switch {
	case variable.isContext:
		m.forest = s.NewForest("a later step")
		r.use(s.Content(m.forest), variable.firsts...)
		r.use(s.Rest(m.forest), variable.heads...)
	case usedHere:
		m.context = s.NewContext("")
		m.forest = s.NewForest("")
		s.Add(m.forest, s.Before(m.context))
		r.use(s.Here(m.forest), variable.heads...)
	default:
		m.context = s.NewContext("")
		r.use(s.Before(m.context), variable.heads...)
	}
	return m
}

// passOn hands the use of a formula to its operands, or to the mirror of its variable.
func (r *reversal) passOn(node formulaNode, when Formula) {
	s := r.system
	switch node.op {
	case opOr:
		r.use(when, node.args...)
	case opAnd:
		// An operand is only used where all the others hold.
		for i, arg := range node.args {
			if r.fillable[arg] != 0 {
				earlier, later := s.And(node.args[:i]...), s.And(node.args[i+1:]...)
				r.use(s.And(when, earlier, later), arg)
			}
		}
	case opContent:
		s.AddFirst(r.mirrors[node.id].context, when)
	case opRest:
		s.AddNext(r.mirrors[node.id].context, when)
	default: // opBefore or opHere, since no other formula leads to a target
		s.Add(r.mirrors[node.id].forest, when)
	}
}
