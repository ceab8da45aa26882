package parts

import (
	"github.com/pfgrep/pfgrep/locate/internal/engine"
	"github.com/pfgrep/pfgrep/stream"
)

// Walk takes the main engine through all tokens of its current batch, with the help of any summaries
// that are attached to that.
func (t *Team) Walk(main *engine.Engine, b *stream.Batch) error {
	note, ok := b.Note().(*[]siblingSummary)
	if !ok {
		return main.Walk(0, len(b.Tokens))
	}
	next, spared := 0, 0
	for _, summary := range *note {
		if err := main.Walk(next, summary.From); err != nil {
			return err
		}
		next = summary.From
		if t.use(main, summary, int(b.Tokens[summary.From].Depth)) {
			next = summary.To
			spared += summary.To - summary.From
		}
	}
	if spared > len(b.Tokens)/2 {
		t.misses.Store(0)
	} else if t.misses.Load() < maxMisses {
		t.misses.Add(1)
	}
	return main.Walk(next, len(b.Tokens))
}

// use reports whether the main engine is done with the tokens of a summary, which come next and are
// children of the level at a depth.
func (t *Team) use(main *engine.Engine, summary siblingSummary, depth int) bool {
	if main.NeedsEveryToken() {
		return false
	}
	state, entered := main.Level(depth)
	if !entered {
		return true
	}
	if summary.rowName == stream.Unnamed {
		return main.Apply(summary.Summary)
	}
	// Storing only a change leaves the helpers their copy of the cache line.
	if guess := &t.guesses[summary.rowName]; guess.Load() != uint32(state) {
		guess.Store(uint32(state))
	}
	return true
}
