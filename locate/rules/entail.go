package rules

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/pfgrep/pfgrep/constraint/labels"
	"github.com/pfgrep/pfgrep/constraint/lex"
	"github.com/pfgrep/pfgrep/pfa"
)

// A mapping sends the variables of a view's rule to those of a frozen rule; that of a path to several in a row.
type mapping struct {
	*comparison
	frozen, view *rule
	images       [][]int
	needed       []restriction
}

// each yields what the view's constraints demand, for each mapping of its head and body into the frozen rule.
func (m *mapping) each(yield func([]restriction)) {
	m.arguments(m.view.head.arguments, m.frozen.head.arguments, func() {
		m.body(m.view.body, func() {
			if needed, ok := m.translate(); ok {
				yield(needed)
			}
		})
	})
}

func (m *mapping) arguments(own, frozen []int, next func()) {
	if len(own) == 0 {
		next()
		return
	}
	m.send(own[0], frozen[:1], func() { m.arguments(own[1:], frozen[1:], next) })
}

func sameConstant(a, b variable) bool {
	return a.constant != nil && b.constant != nil && *a.constant == *b.constant
}

func (m *mapping) send(v int, image []int, next func()) {
	m.step()
	old, own, target := m.images[v], m.view.variables[v], m.frozen.variables[image[0]]
	switch {
	case own.constant != nil && !sameConstant(own, target):
	case old == nil:
		m.images[v] = image
		next()
		m.images[v] = nil
	case slices.Equal(old, image) || sameConstant(m.frozen.variables[old[0]], target):
		next()
	case len(old)+len(image) == 2 && target.sort == pathSort && m.frozen.variables[old[0]].sort == pathSort:
		m.needed = append(m.needed, restriction{operator: equals, left: old, right: image})
		next()
		m.needed = m.needed[:len(m.needed)-1]
	}
}

func (m *mapping) body(atoms []atom, next func()) {
	if len(atoms) == 0 {
		next()
		return
	}
	own, rest := atoms[0], func() { m.body(atoms[1:], next) }
	for _, a := range m.frozen.body {
		switch a.predicate {
		case "link":
			if own.predicate == "link" {
				m.send(own.arguments[0], a.arguments[:1], func() { m.chains(own, a, nil, rest) })
			}
		case own.predicate:
			m.arguments(own.arguments, a.arguments, rest)
		}
	}
}

// chains sends a link to some frozen ones in a row, of which last is the last so far.
func (m *mapping) chains(own, last atom, path []int, next func()) {
	path = append(slices.Clip(path), last.arguments[2])
	m.send(own.arguments[1], last.arguments[1:2], func() { m.send(own.arguments[2], path, next) })
	for _, a := range m.frozen.body {
		if a.predicate == "link" && a.arguments[0] == last.arguments[1] && len(path) < len(m.frozen.body) {
			m.chains(own, a, path, next)
		}
	}
}

// translate writes the view's constraints on the frozen variables, with its own after those.
// One with several paths in a row cannot be read side by side, and must plainly hold.
func (m *mapping) translate() (needed []restriction, ok bool) {
	image := func(term []int) (all []int) {
		for _, v := range term {
			if m.images[v] == nil {
				all = append(all, len(m.frozen.variables)+v)
			}
			all = append(all, m.images[v]...)
		}
		return all
	}
	needed = slices.Clone(m.needed)
	for _, c := range m.view.constraints {
		c.left, c.right = image(c.left), image(c.right)
		switch {
		case slices.ContainsFunc(slices.Concat(c.left, c.right), func(v int) bool { return v < len(m.frozen.variables) && m.frozen.variables[v].sort != pathSort }):
			return nil, false
		case len(c.left) == 1 && len(c.right) <= 1:
			needed = append(needed, c)
		case !m.plainlyHolds(c):
			return nil, false
		}
	}
	return needed, true
}

func (m *mapping) plainlyHolds(c restriction) bool {
	if slices.ContainsFunc(m.frozen.constraints, func(d restriction) bool {
		return c.operator != within && c.operator == d.operator && slices.Equal(c.left, d.left) && slices.Equal(c.right, d.right)
	}) {
		return true
	} else if c.operator != within {
		begins := len(c.left) <= len(c.right) && slices.Equal(c.left, c.right[:len(c.left)])
		return begins && (c.operator == prefix && len(c.left) < len(c.right) || c.operator == equals && len(c.left) == len(c.right))
	}
	wanted := c.language.NewMatcher()
	states := []pfa.State{wanted.Start()}
	for _, v := range c.left {
		language := labels.Parse(&lex.Cursor{Source: "_+"}, false)
		for _, d := range m.frozen.constraints {
			if d.operator == within && slices.Equal(d.left, []int{v}) {
				language = d.language
			}
		}
		states = m.after(wanted, states, language.NewMatcher())
	}
	return !slices.ContainsFunc(states, func(q pfa.State) bool { return !wanted.Final(q) })
}

// after returns the states of one automaton to which the paths of another lead from some.
func (c *comparison) after(wanted labels.Matcher, from []pfa.State, given labels.Matcher) (ends []pfa.State) {
	var pairs [][2]pfa.State
	for _, q := range from {
		pairs = append(pairs, [2]pfa.State{q, given.Start()})
	}
	for i := 0; i < len(pairs); i++ {
		for _, label := range slices.Concat(wanted.Labels, given.Labels, []string{unnamed(0)}) {
			c.step()
			q, _ := wanted.Step(pairs[i][0], wanted.Symbol(label))
			if own, viable := given.Step(pairs[i][1], given.Symbol(label)); viable && !slices.Contains(pairs, [2]pfa.State{q, own}) {
				if pairs = append(pairs, [2]pfa.State{q, own}); given.Final(own) {
					ends = append(ends, q)
				}
			}
		}
	}
	return ends
}

// A reading is a stage with the labels that have led there.
type reading struct {
	stage  stage
	read   []string
	before *reading
	length int
	others []stages
}

func (r *reading) words(variables int) [][]string {
	words := make([][]string, variables)
	for ; r.before != nil; r = r.before {
		for v, label := range r.read {
			if label != ended {
				words[v] = slices.Insert(words[v], 0, label)
			}
		}
	}
	return words
}

// beyond returns a shortest solution of own that no other solver accepts, or nil if own entails their union.
func (c *comparison) beyond(own *solver, others []*solver) (witness *reading) {
	queue, seen := []*reading{{stage: own.start()}}, map[string]bool{}
	for _, other := range others {
		queue[0].others = append(queue[0].others, stages{"": other.start()})
	}
	for ; len(queue) > 0 && witness == nil; queue = queue[1:] {
		own.advance(queue[0].stage, nil, func(next stage, read []string) bool {
			c.step()
			r, key, accepted := &reading{stage: slices.Clone(next), read: slices.Clone(read), before: queue[0]}, next.key(), false
			for i, other := range others {
				now := other.advanceAll(queue[0].others[i], read, c.step)
				r.others, accepted = append(r.others, now), accepted || own.isDone(next) && other.canFinish(now, c.step)
				key += strconv.Itoa(len(now)) + ":" + strings.Join(slices.Sorted(maps.Keys(now)), "")
			}
			if own.isDone(next) && !accepted {
				witness = r
			} else if !own.isDone(next) && !seen[key] {
				queue, seen[key] = append(queue, r), true
			}
			return witness == nil
		})
	}
	return witness
}
