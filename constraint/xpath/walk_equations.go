package xpath

import "github.com/pfgrep/pfgrep/constraint"

// equations turns conditions on nodes that refer to each other, also in circles, into formulas and variables.
// Each condition has a key, and the zero key is the condition that never holds.
//
// Its user sets define, asks for formulas, and then calls finish. Until then, variables lack their constraints.
type equations[K comparable] struct {
	system *constraint.System
	label  string
	define func(K) formula // may refer to other conditions by at, across and behind

	formulas map[K]formula
	begun    map[K]bool // define has been called, though it may not have returned
	forests  map[K]constraint.Forest
	contexts map[contextKey[K]]constraint.Context
	pending  []func() // each adds the constraints of one variable
}

type contextKey[K comparable] struct{ sibling, parent K }

func newEquations[K comparable](s *constraint.System, label string) *equations[K] {
	return &equations[K]{
		system:   s,
		label:    label,
		formulas: map[K]formula{},
		begun:    map[K]bool{},
		forests:  map[K]constraint.Forest{},
		contexts: map[contextKey[K]]constraint.Context{},
	}
}

// finish defines the variables that the formulas so far refer to.
func (eq *equations[K]) finish() {
	for i := 0; i < len(eq.pending); i++ {
		eq.pending[i]()
	}
	eq.pending = nil
}

// at returns the formula for the nodes that meet a condition.
func (eq *equations[K]) at(key K) formula {
	var none K
	if key == none {
		return constraint.False
	}
	return memo(eq.formulas, key, func() formula {
		if eq.begun[key] {
			// The condition refers to itself at the same node, which only a variable can express.
			return eq.system.Here(eq.forest(key))
		}
		eq.begun[key] = true
		return eq.define(key)
	})
}

// across returns the formula for the nodes from which a move leads to one that meets a condition.
func (eq *equations[K]) across(m move, key K) formula {
	var none K
	switch m {
	case down:
		return eq.system.Content(eq.forest(key))
	case right:
		return eq.system.Rest(eq.forest(key))
	case left:
		return eq.behind(key, none)
	case up:
		return eq.behind(none, key)
	default:
		return eq.at(key)
	}
}

// forest returns the variable for the forests whose first node meets a condition.
func (eq *equations[K]) forest(key K) constraint.Forest {
	return memo(eq.forests, key, func() constraint.Forest {
		forest := eq.system.NewForest(eq.label)
		eq.pending = append(eq.pending, func() { eq.system.Add(forest, eq.at(key)) })
		return forest
	})
}

// behind returns the formula for the nodes whose previous sibling meets one condition, and for the first
// children whose parent meets another.
func (eq *equations[K]) behind(sibling, parent K) formula {
	context := memo(eq.contexts, contextKey[K]{sibling, parent}, func() constraint.Context {
		context := eq.system.NewContext(eq.label)
		eq.pending = append(eq.pending, func() {
			eq.system.AddNext(context, eq.at(sibling))
			eq.system.AddFirst(context, eq.at(parent))
		})
		return context
	})
	return eq.system.Before(context)
}
