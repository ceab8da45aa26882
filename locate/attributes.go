package locate

import (
	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/pfa"
	"github.com/pfgrep/pfgrep/stream"
)

// attributes feeds those of the element just entered, for as long as its state
// sees them. Marking the element can wait, which spares a class for each element
// that its attributes rule out, but not past an attribute that is a candidate.
// It reports whether it marked the element.
func (r *run) attributes(element *node) (marked bool) {
	n := node{kind: AttributeNode, attr: r.tag.Attributes}
	for r.sees(AttributeNode) && r.sift() {
		symbol := r.symbols.attribute(n.attr)
		if symbol == noSymbol {
			continue
		}
		r.tag.seen |= setOf(symbol)
		inner := r.table.Entry(r.states[r.depth], symbol)
		if r.passOver(inner) {
			continue
		}
		n.start = n.attr.Start
		if inner&(pfa.Urgent|pfa.HasMarks) == 0 {
			r.advance(r.exit(inner, &n))
			continue
		}
		if !marked {
			r.mark(element)
			marked = true
		}
		r.wholeLeaf(symbol, &n, n.attr.End)
	}
	if r.sees(AttributeNode) {
		if inner := r.table.Entry(r.states[r.depth], constraint.EndOfAttributes); !r.passOver(inner) {
			r.advance(r.table.Exit(inner))
		}
	}
	return marked
}

// A sieve lists the only attributes that change a state. One search of a tag for
// such a name costs less than reading one attribute. The group of a name is its
// symbol, if no tag can have that twice.
type sieve struct {
	version int
	wanted  []stream.Sought
	others  pfa.Tree // in which all other attributes end; NoTree if there is no such list

	plain bool      // no attribute is a candidate, or is asked for its name or position
	end   pfa.State // the state after the last attribute
}

// A tagReader is how far the attributes of a start tag are read.
type tagReader struct {
	*stream.Attributes
	seen    symbolSet
	skimmed pfa.State // the element's state, if skim has begun on it; else zero
}

func (r *run) sieve(q pfa.State) *sieve {
	s := r.sieves.of(q)
	if s.version != r.version {
		*s = r.newSieve(q)
	}
	return s
}

// sift moves to the next attribute that may matter, and reports whether there is one.
func (r *run) sift() bool {
	s := r.sieve(r.states[r.depth])
	if s.others == pfa.NoTree || r.waitingAt(r.depth) && !r.groupsIgnore(s.others) {
		return r.tag.Next()
	}
	return r.tag.Seek(s.wanted, uint64(r.tag.seen))
}

// skim is attributes for an element that has no level yet, and whose content
// starts in q. It goes as far as that takes nothing but a state, and returns it.
func (r *run) skim(t *stream.Token, q pfa.State) pfa.State {
	table, a := r.table, r.batch.Attributes(t)
	r.tag.Attributes, r.tag.seen = a, 0
	for q&seesAttributes != 0 {
		s := r.sieve(q)
		if !s.plain {
			break
		}
		if !a.Seek(s.wanted, uint64(r.tag.seen)) {
			return s.end
		}
		if symbol := r.symbols.attribute(a); symbol != noSymbol {
			r.tag.seen |= setOf(symbol)
			leaf := table.Entry(q, symbol)
			if leaf&pfa.Asks != 0 {
				leaf = r.answer(leaf, a.Value())
			}
			q = table.Comb(q, table.Exit(leaf))
		}
	}
	return q
}

func (r *run) newSieve(q pfa.State) sieve {
	const maxWanted = 4
	t, none := r.table, sieve{version: r.version, others: pfa.NoTree}
	inner := t.PeekEntry(q, r.symbols.otherAttribute)
	if inner&(pfa.Urgent|pfa.HasMarks) != 0 || t.PeekExit(inner) == pfa.NoTree || t.PeekComb(q, t.PeekExit(inner)) != q {
		return none
	}
	s := sieve{version: r.version, others: t.PeekExit(inner), plain: !r.counts}
	s.end = t.Comb(q, t.Exit(t.Entry(q, constraint.EndOfAttributes)))
	for a := range pfa.Symbol(r.pattern.automaton.Symbols()) {
		label := r.pattern.automaton.Label(a)
		if label.Kinds != AttributeNode || t.Entry(q, a) == inner {
			continue
		}
		var group symbolSet
		if label.ByPrefix {
			group = setOf(a) &^ rareSymbols
		}
		name, ok := r.scanner.NewSought(label.Local, uint64(group))
		if !ok || len(s.wanted) == maxWanted {
			return none
		}
		s.wanted, s.plain = append(s.wanted, name), s.plain && t.PeekEntry(q, a)&(pfa.Urgent|pfa.HasMarks) == 0
	}
	return s
}
