package locate

import (
	"context"
	"io"

	"github.com/pfgrep/pfgrep/locate/internal/outline"
	"github.com/pfgrep/pfgrep/stream"
)

// An Outline is the tree of the distinct paths to elements and attributes in some
// inputs, with a count and a sample value for each. The zero value has seen no input.
// It belongs to one goroutine.
//
// Its memory is bounded: past 20,000 paths or 200 levels, further ones are only counted.
type Outline struct {
	scanner *stream.Scanner
	tree    outline.Tree
}

// Add takes in what r has, up to any error. It reads as [Pattern.Run] does, and ignores
// the options that are about matches.
func (o *Outline) Add(ctx context.Context, r io.Reader, options Options) error {
	if o.scanner == nil {
		o.scanner = stream.NewScanner(stream.Kernel{})
	}
	in, err := open(r, &options)
	if err != nil {
		return err
	}
	o.scanner.Reset(options.forScanner())
	o.tree.Begin()
	return pump(ctx, in, outlining{scanner: o.scanner, tree: &o.tree, jobs: options.Jobs}, options.Progress)
}

// String gives a line for each path: its count, its last step indented by its depth,
// and its sample in quotes.
func (o *Outline) String() string { return o.tree.String() }

// outlining is the [reading] that gives each batch to an outline. It has no pattern, and so no engine.
type outlining struct {
	scanner *stream.Scanner
	tree    *outline.Tree
	jobs    int
}

func (o outlining) intake() stream.Intake { return o.scanner }

func (o outlining) newFeeder() *stream.Feeder {
	return &stream.Feeder{Scanner: o.scanner, Jobs: o.jobs}
}

func (o outlining) found() int64 { return 0 }

func (o outlining) drain() (more bool, err error) {
	for {
		batch, err := o.scanner.Next()
		switch {
		case batch != nil:
			o.tree.Take(batch)
		case isEnd(err):
			return false, nil
		default:
			return err == nil, err
		}
	}
}
