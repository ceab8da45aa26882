package engine

import (
	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/pfa"
	"github.com/pfgrep/pfgrep/stream"
)

// A state has a bit for each kind of child that it sees, beside the flags of [pfa.State].
const (
	seesLeaves     = pfa.State(constraint.Text | constraint.Comment | constraint.Instruction)
	seesElements   = pfa.State(constraint.Element)
	seesAttributes = pfa.State(constraint.Attribute)
	// needsStep has the bits of a state for which a table step is not enough. [pfa.Missing] has them all.
	needsStep = seesLeaves | seesAttributes | pfa.Urgent | pfa.HasTests | pfa.HasMarks
)

// canStepFast reports whether only tags matter at this place, and only by their names as written.
func (e *Engine) canStepFast() bool {
	return !e.symbols.usesNamespaces && e.leaf == 0 && e.states[e.depth]&seesLeaves == 0 &&
		!e.readsText() && (!e.Eager || len(e.groups) == 0)
}

// stepFast takes tokens from index i on for as long as they need only table steps, and returns the index
// of the first that needs more. It does nothing that step would not, and leaves a token either done or
// untouched, except for what tagReader.handedOver says.
//
//nolint:gocognit // Most tokens go through this loop, and calls in it would cost more than its work.
func (e *Engine) stepFast(tokens []stream.Token, i int) int {
	table, states := e.table, e.states
	unnamed := setOf(e.symbols.otherElement)
	floor := e.floor()
	groupsDepth := -1
	if len(e.groups) > 0 {
		groupsDepth = e.groups[len(e.groups)-1].depth
	}
	// An element with only text may have these bits, as passTextElement deals with them.
	leafMayHave := pfa.HasTests
	if e.Sink == nil && !e.program.Tuples {
		leafMayHave |= pfa.HasMarks
	}

	for ; i < len(tokens); i++ {
		t, depth := &tokens[i], e.depth
		inner := states[depth]
		// The remainder of a NameID spares the check of the index.
		if int(t.Depth) >= depth && (inner&seesElements == 0 || e.symbols.sets[t.Name%stream.MaxNames] == unnamed) {
			i = e.skip(tokens, i, groupsDepth)
			if i == len(tokens) {
				break
			}
			t, depth = &tokens[i], e.depth
			inner = states[depth]
		}

		// Up to here, inner and depth are those of the innermost level. The switch either is done with the token,
		// or an element ends with it. In that case it leaves the element's last state in inner, and the depth
		// of its parent in depth.
		found, lastTaken := int64(0), i
		switch t.Kind {
		case stream.StartTag, stream.EmptyTag:
			inner = table.PeekEntry(inner, e.symbols.elements[t.Name%stream.MaxNames])
			if t.Name == stream.Unlisted {
				return i
			}
			if inner&(seesAttributes|pfa.Urgent) == seesAttributes {
				inner = e.attributesFast(t, inner)
				if inner&needsStep != 0 {
					e.tag.handedOver = inner
				}
			}
			if inner&needsStep != 0 {
				if inner&needsStep&^leafMayHave != 0 || !holdsOnlyText(tokens, i) {
					return i
				}
				inner, found = e.passTextElement(inner, t, tokens[i+1].Start)
				if inner == pfa.Missing {
					return i
				}
				lastTaken++
			} else if t.Kind == stream.StartTag {
				states[depth+1] = inner
				e.depth = depth + 1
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

		tree := table.PeekExit(inner)
		if tree == pfa.NoTree || depth == groupsDepth && !e.groupsIgnore(tree) {
			return i
		}
		next := table.PeekComb(states[depth], tree)
		if next&seesLeaves != 0 { // This also holds for pfa.Missing, which has every bit.
			return i
		}
		states[depth] = next
		e.depth = depth
		e.settler.noteChange(depth)
		e.tag.handedOver = 0
		e.count += found
		i = lastTaken
	}
	return i
}

// holdsOnlyText reports whether the token at an index is a start tag, and the next is its end tag.
func holdsOnlyText(tokens []stream.Token, i int) bool {
	return tokens[i].Kind == stream.StartTag && i+1 < len(tokens) && tokens[i+1].Kind == stream.EndTag
}

// passTextElement takes an element in the state q whose content is the text from its tag to an index. It
// returns the state in which that ends and the number of matches to count, or [pfa.Missing] if the
// element is a candidate that its end does not settle.
func (e *Engine) passTextElement(q pfa.State, tag *stream.Token, to uint32) (last pfa.State, found int64) {
	var text []byte
	if q&pfa.HasTests != 0 && q&(pfa.Asks|pfa.HasMarks) != 0 {
		text = e.batch.Text(tag.End, to)
	}
	if q&pfa.HasMarks == 0 {
		return e.answer(q, text, tag.Start), 0
	}
	for _, mark := range e.table.Marks(q) {
		class := mark.Class
		if class != pfa.Accept {
			markedTree := e.table.Exit(e.answer(class, text, tag.Start))
			class = e.table.Comb(e.states[e.depth], markedTree)
		}
		switch class {
		case pfa.Accept:
			found++
		case pfa.Reject:
		default:
			return pfa.Missing, 0
		}
	}
	return e.answer(q, text, tag.Start), found
}

// floor returns the deepest level whose end needs more than a table step.
func (e *Engine) floor() int {
	floor := max(e.values.depth(), e.demand.CloseDepth)
	if len(e.groups) > 0 {
		floor = max(floor, e.groups[len(e.groups)-1].depth)
	}
	if len(e.counters) > 0 {
		floor = max(floor, e.counters[len(e.counters)-1].depth)
	}
	return floor
}
