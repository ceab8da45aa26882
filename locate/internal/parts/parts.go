// Package parts spreads the engine's work on one input over several goroutines.
//
// A [stream.Feeder] has helpers scan blocks of the input ahead of their turn. Here each helper also runs
// an engine over the whole siblings in its block, from a guess at the state of their level, and attaches
// summaries of them. The main engine takes a summary in place of the tokens where the guess was right, and
// walks the tokens where it was not. So a guess changes speed, and never an answer.
package parts

import (
	"slices"
	"sync/atomic"

	"github.com/pfgrep/pfgrep/locate/internal/engine"
	"github.com/pfgrep/pfgrep/pfa"
	"github.com/pfgrep/pfgrep/stream"
)

// A Team is what the main engine shares with its helpers. It serves any number of inputs, one at a time.
type Team struct {
	// Goal may only be set between inputs, when the helpers are idle.
	Goal

	program engine.Program
	// guesses has the state in which the main engine last began a row of siblings, by the first name in the row.
	guesses [stream.MaxNames]atomic.Uint32
	// misses counts the latest blocks in a row in which summaries stood for less than half of the tokens.
	misses atomic.Int32
}

// A Goal tells the helpers what is of use for the current input.
type Goal struct {
	// Counts says that only the number of matches is wanted, so that a summary may cover matches.
	Counts bool
	// ChecksEncoding says that the source of the matches will be checked for being UTF-8.
	ChecksEncoding bool
}

// NewTeam returns a team for a program that can summarize.
func NewTeam(program engine.Program) *Team { return &Team{program: program} }

// Begin prepares for the next input.
func (t *Team) Begin(goal Goal) {
	t.Goal = goal
	t.misses.Store(0)
}

// A siblingSummary is an entry in the note that a helper attaches to a block.
type siblingSummary struct {
	engine.Summary
	// rowName is set for an empty summary at the start of each row. It asks the main engine to store its
	// true state as the guess for that name.
	rowName stream.NameID
}

const (
	// After missesToPause blocks in a row whose summaries were of little use, helpers stop making them, as
	// their time is better spent on scanning. Fewer would give up while the guesses are still being learnt.
	missesToPause = 8
	// While they pause, they try one block in every retryPeriod, since the input may change its nature.
	retryPeriod = 16
	// maxMisses only keeps the count from overflowing.
	maxMisses = 1 << 10

	// These are the least numbers of tokens that one attempt covers. In a search, one match spoils the
	// whole attempt, so it is short. In a count, little can spoil it, so it is long.
	searchStride, countStride = 64, 2048
)

// A helper summarizes the blocks that one goroutine scans.
type helper struct {
	team   *Team
	engine *engine.Engine
	blocks int // how many it has seen
}

// NewExaminer returns what the helper with a scanner does with each block. It is for [stream.Feeder].
func (t *Team) NewExaminer(scanner *stream.Scanner) stream.Examiner {
	h := &helper{team: t, engine: engine.New(t.program, scanner)}
	return h.examine
}

func (h *helper) examine(b *stream.Block) {
	note, _ := b.Note.(*[]siblingSummary) // That of an earlier block has memory to use again.
	if note == nil {
		note = new([]siblingSummary)
	}
	*note = (*note)[:0]
	b.Note = note

	h.blocks++
	if h.team.misses.Load() < missesToPause || h.blocks%retryPeriod == 0 {
		h.engine.BeginBatch(b.Batch)
		for _, row := range b.Rows {
			*note = h.appendRow(*note, b, row)
		}
	} else if h.team.ChecksEncoding {
		b.CheckEncoding()
	}
}

// appendRow appends the summaries of one row of siblings.
func (h *helper) appendRow(summaries []siblingSummary, b *stream.Block, row stream.Row) []siblingSummary {
	tokens := b.Batch.Tokens[:row.To]
	firstTag := slices.IndexFunc(tokens[row.From:], func(t stream.Token) bool { return t.Name != stream.Unnamed })
	if firstTag < 0 {
		return summaries
	}
	name := tokens[row.From+firstTag].Name
	depth := int(tokens[row.From].Depth)
	summaries = append(summaries, siblingSummary{engine.Summary{From: row.From, To: row.From}, name})

	state := pfa.State(h.team.guesses[name].Load())
	// A wrong guess often comes right after a sibling or two. So the first summary is of one sibling,
	// and is never extended.
	stride := 1
	for from := row.From; from < row.To && state != 0; {
		to := siblingsEnd(tokens, from+stride-1, depth)
		next, ok := h.engine.Summarize(state, depth, from, to)
		// Warnings and matches must come from the main engine, so it has to see their tokens.
		usable := !b.Warned() && ok && (next.Count == 0 || h.team.Counts)
		last := &summaries[len(summaries)-1]
		switch {
		case !usable:
		case last.To == from && last.From > row.From:
			last.To = next.To
			last.After = next.After
			last.Count += next.Count
		default:
			summaries = append(summaries, siblingSummary{Summary: next})
		}
		from, state = next.To, next.After
		stride = searchStride
		if h.team.Counts {
			stride = countStride
		}
	}
	return summaries
}

// siblingsEnd returns the index after the first element at a depth that ends at index i or later.
func siblingsEnd(tokens []stream.Token, i, depth int) int {
	for ; i < len(tokens); i++ {
		t := &tokens[i]
		if int(t.Depth) == depth && (t.Kind == stream.EndTag || t.Kind == stream.EmptyTag) {
			return i + 1
		}
	}
	return len(tokens)
}
