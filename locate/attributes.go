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
	n := node{kind: AttributeNode, attr: r.batch.Attributes(element.token)}
	var seen symbolSet
	for r.sees(AttributeNode) && r.sift(n.attr, seen) {
		symbol := r.symbols.attribute(n.attr)
		if symbol == noSymbol {
			continue
		}
		seen |= setOf(symbol)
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
}

// sift moves to the next attribute that may matter, and reports whether there is one.
func (r *run) sift(a *stream.Attributes, seen symbolSet) bool {
	q := r.states[r.depth]
	s := r.sieves.of(q)
	if s.version != r.version {
		*s = r.newSieve(q)
	}
	if s.others == pfa.NoTree || r.waitingAt(r.depth) && !r.groupsIgnore(s.others) {
		return a.Next()
	}
	return a.Seek(s.wanted, uint64(seen))
}

func (r *run) newSieve(q pfa.State) sieve {
	const maxWanted = 4
	t, none := r.table, sieve{version: r.version, others: pfa.NoTree}
	inner := t.PeekEntry(q, r.symbols.otherAttribute)
	if inner&(pfa.Urgent|pfa.HasMarks) != 0 || t.PeekExit(inner) == pfa.NoTree || t.PeekComb(q, t.PeekExit(inner)) != q {
		return none
	}
	s := sieve{version: r.version, others: t.PeekExit(inner)}
	for a := range pfa.Symbol(r.pattern.automaton.Symbols()) {
		label := r.pattern.automaton.Label(a)
		if label.Kinds != AttributeNode || t.PeekEntry(q, a) == inner {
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
		s.wanted = append(s.wanted, name)
	}
	return s
}
