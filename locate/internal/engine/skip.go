package engine

import (
	"github.com/pfgrep/pfgrep/pfa"
	"github.com/pfgrep/pfgrep/stream"
)

// A symbolSet has a bit for each of the first symbols, and one for all the rest.
type symbolSet uint64

const (
	ownBits               = 63 // the number of symbols that have a bit of their own
	rareSymbols symbolSet = 1 << ownBits
	allSymbols            = ^symbolSet(0)
)

// setOf returns the set with just one symbol. The remainder tells the compiler that the shift is in range.
func setOf(symbol pfa.Symbol) symbolSet { return 1 << (min(uint32(symbol), ownBits) % 64) }

// A skipSet tells which elements change nothing when they follow a state. Most elements are ones that the
// pattern does not name, and a loop that only looks for the others has neither a chain of loads nor a
// branch that is hard to predict.
type skipSet struct {
	version int
	// Skipping stops at a start tag in stopsHere on the state's own level, and in stopsBelow further down.
	stopsHere, stopsBelow symbolSet

	levels int       // how many levels of the skipped elements the automaton would have entered, at most
	inner  pfa.State // the state of each of those levels
	tree   pfa.Tree  // the tree state in which they end; NoTree if it would enter none
}

// anyNumberOfLevels is more than any depth, and still leaves room to add one.
const anyNumberOfLevels = 1 << 30

// skip passes over the tokens from index i on that change nothing, and returns the index of the next one.
// The deepest groups are on the level groupsDepth.
func (e *Engine) skip(tokens []stream.Token, i, groupsDepth int) int {
	depth := e.depth
	q := e.states[depth]
	set := e.skipSets.of(q)
	if set.version != e.tableVersion {
		*set = e.newSkipSet(q)
	}
	if depth == groupsDepth && set.tree != pfa.NoTree && !e.groupsIgnore(set.tree) {
		return i
	}
	end := i + countSkipped(tokens[i:], e.symbols.sets, int32(depth), set.stopsHere, set.stopsBelow)
	if end == i {
		return i
	}
	// Some of the skipped elements may still be open, and need their levels.
	nesting := int(NestingAfter(&tokens[end-1]))
	e.depth = min(nesting, depth+set.levels)
	for entered := depth + 1; entered <= e.depth; entered++ {
		e.states[entered] = set.inner
	}
	return end
}

// countSkipped counts the first tokens that stay within a level and are in neither set. It is not
// inlined, so that the loop has the registers to itself.
//
//go:noinline
func countSkipped(tokens []stream.Token, sets *[stream.MaxNames]symbolSet, depth int32, here, below symbolSet) int {
	for i := range tokens {
		t := &tokens[i]
		stops := below
		if t.Depth == depth {
			stops = here
		}
		if t.Depth < depth || sets[t.Name%stream.MaxNames]&stops != 0 {
			return i
		}
	}
	return len(tokens)
}

// newSkipSet works out the skipSet of q from the transitions that the table has so far.
func (e *Engine) newSkipSet(q pfa.State) skipSet {
	set := skipSet{version: e.tableVersion, tree: pfa.NoTree}
	if q&seesElements == 0 {
		return set
	}
	set.stopsHere, set.stopsBelow = allSymbols, allSymbols
	inner := e.table.PeekEntry(q, e.symbols.otherElement)
	if inner&needsStep != 0 || !e.changesNothing(q, inner) {
		return set
	}
	set.stopsHere = e.leadingElsewhere(q, inner)
	set.levels = 1
	set.inner = inner
	set.tree = e.table.PeekExit(inner)
	if inner&seesElements == 0 {
		set.stopsBelow = 0
	} else if e.changesNothing(inner, inner) {
		set.stopsBelow = e.leadingElsewhere(inner, inner)
		set.levels = anyNumberOfLevels
	}
	return set
}

// leadingElsewhere returns the symbols that are not known to lead from the state q into the state inner.
func (e *Engine) leadingElsewhere(q, inner pfa.State) symbolSet {
	set := allSymbols
	for symbol := range pfa.Symbol(min(e.program.Automaton.Symbols(), ownBits)) {
		if e.table.PeekEntry(q, symbol) == inner {
			set &^= setOf(symbol)
		}
	}
	return set
}
