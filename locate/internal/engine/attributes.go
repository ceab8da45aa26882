package engine

import (
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/pfa"
	"github.com/pfgrep/pfgrep/stream"
)

// A tagReader is how far the attributes of the current start tag are read.
type tagReader struct {
	*stream.Attributes
	seen symbolSet // the symbols of the attributes so far, which need not be sought again
	// handedOver is the element's state if stepFast has begun on its attributes and leaves the
	// rest to step. Otherwise it is zero.
	handedOver pfa.State
}

func (t *tagReader) begin(attrs *stream.Attributes) {
	t.Attributes = attrs
	t.seen = 0
}

// attributes takes those of the element that was just entered, for as long as its state sees them.
//
// Marking the element can wait, which spares a class for each element that its attributes rule out. But
// candidates must open in document order, so it cannot wait past an attribute that may be one. The result
// tells whether the element is marked.
func (e *Engine) attributes(element *node) (marked bool) {
	n := node{kind: constraint.Attribute, attr: e.tag.Attributes}
	for e.sees(constraint.Attribute) && e.nextAttribute() {
		symbol := e.symbols.attribute(n.attr)
		if symbol == noSymbol {
			continue
		}
		e.tag.seen |= setOf(symbol)
		inner := e.table.Entry(e.states[e.depth], symbol)
		if e.passOverLeaf(inner) {
			continue
		}
		n.start = n.attr.Start
		if inner&(pfa.Urgent|pfa.HasMarks) == 0 {
			e.advance(e.exit(inner, &n))
			continue
		}
		if !marked {
			e.mark(element)
			marked = true
		}
		e.wholeLeaf(symbol, &n, n.attr.End)
	}
	if e.sees(constraint.Attribute) {
		inner := e.table.Entry(e.states[e.depth], constraint.EndOfAttributes)
		if !e.passOverLeaf(inner) {
			e.advance(e.table.Exit(inner))
		}
	}
	return marked
}

// nextAttribute moves to the next attribute that may matter, and reports whether there is one.
func (e *Engine) nextAttribute() bool {
	filter := e.attrFilter(e.states[e.depth])
	if filter.others == pfa.NoTree || e.hasGroupsAt(e.depth) && !e.groupsIgnore(filter.others) {
		return e.tag.Next()
	}
	return e.tag.Seek(filter.wanted, uint64(e.tag.seen))
}

// attributesFast takes the attributes of an element that has no level yet, and whose content starts in
// q. It goes as far as that needs nothing but a state, and returns that state.
func (e *Engine) attributesFast(t *stream.Token, q pfa.State) pfa.State {
	table := e.table
	attrs := e.batch.Attributes(t)
	e.tag.begin(attrs)
	for q&seesAttributes != 0 {
		filter := e.attrFilter(q)
		if !filter.needsOnlyState {
			break
		}
		if !attrs.Seek(filter.wanted, uint64(e.tag.seen)) {
			return filter.afterLast
		}
		symbol := e.symbols.attribute(attrs)
		if symbol == noSymbol {
			continue
		}
		e.tag.seen |= setOf(symbol)
		leaf := table.Entry(q, symbol)
		if leaf&pfa.Asks != 0 {
			leaf = e.answer(leaf, attrs.Value(), attrs.Start)
		}
		q = table.Comb(q, table.Exit(leaf))
	}
	return q
}

// An attrFilter lists the only attributes that change a state. One search of a tag for such a name
// costs less than reading one attribute.
type attrFilter struct {
	version int
	// wanted has the names. Where no tag can have a symbol twice, its bit is the [stream.Sought.Group] of the
	// name, so that the search leaves out the names that have been seen.
	wanted []stream.Sought
	// others is the tree state in which all other attributes end, or NoTree if there is no such list.
	others pfa.Tree

	needsOnlyState bool      // no attribute is a candidate, or is asked for its name or position
	afterLast      pfa.State // the state once the attributes have ended
}

// maxWantedAttributes bounds an attrFilter. Each name is a search of its own through the tag, so with
// more of them it is as cheap to read every attribute.
const maxWantedAttributes = 4

func (e *Engine) attrFilter(q pfa.State) *attrFilter {
	filter := e.attrFilters.of(q)
	if filter.version != e.tableVersion {
		*filter = e.newAttrFilter(q)
	}
	return filter
}

func (e *Engine) newAttrFilter(q pfa.State) attrFilter {
	const needsLevel = pfa.Urgent | pfa.HasMarks
	table, automaton := e.table, e.program.Automaton
	none := attrFilter{version: e.tableVersion, others: pfa.NoTree}

	inOther := table.PeekEntry(q, e.symbols.otherAttribute)
	if inOther&needsLevel != 0 || !e.changesNothing(q, inOther) {
		return none
	}
	filter := attrFilter{
		version:        e.tableVersion,
		others:         table.PeekExit(inOther),
		needsOnlyState: !e.countsPositions(),
		afterLast:      table.Comb(q, table.Exit(table.Entry(q, constraint.EndOfAttributes))),
	}
	for symbol := range pfa.Symbol(automaton.Symbols()) {
		label := automaton.Label(symbol)
		if label.Kinds != constraint.Attribute || table.Entry(q, symbol) == inOther {
			continue
		}
		var group symbolSet
		if label.ByPrefix {
			group = setOf(symbol) &^ rareSymbols
		}
		name, ok := e.symbols.vocabulary.NewSought(label.Local, uint64(group))
		if !ok || len(filter.wanted) == maxWantedAttributes {
			return none
		}
		filter.wanted = append(filter.wanted, name)
		if table.PeekEntry(q, symbol)&needsLevel != 0 {
			filter.needsOnlyState = false
		}
	}
	return filter
}

// changesNothing reports whether the table so far says that a child which ends in the state inner
// leaves its parent in the state q.
func (e *Engine) changesNothing(q, inner pfa.State) bool {
	tree := e.table.PeekExit(inner)
	return tree != pfa.NoTree && e.table.PeekComb(q, tree) == q
}

// countsPositions reports whether any tree state adds to a counter.
func (e *Engine) countsPositions() bool {
	return slices.ContainsFunc(e.tests, func(t test) bool { return t.Subject == constraint.Position })
}
