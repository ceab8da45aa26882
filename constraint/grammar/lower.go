package grammar

import (
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
)

// A state belongs to a nondeterministic string automaton whose letters are trees.
type state struct {
	epsilon []*state // the states that it leads to without reading a tree

	// If reads is not nil, a tree that fits it leads to next. Its form is tree or anyForest.
	reads *expr
	marks bool // that tree is a match
	next  *state
}

// readsAnything reports whether s reads any node without marking it, even one that grammars do not see.
func (s *state) readsAnything() bool { return s.reads != nil && s.reads.form == anyForest && !s.marks }

// A call is a rule together with what follows it. Recursion at the end of a rule
// meets the same call again, and so becomes a loop.
type call struct {
	rule  string
	marks bool
	next  *state
}

// A pendingForest is a variable that has been created but has no constraints yet.
type pendingForest struct {
	start *state
	label string
}

// A lowering builds the automata of one grammar. The variable of a state stands for the forests that lead
// from that state to final.
type lowering struct {
	*constraint.System
	query  *constraint.Query
	rules  map[string]*expr
	target constraint.Formula
	final  *state // shared by all automata

	calls    map[call]*state
	contents map[*expr]constraint.Formula
	forests  map[*state]constraint.Forest
	pending  []pendingForest
	work     int // states that were made or visited
}

func newLowering(s *constraint.System, q *constraint.Query, rules map[string]*expr) *lowering {
	return &lowering{
		System:   s,
		query:    q,
		rules:    rules,
		target:   s.Target(q.Output("")),
		final:    &state{},
		calls:    map[call]*state{},
		contents: map[*expr]constraint.Formula{},
		forests:  map[*state]constraint.Forest{},
	}
}

// workPerStep is how much work counts as one step of [constraint.Limits.Size]. One tree as written takes
// several states, and each state is visited again for every variable that reaches it.
const workPerStep = 16

// spend bounds the automata, whose size can double with each rule that uses another one twice.
func (l *lowering) spend() {
	l.work++
	if l.work/workPerStep > l.query.Size() {
		constraint.Fail(constraint.Oversized(l.query.Source, 0, "its rules are too long once they are written out"))
	}
}

// isBoolean reports whether e combines whole contents with & or !, and so is no regular expression.
func isBoolean(e *expr) bool {
	return e.form == conjunction || e.form == negation || e.form == choice && slices.ContainsFunc(e.parts, isBoolean)
}

// content returns the formula for the nodes whose content e describes.
func (l *lowering) content(e *expr, label string) constraint.Formula {
	if known, ok := l.contents[e]; ok {
		return known
	}
	if !isBoolean(e) {
		start := l.automaton(e, false, l.final)
		l.contents[e] = l.Content(l.forest(start, label))
		return l.contents[e]
	}
	parts := make([]constraint.Formula, len(e.parts))
	for i, part := range e.parts {
		parts[i] = l.content(part, label)
	}
	switch e.form {
	case conjunction:
		return l.And(parts...)
	case negation:
		return l.Not(parts[0])
	default:
		return l.Or(parts...)
	}
}

// automaton returns a state that reads e and then goes on as next does. If marks is set, the top-level
// trees of e are matches.
func (l *lowering) automaton(e *expr, marks bool, next *state) *state {
	l.spend()
	start := &state{}
	switch e.form {
	case sequence:
		for _, part := range slices.Backward(e.parts) {
			next = l.automaton(part, marks, next)
		}
		return next
	case choice:
		for _, part := range e.parts {
			start.epsilon = append(start.epsilon, l.automaton(part, marks, next))
		}
	case repetition:
		start.epsilon = []*state{l.automaton(e.parts[0], marks, start), next}
	case marked:
		return l.automaton(e.parts[0], true, next)
	case reference:
		key := call{e.name, marks, next}
		if known, ok := l.calls[key]; ok {
			return known
		}
		l.calls[key] = start
		start.epsilon = []*state{l.automaton(l.rules[e.name], marks, next)}
	case anyForest:
		*start = state{epsilon: []*state{next}, reads: e, marks: marks, next: start}
	case tree:
		*start = state{reads: e, marks: marks, next: next}
	case conjunction, negation:
		failAt(l.query.Source, e.at, "& and ! can only stand directly inside <…>")
	}
	return start
}

// forest returns the variable of a state. A new variable gets its constraints from definePending.
func (l *lowering) forest(start *state, label string) constraint.Forest {
	// Skipping states that only lead on lets a rule such as Y = _ loop on one variable.
	seen := map[*state]bool{}
	for start.reads == nil && len(start.epsilon) == 1 && !seen[start] {
		seen[start] = true
		start = start.epsilon[0]
	}
	variable, ok := l.forests[start]
	if !ok {
		variable = l.NewForest(label)
		l.forests[start] = variable
		l.pending = append(l.pending, pendingForest{start, label})
	}
	return variable
}

// definePending defines all variables, including those that it creates on the way.
func (l *lowering) definePending() {
	for i := 0; i < len(l.pending); i++ {
		l.define(l.pending[i].start, l.pending[i].label)
	}
}

// define adds the constraints of a state's variable, one for each state in its epsilon closure.
func (l *lowering) define(start *state, label string) {
	variable := l.forests[start]
	if !start.readsAnything() {
		// Nodes that grammars do not see are passed over.
		l.Add(variable, l.And(l.Not(l.Visible()), l.Rest(variable)))
	}
	closure := []*state{start}
	seen := map[*state]bool{}
	for i := 0; i < len(closure); i++ {
		s := closure[i]
		if seen[s] {
			continue
		}
		l.spend()
		seen[s] = true
		closure = append(closure, s.epsilon...)
		if s == l.final {
			l.AddEmpty(variable)
		}
		if s.reads != nil {
			l.Add(variable, l.And(l.treeRead(s), l.Rest(l.forest(s.next, label))))
		}
	}
}

// treeRead returns the formula for the tree that s reads.
func (l *lowering) treeRead(s *state) constraint.Formula {
	fits := s.reads.test
	switch {
	case s.readsAnything():
		// Unseen nodes may pass as well, so that the run need not look at text to tell whether it is blank.
		return constraint.True
	case s.reads.form == anyForest:
		fits = l.Visible()
	case s.reads.parts != nil:
		fits = l.And(fits, l.content(s.reads.parts[0], s.reads.name))
	}
	if s.marks {
		return l.And(fits, l.target)
	}
	return fits
}
