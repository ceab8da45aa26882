package locate

import (
	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/value"
	"github.com/pfgrep/pfgrep/pfa"
	"github.com/pfgrep/pfgrep/stream"
)

// attributes feeds those of the element just entered, for as long as its state
// sees them. Marking the element can wait, which spares a class for each element
// that its attributes rule out, but not past an attribute that is a candidate.
// It reports whether it marked the element.
func (r *run) attributes(element *node) (marked bool) {
	n := node{kind: AttributeNode, attr: r.batch.Attributes(element.token)}
	var progress sifting
	for r.sees(AttributeNode) && r.sift(n.attr, &progress) && n.attr.Next() {
		symbol := r.symbols.attribute(n.attr)
		if symbol == noSymbol {
			continue
		}
		progress.seen |= setOf(symbol)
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
// such a name costs less than reading one attribute.
type sieve struct {
	version int
	wanted  []wantedName
	others  pfa.Tree // in which all other attributes end; NoTree if there is no such list
}

type wantedName struct {
	local []byte
	once  symbolSet // its symbol, if no tag has that twice
}

// A sifting is how far a sieve has got in one tag.
type sifting struct {
	seen  symbolSet
	state pfa.State // in which a wanted name was found
	until uint32    // the end of that name in the batch
}

// sift passes over attributes that do not matter, and reports whether any may be left.
func (r *run) sift(a *stream.Attributes, progress *sifting) bool {
	q := r.states[r.depth]
	if q == progress.state && a.End < progress.until {
		return true
	}
	s := r.sieves.of(q)
	if s.version != r.version {
		*s = r.newSieve(q)
	}
	if s.others == pfa.NoTree || r.waitingAt(r.depth) && !r.groupsIgnore(s.others) {
		return true
	}
	rest, found := a.Rest(), false
	for i := range s.wanted {
		if w := &s.wanted[i]; progress.seen&w.once == 0 {
			if at := value.Index(rest, w.local); at >= 0 {
				rest, found = rest[:at+len(w.local)], true
			}
		}
	}
	if found {
		progress.state, progress.until = q, a.End+uint32(len(rest))
		a.SkipBefore(progress.until)
	}
	return found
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
		switch label := r.pattern.automaton.Label(a); {
		case label.Kinds != AttributeNode || t.PeekEntry(q, a) == inner:
		case !label.ByLocal || len(s.wanted) == maxWanted:
			return none
		case label.ByPrefix:
			s.wanted = append(s.wanted, wantedName{[]byte(label.Local), setOf(a) &^ rareSymbols})
		default:
			s.wanted = append(s.wanted, wantedName{local: []byte(label.Local)})
		}
	}
	return s
}
