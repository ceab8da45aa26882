package constraint

// A pointing rewrites a system so that it speaks of documents in which exactly
// one node is singled out, and derives those in which that node is a match.
//
// Each variable that can lead to a target gets two copies: a plain one that
// ignores targets, and a pointed one, the paper's y°, whose forests hold
// the one node. In the result a target is the paper's hole: an atom that is true
// for that node alone. Unlike in the paper, anything may follow the hole. For
// tuples there is a copy for each set of columns that a forest can hold.
type pointing struct {
	from, to *System
	leads    []Columns // by formula of from
	holes    []Columns // by variable of to: the columns that its forests fill

	formulas map[copyOf[Formula]]Formula
	forests  map[copyOf[Forest]]Forest
	pending  []copyOf[Forest]
}

type copyOf[T any] struct {
	original T
	columns  Columns
}

// point returns the rewritten system, which has one root, and the columns of its variables.
func point(s *System) (*System, []Columns) {
	p := pointing{
		from: s, to: NewSystem(),
		formulas: map[copyOf[Formula]]Formula{}, forests: map[copyOf[Forest]]Forest{},
	}
	p.leads, _ = s.leads()
	p.to.logical, p.to.columns = true, s.columns
	p.to.Locate(p.to.Or(p.copyAll(s.roots, max(s.columns, 1))...))
	for i := 0; i < len(p.pending); i++ {
		c := p.pending[i]
		y, original := p.forests[c], s.forests[c.original]
		p.to.Add(y, p.to.Or(p.copyAll(original.heads, c.columns)...))
		p.to.forests[y].empty = original.empty && c.columns == 0
	}
	return p.to, p.holes
}

func (p *pointing) copyAll(fs []Formula, columns Columns) []Formula {
	copies := make([]Formula, len(fs))
	for i, f := range fs {
		copies[i] = p.copy(f, columns)
	}
	return copies
}

func (p *pointing) copy(f Formula, columns Columns) Formula {
	key := copyOf[Formula]{f, columns}
	c, ok := p.formulas[key]
	if !ok {
		switch n := p.from.formulas[f]; {
		case columns&^p.leads[f] != 0:
			c = False
		case columns != 0:
			c = p.pointed(n, columns)
		default:
			c = p.plain(n)
		}
		p.formulas[key] = c
	}
	return c
}

func (p *pointing) plain(n formulaNode) Formula {
	switch n.op {
	case opConst:
		return Formula(n.id)
	case opAnd:
		return p.to.And(p.copyAll(n.args, 0)...)
	case opOr:
		return p.to.Or(p.copyAll(n.args, 0)...)
	case opNot:
		return p.to.Not(p.copy(n.args[0], 0))
	case opName:
		return p.to.Name(p.from.names.all[n.id])
	case opTest:
		test := p.from.tests.all[n.id]
		test.Counted = p.copy(test.Counted, 0)
		return p.to.Test(test)
	case opTarget:
		return True
	default:
		return p.to.atom(n.op, int32(p.forest(Forest(n.id), 0)))
	}
}

func (p *pointing) pointed(n formulaNode, columns Columns) Formula {
	switch n.op {
	case opTarget:
		return p.to.atom(opTarget, n.id)
	case opOr:
		return p.to.Or(p.copyAll(n.args, columns)...)
	case opAnd:
		return p.to.Or(p.shareOut(n.args, columns, nil)...)
	default:
		return p.to.atom(n.op, int32(p.forest(Forest(n.id), columns)))
	}
}

// shareOut lists the ways in which the operands of a conjunction can fill some
// columns between them. Those in done have their share already.
func (p *pointing) shareOut(operands []Formula, columns Columns, done []Formula) (ways []Formula) {
	if len(operands) == 0 {
		return []Formula{p.to.And(done...)}
	}
	var later Columns
	for _, f := range operands[1:] {
		later |= p.leads[f]
	}
	optional := columns & later & p.leads[operands[0]]
	for extra := optional; ; extra = (extra - 1) & optional {
		share := columns&^later | extra
		if f := p.copy(operands[0], share); f != False {
			ways = append(ways, p.shareOut(operands[1:], columns&^share, append(done, f))...)
		}
		if extra == 0 {
			return ways
		}
	}
}

func (p *pointing) forest(y Forest, columns Columns) Forest {
	key := copyOf[Forest]{y, columns}
	c, ok := p.forests[key]
	if !ok {
		c = p.to.NewForest(p.from.forests[y].label)
		p.forests[key] = c
		p.holes = append(p.holes, columns)
		p.pending = append(p.pending, key)
	}
	return c
}
