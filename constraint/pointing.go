package constraint

// A pointing rewrites a system so that it speaks of documents in which exactly one node is singled out,
// and derives those in which that node is a match.
//
// Each variable that can lead to a target gets two copies: a plain one that ignores targets, and a
// pointed one, the paper's y°, whose forests hold the one node. In the result a target is the paper's
// hole: an atom that is true for that node alone. Unlike in the paper, anything may follow the hole. For
// tuples there is a copy for each set of columns that a forest can hold.
type pointing struct {
	from, to *System
	fillable []Columns // by formula of from
	holes    []Columns // by variable of to: the columns that its forests fill

	formulas map[copyOf[Formula]]Formula
	forests  map[copyOf[Forest]]Forest
	pending  []copyOf[Forest] // the copies of variables, in the order in which they are to be defined
}

// A copyOf names the copy of a formula or a variable that fills some columns. The plain copy fills none.
type copyOf[T any] struct {
	original T
	columns  Columns
}

// point returns the rewritten system and the holes of its variables. That system has one root, and one
// head for each variable.
func point(s *System) (*System, []Columns) {
	p := pointing{
		from:     s,
		to:       NewSystem(),
		formulas: map[copyOf[Formula]]Formula{},
		forests:  map[copyOf[Forest]]Forest{},
	}
	p.fillable, _ = s.fillable()
	p.to.targetsAreAtoms = true
	p.to.columns = s.columns
	p.to.Locate(p.to.Or(p.copyAll(s.roots, max(s.columns, onlyColumn))...))
	for i := 0; i < len(p.pending); i++ {
		name := p.pending[i]
		y, original := p.forests[name], s.variables[name.original]
		p.to.Add(y, p.to.Or(p.copyAll(original.heads, name.columns)...))
		if original.empty && name.columns == 0 {
			p.to.AddEmpty(y)
		}
	}
	return p.to, p.holes
}

func (p *pointing) copyAll(formulas []Formula, columns Columns) []Formula {
	copies := make([]Formula, len(formulas))
	for i, f := range formulas {
		copies[i] = p.copy(f, columns)
	}
	return copies
}

// copy returns the formula for the nodes that satisfy f by a derivation that fills just these columns.
func (p *pointing) copy(f Formula, columns Columns) Formula {
	name := copyOf[Formula]{f, columns}
	copied, ok := p.formulas[name]
	if ok {
		return copied
	}
	switch {
	case columns&^p.fillable[f] != 0:
		copied = False
	case columns != 0:
		copied = p.pointed(p.from.formulas[f], columns)
	default:
		copied = p.plain(p.from.formulas[f])
	}
	p.formulas[name] = copied
	return copied
}

// plain makes the copy of a formula that fills no column.
func (p *pointing) plain(node formulaNode) Formula {
	switch node.op {
	case opConst:
		return Formula(node.id)
	case opAnd:
		return p.to.And(p.copyAll(node.args, 0)...)
	case opOr:
		return p.to.Or(p.copyAll(node.args, 0)...)
	case opNot:
		return p.to.Not(p.copy(node.args[0], 0))
	case opName:
		return p.to.Name(p.from.names.all[node.id])
	case opTest:
		test := p.from.tests.all[node.id]
		test.Counted = p.copy(test.Counted, 0)
		return p.to.Test(test)
	case opTarget:
		return True
	default:
		return p.to.atom(node.op, int32(p.forest(Forest(node.id), 0)))
	}
}

// pointed makes the copy of a formula that fills some of the columns that it can fill.
func (p *pointing) pointed(node formulaNode, columns Columns) Formula {
	switch node.op {
	case opTarget:
		return p.to.atom(opTarget, node.id)
	case opOr:
		return p.to.Or(p.copyAll(node.args, columns)...)
	case opAnd:
		return p.to.Or(p.distribute(node.args, columns, nil)...)
	default:
		return p.to.atom(node.op, int32(p.forest(Forest(node.id), columns)))
	}
}

// distribute lists the ways in which the operands of a conjunction can fill some columns between them.
// The copies of the earlier operands, which have their share already, are in done.
func (p *pointing) distribute(operands []Formula, columns Columns, done []Formula) (ways []Formula) {
	if len(operands) == 0 {
		return []Formula{p.to.And(done...)}
	}
	var later Columns
	for _, f := range operands[1:] {
		later |= p.fillable[f]
	}
	// The first operand must fill what no later one can, and may fill any subset of what both can.
	required := columns &^ later
	optional := columns & later & p.fillable[operands[0]]
	for subset := optional; ; subset = (subset - 1) & optional {
		share := required | subset
		first := p.copy(operands[0], share)
		if first != False {
			ways = append(ways, p.distribute(operands[1:], columns&^share, append(done, first))...)
		}
		if subset == 0 {
			return ways
		}
	}
}

// forest returns the copy of a variable. A new one is defined later, since variables are recursive.
func (p *pointing) forest(y Forest, columns Columns) Forest {
	name := copyOf[Forest]{y, columns}
	copied, ok := p.forests[name]
	if !ok {
		copied = p.to.NewForest(p.from.variables[y].label)
		p.forests[name] = copied
		p.holes = append(p.holes, columns)
		p.pending = append(p.pending, name)
	}
	return copied
}
