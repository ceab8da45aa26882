package constraint

// A pointing rewrites a system so that it speaks of documents in which exactly
// one node is singled out, and derives those in which that node is a match.
//
// Each variable that can lead to a target gets two copies: a plain one that
// ignores targets, and a context variable, the paper's y°, whose forests hold
// the one node. In the result a target is the paper's hole: an atom that is true
// for that node alone. Unlike in the paper, anything may follow the hole.
type pointing struct {
	from, to *System
	marking  []bool // the variables of from that can lead to a target
	context  []bool // the context variables of to

	formulas map[copyOf[Formula]]Formula
	forests  map[copyOf[Forest]]Forest
	pending  []copyOf[Forest]
}

type copyOf[T any] struct {
	original T
	pointed  bool
}

// point returns the rewritten system, which has one root, and its context variables.
func point(s *System) (*System, []bool) {
	p := pointing{
		from: s, to: NewSystem(), marking: markingForests(s),
		formulas: map[copyOf[Formula]]Formula{}, forests: map[copyOf[Forest]]Forest{},
	}
	p.to.logical = true
	p.to.Locate(p.to.Or(p.copyAll(s.roots, true)...))
	for i := 0; i < len(p.pending); i++ {
		c := p.pending[i]
		y, original := p.forests[c], s.forests[c.original]
		p.to.Add(y, p.to.Or(p.copyAll(original.heads, c.pointed)...))
		p.to.forests[y].empty = original.empty && !c.pointed
	}
	return p.to, p.context
}

// markingForests follows uses backwards from the targets.
func markingForests(s *System) []bool {
	users := make([][]Formula, len(s.formulas))
	heads := make([][]Forest, len(s.formulas))
	atoms := make([][]Formula, len(s.forests))
	var reached []Formula
	for f, n := range s.formulas {
		switch n.op {
		case opTarget:
			reached = append(reached, Formula(f))
		case opContent, opRest:
			atoms[n.id] = append(atoms[n.id], Formula(f))
		case opAnd, opOr:
			for _, arg := range n.args {
				users[arg] = append(users[arg], Formula(f))
			}
		default:
		}
	}
	for y, n := range s.forests {
		for _, head := range n.heads {
			heads[head] = append(heads[head], Forest(y))
		}
	}
	marking, seen := make([]bool, len(s.forests)), make([]bool, len(s.formulas))
	for i := 0; i < len(reached); i++ {
		if f := reached[i]; !seen[f] {
			seen[f] = true
			reached = append(reached, users[f]...)
			for _, y := range heads[f] {
				marking[y] = true
				reached = append(reached, atoms[y]...)
			}
		}
	}
	return marking
}

func (p *pointing) copyAll(fs []Formula, pointed bool) []Formula {
	copies := make([]Formula, len(fs))
	for i, f := range fs {
		copies[i] = p.copy(f, pointed)
	}
	return copies
}

func (p *pointing) copy(f Formula, pointed bool) Formula {
	key := copyOf[Formula]{f, pointed}
	c, ok := p.formulas[key]
	if !ok {
		if n := p.from.formulas[f]; pointed {
			c = p.pointed(n)
		} else {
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
		return p.to.And(p.copyAll(n.args, false)...)
	case opOr:
		return p.to.Or(p.copyAll(n.args, false)...)
	case opNot:
		return p.to.Not(p.copy(n.args[0], false))
	case opName:
		return p.to.Name(p.from.names.all[n.id])
	case opTest:
		test := p.from.tests.all[n.id]
		test.Counted = p.copy(test.Counted, false)
		return p.to.Test(test)
	case opTarget:
		return True
	default:
		return p.to.atom(n.op, int32(p.forest(Forest(n.id), false)))
	}
}

func (p *pointing) pointed(n formulaNode) Formula {
	switch {
	case n.op == opTarget:
		return p.to.Target(int(n.id))
	case (n.op == opContent || n.op == opRest) && p.marking[n.id]:
		return p.to.atom(n.op, int32(p.forest(Forest(n.id), true)))
	case n.op == opOr:
		return p.to.Or(p.copyAll(n.args, true)...)
	case n.op != opAnd:
		return False
	}
	var ways []Formula
	for i, arg := range n.args {
		if way := p.copy(arg, true); way != False {
			others := append(p.copyAll(n.args[:i], false), p.copyAll(n.args[i+1:], false)...)
			ways = append(ways, p.to.And(append(others, way)...))
		}
	}
	return p.to.Or(ways...)
}

func (p *pointing) forest(y Forest, pointed bool) Forest {
	key := copyOf[Forest]{y, pointed}
	c, ok := p.forests[key]
	if !ok {
		c = p.to.NewForest(p.from.forests[y].label)
		p.forests[key] = c
		p.context = append(p.context, pointed)
		p.pending = append(p.pending, key)
	}
	return c
}
