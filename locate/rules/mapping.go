package rules

import (
	"slices"

	"github.com/pfgrep/pfgrep/constraint/labels"
	"github.com/pfgrep/pfgrep/constraint/lex"
	"github.com/pfgrep/pfgrep/pfa"
)

// A mapping is a containment mapping that is being built: it sends the variables of a view's rule
// to those of a frozen rule of the query, so that each atom of the view lands on the frozen body.
// A link may land on several links in a row, and its path is then sent to all of theirs.
//
// The search backtracks. Each method calls next once for each way to extend the mapping, and then undoes that.
type mapping struct {
	view, frozen *rule
	budget       *stepBudget
	images       [][]int          // by variable of the view; nil if it is not mapped yet
	equalities   []pathConstraint // between the frozen paths that one variable is sent to
}

// eachMapping yields for each mapping of a view's rule into a frozen rule the constraints that it demands.
// Their variables are those of the frozen rule, and after those the ones that the view has in no atom.
func eachMapping(view, frozen *rule, budget *stepBudget, yield func(demanded []pathConstraint)) {
	m := &mapping{view: view, frozen: frozen, budget: budget, images: make([][]int, len(view.variables))}
	m.mapArguments(view.head.arguments, frozen.head.arguments, func() {
		m.mapAtoms(view.body, func() {
			if demanded, ok := m.demands(); ok {
				yield(demanded)
			}
		})
	})
}

func (m *mapping) mapAtoms(atoms []atom, next func()) {
	if len(atoms) == 0 {
		next()
		return
	}
	own := atoms[0]
	mapRest := func() { m.mapAtoms(atoms[1:], next) }
	for _, frozen := range m.frozen.body {
		if frozen.predicate != own.predicate {
			continue
		}
		if own.predicate == linkPredicate {
			source := []int{frozen.arguments[sourceColumn]}
			m.mapVariable(own.arguments[sourceColumn], source, func() { m.mapLink(own, frozen, nil, mapRest) })
		} else {
			m.mapArguments(own.arguments, frozen.arguments, mapRest)
		}
	}
}

func (m *mapping) mapArguments(own, frozen []int, next func()) {
	if len(own) == 0 {
		next()
		return
	}
	m.mapVariable(own[0], frozen[:1], func() { m.mapArguments(own[1:], frozen[1:], next) })
}

// mapLink maps the target and the path of a link to a chain of frozen links. It
// takes the last link of the chain so far, and the paths of those before that.
func (m *mapping) mapLink(own, last atom, before []int, next func()) {
	paths := append(slices.Clip(before), last.arguments[pathColumn])
	target := last.arguments[targetColumn]
	m.mapVariable(own.arguments[targetColumn], []int{target}, func() {
		m.mapVariable(own.arguments[pathColumn], paths, next)
	})
	if len(paths) == len(m.frozen.body) { // a longer chain would go round a cycle
		return
	}
	for _, frozen := range m.frozen.body {
		if frozen.predicate == linkPredicate && frozen.arguments[sourceColumn] == target {
			m.mapLink(own, frozen, paths, next)
		}
	}
}

// mapVariable sends a variable to an image, if that agrees with its constant and with an image that it has.
func (m *mapping) mapVariable(v int, image []int, next func()) {
	m.budget.step()
	own := m.view.variables[v]
	target := m.frozen.variables[image[0]]
	if own.constant != nil && !sameConstant(own, target) {
		return
	}
	present := m.images[v]
	switch {
	case present == nil:
		m.images[v] = image
		next()
		m.images[v] = nil
	case slices.Equal(present, image) || sameConstant(m.frozen.variables[present[0]], target):
		next()
	case m.isOnePath(present) && m.isOnePath(image): // two variables may still stand for equal paths
		m.equalities = append(m.equalities, pathConstraint{operator: equals, left: present, right: image})
		next()
		m.equalities = m.equalities[:len(m.equalities)-1]
	}
}

func sameConstant(a, b variable) bool {
	return a.constant != nil && b.constant != nil && *a.constant == *b.constant
}

func (m *mapping) isOnePath(image []int) bool {
	return len(image) == 1 && m.frozen.variables[image[0]].sort == pathSort
}

// demands returns what a whole mapping asks of the frozen paths. A constraint on several
// paths in a row is beyond a [solver]. It must plainly hold, or the mapping is of no use.
func (m *mapping) demands() (demanded []pathConstraint, ok bool) {
	isNoPath := func(v int) bool { return v < len(m.frozen.variables) && m.frozen.variables[v].sort != pathSort }
	demanded = slices.Clone(m.equalities)
	for _, c := range m.view.constraints {
		c.left, c.right = m.imageOf(c.left), m.imageOf(c.right)
		switch {
		case slices.ContainsFunc(c.variables(), isNoPath):
			return nil, false
		case !c.concatenates():
			demanded = append(demanded, c)
		case !m.plainlyHolds(c):
			return nil, false
		}
	}
	return demanded, true
}

func (m *mapping) imageOf(term []int) []int {
	var image []int
	for _, v := range term {
		if m.images[v] == nil {
			image = append(image, len(m.frozen.variables)+v)
		} else {
			image = append(image, m.images[v]...)
		}
	}
	return image
}

// plainlyHolds is a test, sound but not complete, whether the frozen rule entails a constraint.
func (m *mapping) plainlyHolds(c pathConstraint) bool {
	if c.operator == within {
		return m.isAlwaysIn(c.left, c.language)
	}
	isStated := slices.ContainsFunc(m.frozen.constraints, func(stated pathConstraint) bool {
		return c.operator == stated.operator && slices.Equal(c.left, stated.left) && slices.Equal(c.right, stated.right)
	})
	return isStated ||
		c.operator == prefix && len(c.left) < len(c.right) && isPrefix(c.left, c.right) ||
		c.operator == equals && slices.Equal(c.left, c.right)
}

// isAlwaysIn reports whether a language has every concatenation of paths from the languages of a term's variables.
func (m *mapping) isAlwaysIn(term []int, language *labels.Path) bool {
	wanted := language.NewMatcher()
	states := []pfa.State{wanted.Start()}
	for _, v := range term {
		states = statesAfter(wanted, states, m.frozen.languageOf(v).NewMatcher(), m.budget)
	}
	return !slices.ContainsFunc(states, func(state pfa.State) bool { return !wanted.Final(state) })
}

// languageOf returns the last language that r confines a variable to, or else that of all paths.
func (r *rule) languageOf(v int) *labels.Path {
	for _, c := range slices.Backward(r.constraints) {
		if c.confines(v) {
			return c.language
		}
	}
	return labels.Parse(&lex.Cursor{Source: "_+"}, false)
}

// statesAfter returns the states to which one automaton comes, from some
// of its states, by the paths that another accepts. It searches their product.
func statesAfter(wanted labels.Matcher, from []pfa.State, given labels.Matcher, budget *stepBudget) []pfa.State {
	type pair struct{ wanted, given pfa.State }
	var reached []pair
	for _, state := range from {
		reached = append(reached, pair{state, given.Start()})
	}
	alphabet := slices.Concat(wanted.Labels, given.Labels, []string{unnamed(0)})
	var ends []pfa.State
	for i := 0; i < len(reached); i++ {
		for _, label := range alphabet {
			budget.step()
			wantedNext, _ := wanted.Step(reached[i].wanted, wanted.Symbol(label))
			givenNext, viable := given.Step(reached[i].given, given.Symbol(label))
			next := pair{wantedNext, givenNext}
			if !viable || slices.Contains(reached, next) {
				continue
			}
			reached = append(reached, next)
			if given.Final(givenNext) {
				ends = append(ends, wantedNext)
			}
		}
	}
	return ends
}
