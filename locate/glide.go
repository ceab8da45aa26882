package locate

import (
	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/pfa"
	"github.com/pfgrep/pfgrep/stream"
)

// The traits and flags of a state that need more than a table step.
const (
	seesLeaves     = pfa.State(constraint.Text | constraint.Comment | constraint.Instruction)
	seesElements   = pfa.State(constraint.Element)
	seesAttributes = pfa.State(constraint.Attribute)
	needsCare      = seesLeaves | seesAttributes | pfa.Urgent | pfa.HasTests | pfa.HasMarks
)

func (r *run) canGlide() bool {
	return !r.careful && r.leaf == 0 && r.states[r.depth]&seesLeaves == 0 && !r.listening() &&
		(!r.Unordered || len(r.groups) == 0)
}

// glide takes the tokens that need at most a table step, and returns the index of
// the first that needs more. It does nothing that step would not.
func (r *run) glide(tokens []stream.Token, i int) int {
	table, states, other := r.table, r.states, setOf(r.symbols.otherElement)
	floor, waiting, leafCare := r.floor(), -1, pfa.HasTests
	if r.handler == nil && !r.tuples {
		leafCare |= pfa.HasMarks
	}
	if n := len(r.groups); n > 0 {
		waiting = r.groups[n-1].depth
	}
	for ; i < len(tokens); i++ {
		t, depth, found, rest := &tokens[i], r.depth, int64(0), 0
		inner := states[depth]
		if int(t.Depth) >= depth && (inner&seesElements == 0 || r.symbols.bits[t.Name%stream.MaxNames] == other) {
			if i = r.coast(tokens, i, waiting); i == len(tokens) {
				break
			}
			t, depth = &tokens[i], r.depth
			inner = states[depth]
		}
		switch t.Kind {
		case stream.StartTag, stream.EmptyTag:
			inner = table.PeekEntry(inner, r.symbols.elements[t.Name%stream.MaxNames])
			if t.Name == stream.Unlisted {
				return i
			}
			if inner&(seesAttributes|pfa.Urgent) == seesAttributes {
				if inner = r.skim(t, inner); inner&needsCare != 0 {
					r.tag.skimmed = inner
				}
			}
			if inner&needsCare != 0 {
				if inner&needsCare&^leafCare != 0 || t.Kind != stream.StartTag || i+1 == len(tokens) || tokens[i+1].Kind != stream.EndTag {
					return i
				}
				if inner, found, rest = r.passLeaf(inner, t.End, tokens[i+1].Start); rest == 0 {
					return i
				}
			} else if t.Kind == stream.StartTag {
				states[depth+1], r.depth = inner, depth+1
				continue
			}
		case stream.EndTag:
			if depth <= floor {
				return i
			}
			depth--
		default:
			continue
		}
		p := table.PeekExit(inner)
		if p == pfa.NoTree || depth == waiting && !r.groupsIgnore(p) {
			return i
		}
		next := table.PeekComb(states[depth], p)
		if next&seesLeaves != 0 {
			return i
		}
		states[depth], r.depth, r.settler.low = next, depth, min(r.settler.low, depth)
		i, r.tag.skimmed, r.certain = i+rest, 0, r.certain+found
	}
	return i
}

// passLeaf takes an element that has only some text, if its end settles whether it matches.
// It returns its last state, the matches to count, and the further tokens that it has taken.
func (r *run) passLeaf(q pfa.State, from, to uint32) (_ pfa.State, found int64, taken int) {
	var text []byte
	if q&pfa.HasTests != 0 && q&(pfa.Asks|pfa.HasMarks) != 0 {
		text = r.batch.Text(from, to)
	}
	for i := 0; q&pfa.HasMarks != 0 && i < len(r.table.Marks(q)); i++ {
		class := r.table.Marks(q)[i].Class
		if class != pfa.Accept {
			class = r.table.Comb(r.states[r.depth], r.table.Exit(r.answer(class, text)))
		}
		if class == pfa.Accept {
			found++
		} else if class != pfa.Reject {
			return q, 0, 0
		}
	}
	return r.answer(q, text), found, 1
}

// answer gives a state all that it asks about a string value.
func (r *run) answer(q pfa.State, value []byte) pfa.State {
	for q&pfa.Asks != 0 {
		q = r.table.Answer(q, r.values.tests[r.table.Question(q)].matcher.Whole(value))
	}
	return q
}

// floor returns the deepest level whose end needs more than a table step.
func (r *run) floor() int {
	floor := max(r.values.depth(), r.queue.openDepth())
	if n := len(r.groups); n > 0 {
		floor = max(floor, r.groups[n-1].depth)
	}
	if n := len(r.counters); n > 0 {
		floor = max(floor, r.counters[n-1].depth)
	}
	return floor
}

// groupsIgnore reports whether a tree in state p leaves the deepest groups in their classes.
func (r *run) groupsIgnore(p pfa.Tree) bool {
	last := len(r.groups) - 1
	for i := last; i >= 0 && r.groups[i].depth == r.groups[last].depth; i-- {
		if class := r.groups[i].class; r.table.PeekComb(class, p) != class {
			return false
		}
	}
	return true
}

// A symbolSet has a bit for each of the first symbols, and one for all the rest.
type symbolSet uint64

const (
	ownBits               = 63
	rareSymbols symbolSet = 1 << ownBits
	allSymbols            = ^symbolSet(0)
)

func setOf(a pfa.Symbol) symbolSet { return 1 << (min(uint32(a), ownBits) % 64) }

// A coast tells which elements change nothing when they follow a state. Most
// elements are ones that the pattern does not name, and a loop that only looks
// for the others has neither a chain of loads nor a branch that is hard to predict.
type coast struct {
	version     int
	here, below symbolSet // the start tags that end it, on the state's level and further down
	inner       pfa.State // of each level that it enters
	tree        pfa.Tree  // in which those end; NoTree if it enters none
	levels      int       // the most that it enters
}

// coast passes over tokens that change nothing, and returns the index of the next
// one. The deepest groups are on the level waiting.
func (r *run) coast(tokens []stream.Token, i, waiting int) int {
	depth := r.depth
	q := r.states[depth]
	c := r.coasts.of(q)
	if c.version != r.version {
		r.chart(c, q)
	}
	if depth == waiting && c.tree != pfa.NoTree && !r.groupsIgnore(c.tree) {
		return i
	}
	end := i + quietTokens(tokens[i:], r.symbols.bits, int32(depth), c.here, c.below)
	if end == i {
		return i
	}
	last := &tokens[end-1]
	nesting := int(last.Depth)
	if last.Kind == stream.StartTag {
		nesting++
	}
	r.depth = min(nesting, depth+c.levels)
	for d := depth + 1; d <= r.depth; d++ {
		r.states[d] = c.inner
	}
	return end
}

// quietTokens counts the first tokens that stay within a level and are in neither set.
//
//go:noinline
func quietTokens(tokens []stream.Token, bits *[stream.MaxNames]symbolSet, depth int32, here, below symbolSet) int {
	for i := range tokens {
		t, stops := &tokens[i], below
		if t.Depth == depth {
			stops = here
		}
		if t.Depth < depth || bits[t.Name%stream.MaxNames]&stops != 0 {
			return i
		}
	}
	return len(tokens)
}

// chart works out the coast of q from the transitions that the table has so far.
func (r *run) chart(c *coast, q pfa.State) {
	t := r.table
	*c = coast{version: r.version, tree: pfa.NoTree}
	if q&seesElements == 0 {
		return
	}
	c.here, c.below = allSymbols, allSymbols
	inner := t.PeekEntry(q, r.symbols.otherElement)
	if inner&needsCare != 0 || t.PeekExit(inner) == pfa.NoTree || t.PeekComb(q, t.PeekExit(inner)) != q {
		return
	}
	leadElsewhere := func(from pfa.State) symbolSet {
		set := allSymbols
		for a := range pfa.Symbol(min(r.pattern.automaton.Symbols(), ownBits)) {
			if t.PeekEntry(from, a) == inner {
				set &^= setOf(a)
			}
		}
		return set
	}
	c.here, c.inner, c.tree, c.levels = leadElsewhere(q), inner, t.PeekExit(inner), 1
	if inner&seesElements == 0 {
		c.below = 0
	} else if t.PeekComb(inner, c.tree) == inner {
		c.below, c.levels = leadElsewhere(inner), maxLevels
	}
}

const maxLevels = 1 << 30
