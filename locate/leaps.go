package locate

import (
	"slices"
	"sync/atomic"

	"github.com/pfgrep/pfgrep/pfa"
	"github.com/pfgrep/pfgrep/stream"
)

// A leap is what some whole siblings do to the state of their level. That state is all
// that they depend on, so a helper can work it out ahead, from a guess at the state. If the
// guess is right, the run leaps over their tokens.
type leap struct {
	from, to      int
	before, after pfa.State
	found         int64
	teaches       stream.NameID // if it begins a row, the name under which to note the true state
}

// leaping is what a run shares with its helpers, which are runs that count.
type leaping struct {
	guesses [stream.MaxNames]atomic.Uint32 // by the first name in a row
	misses  atomic.Int32                   // the blocks in a row in which little was leapt over
}

// examiner returns what a helper does with a block beyond scanning it. That only reads r's options.
func (r *run) examiner(scanner *stream.Scanner) stream.Examiner {
	if r.pattern.table == nil || r.tuples || r.symbols.scopes != nil || r.pattern.scout != nil {
		return nil
	} else if r.leaping == nil {
		r.leaping = &leaping{}
	}
	l, h, blocks := r.leaping, r.pattern.runOn(scanner), 0
	return func(b *stream.Block) {
		const patience, retry = 8, 16
		leaps, _ := b.Note.(*[]leap)
		if leaps == nil {
			leaps = new([]leap)
		}
		*leaps, b.Note = (*leaps)[:0], leaps
		if blocks++; l.misses.Load() < patience || blocks%retry == 0 {
			h.survey(b, l, r.handler == nil, leaps)
		} else if r.Warn != nil && r.handler != nil && r.Want&(Source|Content|Standalone) != 0 {
			b.CheckEncoding()
		}
	}
}

// survey lists the leaps in a block. Unless the run counts, they must have no match.
func (r *run) survey(b *stream.Block, l *leaping, counts bool, leaps *[]leap) {
	if r.symbols.caughtUp < r.scanner.Names().Len() {
		r.sieves = r.sieves[:0] // which may have lacked a name
	}
	r.prepare(b.Batch)
	tokens := b.Batch.Tokens
	for _, row := range b.Rows {
		first := slices.IndexFunc(tokens[row.From:row.To], func(t stream.Token) bool { return t.Name != stream.Unnamed })
		if first < 0 {
			continue
		}
		name, depth := tokens[row.From+first].Name, int(tokens[row.From].Depth)
		*leaps = append(*leaps, leap{from: row.From, to: row.From, teaches: name})
		r.reserveLevels(depth + row.To - row.From)
		// A wrong guess often comes right after a sibling or two, so the first leap is short.
		state, stride := pfa.State(l.guesses[name].Load()), 1
		for from := row.From; from < row.To && state != 0; {
			next, ok := r.try(state, depth, from, siblingsEnd(tokens[:row.To], from+stride-1, depth))
			switch last := &(*leaps)[len(*leaps)-1]; {
			case b.Warned() || !ok || next.found > 0 && !counts:
			case last.to == from && last.from > row.From:
				last.to, last.after, last.found = next.to, next.after, last.found+next.found
			default:
				*leaps = append(*leaps, next)
			}
			if from, state, stride = next.to, next.after, 64; counts {
				stride = 2048
			}
		}
	}
}

// siblingsEnd returns the index after the first element at a depth that ends at an index or later.
func siblingsEnd(tokens []stream.Token, i, depth int) int {
	for ; i < len(tokens); i++ {
		if t := &tokens[i]; int(t.Depth) == depth && (t.Kind == stream.EndTag || t.Kind == stream.EmptyTag) {
			return i + 1
		}
	}
	return len(tokens)
}

// try reports whether the siblings leave nothing behind but a state.
func (r *run) try(state pfa.State, depth, from, to int) (_ leap, ok bool) {
	r.depth, r.states[depth], r.certain = depth, state, 0
	_ = r.walk(from, to) // only a cache can fail
	ok = len(r.groups) == 0 && len(r.counters) == 0 && r.leaf == 0
	r.groups, r.counters, r.leaf = r.groups[:0], r.counters[:0], 0
	r.values.leave(0)
	return leap{from: from, to: to, before: state, after: r.states[depth], found: r.certain}, ok
}

// walkWithLeaps is walk over a whole batch.
func (r *run) walkWithLeaps(leaps []leap) {
	tokens, i, leapt := r.batch.Tokens, 0, 0
	for _, l := range leaps {
		_ = r.walk(i, l.from) // only a cache can fail
		depth := int(tokens[l.from].Depth)
		switch i = l.from; {
		case r.leaf != 0 || r.listening():
		case r.depth < depth: // nothing down there matters
			i = l.to
		case l.teaches != stream.Unnamed:
			if guess := &r.leaping.guesses[l.teaches]; guess.Load() != uint32(r.states[depth]) {
				guess.Store(uint32(r.states[depth]))
			}
		case r.states[depth] == l.before && !r.waitingAt(depth):
			r.states[depth], r.certain, r.settler.low, i = l.after, plus(r.certain, l.found), min(r.settler.low, depth), l.to
		}
		leapt += i - l.from
	}
	_ = r.walk(i, len(tokens))
	if leapt > len(tokens)/2 {
		r.leaping.misses.Store(0)
	} else if r.leaping.misses.Load() < 1<<10 {
		r.leaping.misses.Add(1)
	}
}
