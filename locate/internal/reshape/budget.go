package reshape

import (
	"cmp"
	"context"
	"fmt"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/locate"
	"github.com/pfgrep/pfgrep/stream"
)

// stepsPerPoll is how many steps pass between two looks at the context. A step is a small amount of
// work, so a run still stops promptly, and the look costs next to nothing.
const stepsPerPoll = 1 << 12

// A Budget limits the memory, the depth and the time of a program's work on one tree.
// Its methods give up by [constraint.Fail] when a limit is passed or the context has ended.
type Budget struct {
	ctx       context.Context
	maxMemory int64
	maxDepth  int
	warn      func(*locate.SyntaxError) // may be nil

	place stream.Place // where the tree begins in the input, for errors and warnings
	spent int64        // the bytes counted for this tree
	steps uint32
}

// NewBudget returns a budget with the limits in the options, or their defaults.
func NewBudget(ctx context.Context, o locate.Options) *Budget {
	return &Budget{
		ctx:       ctx,
		maxMemory: cmp.Or(o.MaxMemory, locate.DefaultMaxMemory),
		maxDepth:  cmp.Or(o.MaxDepth, stream.DefaultMaxDepth),
		warn:      o.Warn,
	}
}

// beginTree makes the whole budget available to the tree that begins at a place.
func (b *Budget) beginTree(place stream.Place) {
	b.place = place
	b.spent = 0
}

// Spend counts bytes of memory. A negative number gives them back.
func (b *Budget) Spend(bytes int) {
	b.spent += int64(bytes)
	if b.spent > b.maxMemory {
		b.failForMemory()
	}
}

func (b *Budget) failForMemory() {
	const advice = "--each (Options.Each) runs it on one record at a time"
	cause := fmt.Sprintf("the program needs more than %d bytes of memory; %s", b.maxMemory, advice)
	constraint.Fail(&locate.LimitError{Place: b.place, Cause: cause, Flag: "--max-memory", Option: "MaxMemory"})
}

// Step counts a small amount of work. Every loop that may run long calls it, so that the context can stop it.
func (b *Budget) Step() {
	b.steps++
	if b.steps%stepsPerPoll == 0 && b.ctx.Err() != nil {
		constraint.Fail(b.ctx.Err())
	}
}

// Nest is [Budget.Step] for recursive work. It takes the depth of the recursion or of the result.
func (b *Budget) Nest(depth int) {
	b.Step()
	if depth > b.maxDepth {
		cause := fmt.Sprintf("the result nests more than %d deep", b.maxDepth)
		constraint.Fail(&locate.LimitError{Place: b.place, Cause: cause, Flag: "--max-depth", Option: "MaxDepth"})
	}
}

// Warn passes a warning about the tree to [locate.Options.Warn].
func (b *Budget) Warn(format string, args ...any) {
	if b.warn != nil {
		b.warn(&locate.SyntaxError{Place: b.place, Message: fmt.Sprintf(format, args...)})
	}
}
