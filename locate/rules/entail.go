package rules

import (
	"maps"
	"slices"
	"strconv"
	"strings"
)

// A trace is a run of a solver, as a list from its last step back to its start.
type trace struct {
	state  solverState
	read   []string // by track: the label of the last step
	before *trace   // nil at the start
	length int
}

// extended returns t with one more step. It copies what [solver.successors] lends.
func (t *trace) extended(next solverState, read []string) *trace {
	return &trace{state: slices.Clone(next), read: slices.Clone(read), before: t, length: t.length + 1}
}

// paths returns the labels that a solver has read in t, by variable.
func (t *trace) paths(s *solver) map[int][]string {
	paths := map[int][]string{}
	for ; t.before != nil; t = t.before {
		for track, label := range t.read {
			if v := s.variables[track]; label != padding {
				paths[v] = slices.Insert(paths[v], 0, label)
			}
		}
	}
	return paths
}

// A productState is a run of the premise, with all states that each conclusion can have after the same labels.
type productState struct {
	*trace
	conclusions []stateSet
}

func (p productState) key() string {
	var key strings.Builder
	key.WriteString(p.state.key())
	for _, states := range p.conclusions {
		key.WriteString(strconv.Itoa(len(states)) + ":")
		key.WriteString(strings.Join(slices.Sorted(maps.Keys(states)), ""))
	}
	return key.String()
}

// counterexample returns a shortest solution of a premise that none of some conclusions accepts, or nil if
// the premise entails their union. The variables of the premise must be the given ones of each conclusion.
// It searches the product of the premise and the subset automata of the conclusions, breadth first.
func counterexample(premise *solver, conclusions []*solver, budget *stepBudget) *trace {
	start := productState{trace: &trace{state: premise.start()}}
	for _, conclusion := range conclusions {
		start.conclusions = append(start.conclusions, conclusion.startSet())
	}
	var found *trace
	seen := map[string]bool{}
	for queue := []productState{start}; len(queue) > 0 && found == nil; queue = queue[1:] {
		from := queue[0]
		premise.successors(from.state, nil, func(state solverState, read []string) bool {
			budget.step()
			next := productState{trace: from.extended(state, read)}
			for i, conclusion := range conclusions {
				next.conclusions = append(next.conclusions, conclusion.advance(from.conclusions[i], read, budget.step))
			}
			if premise.isFinal(state) {
				if !someCanFinish(conclusions, next.conclusions, budget) {
					found = next.trace
				}
			} else if key := next.key(); !seen[key] {
				seen[key] = true
				queue = append(queue, next)
			}
			return found == nil
		})
	}
	return found
}

// someCanFinish reports whether some solver can come to a final state from its set of states.
func someCanFinish(solvers []*solver, states []stateSet, budget *stepBudget) bool {
	for i, s := range solvers {
		if s.canFinish(states[i], budget.step) {
			return true
		}
	}
	return false
}
