// Package edit copies an input with changes at its matches. All other bytes stay as they are, in their
// own encoding, unless the two sides of a cut would join into markup or a reference. The copy follows the
// search, and memory is only that for what lies between the two.
package edit

import (
	"errors"
	"fmt"
	"io"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/locate/internal/pending"
	"github.com/pfgrep/pfgrep/locate/internal/tee"
	"github.com/pfgrep/pfgrep/stream"
)

// Options say how to delete from one input.
type Options struct {
	// Scanner makes the batches of the search.
	Scanner *stream.Scanner
	IsHTML  bool
	Out     io.Writer
	// Limit, if positive, is the number of matches after which the rest of the input is copied.
	Limit int64
}

// copySize is how much is written at a time. It is the capacity of a pipe on Linux.
const copySize = 64 << 10

// A Deleter is a sink that copies the input less its outermost matches.
type Deleter struct {
	*pending.Queue
	// Input must be set before the first batch, to a tee through which the search gets the input.
	Input *tee.Tee

	options Options
	buffer  []byte
	cuts    cutGuard
	foreign foreignEnds
	deleted int64
	// These are the bounds of the latest cuts that have nothing between them.
	cutStart, cutEnd int64

	batchOffset int64 // that of the current batch, or between batches that of the next
	batchEnd    int64
	roots       int // the top-level elements so far, counted up to two
	rootDeleted bool
}

// NewDeleter returns a deleter for one input, and begins that input on a queue.
func NewDeleter(queue *pending.Queue, o Options) *Deleter {
	d := &Deleter{Queue: queue, options: o, buffer: make([]byte, copySize)}
	d.cuts.isHTML = o.IsHTML
	queue.Begin(pending.Options{Consumer: d.delete, Need: pending.Provenance, Outermost: true})
	return d
}

// Found returns the number of matches that have been deleted.
func (d *Deleter) Found() int64 { return d.deleted }

// BeginBatch comes before the engine takes a batch.
func (d *Deleter) BeginBatch(b *stream.Batch) {
	d.Queue.BeginBatch(b)
	d.batchEnd = b.Offset + int64(len(b.Data))
	if d.options.IsHTML {
		d.foreign.forget(d.Input.Taken())
		d.foreign.takeBatch(b, d.options.Scanner)
	}
	for i := 0; d.roots < 2 && i < len(b.Tokens); i++ {
		if t := &b.Tokens[i]; t.Depth == 0 && t.Name != stream.Unnamed {
			d.roots++
		}
	}
}

// EndBatch deletes the matches that the batch has settled.
func (d *Deleter) EndBatch() error {
	err := d.Queue.EndBatch()
	d.batchOffset = d.batchEnd
	return err
}

// delete is the queue's consumer.
func (d *Deleter) delete(c *pending.Candidate, _ *pending.Piece) error {
	hasNoBytes := c.Origin == c.OriginEnd
	switch {
	case d.options.Limit > 0 && d.deleted == d.options.Limit:
		return nil
	case hasNoBytes && d.options.IsHTML: // It is implied, and would be so again.
		return nil
	case c.Origin < d.Input.Taken():
		return d.refuse(c, "comes later in the tree than in the input, and has been copied")
	case c.FromEntity || hasNoBytes:
		return d.refuse(c, "comes from an entity or a default in the DTD, and has no bytes to delete")
	}
	if err := d.CopyTo(c.Origin); err != nil {
		return err
	}
	d.deleted++
	if c.Kind == constraint.Document || c.Kind == constraint.Element && c.Depth == 1 {
		d.rootDeleted = true
	}
	return d.cut(c)
}

// cut passes over the bytes of a match.
func (d *Deleter) cut(c *pending.Candidate) error {
	d.cuts.useEncoding(d.options.Scanner.Encoding())
	if c.Origin > d.cutEnd {
		d.cutStart = c.Origin
	}
	d.cutEnd = c.OriginEnd
	if tags := d.foreign.endTags(c.Origin, d.cutStart); tags != "" {
		d.cuts.addTags(tags)
	}
	isNeeded := d.cuts.beginCut(c.Kind == constraint.Attribute)
	for isNeeded && d.Input.Taken() < c.OriginEnd {
		piece, err := d.Input.Take(d.buffer, c.OriginEnd)
		if err != nil {
			return err
		}
		d.cuts.drop(piece)
	}
	d.Input.SkipTo(c.OriginEnd)
	d.cuts.endCut()
	return nil
}

func (d *Deleter) refuse(c *pending.Candidate, why string) error {
	message := fmt.Sprintf("the match at byte %d %s", c.Origin, why)
	return &stream.SyntaxError{Place: d.options.Scanner.Place(d.batchOffset), Message: message}
}

// CopyTo writes the input up to an offset, before which no match may still come.
func (d *Deleter) CopyTo(end int64) error {
	for d.Input.Taken() < end {
		piece, err := d.Input.Take(d.buffer, end)
		if err != nil {
			return err
		}
		d.cuts.useEncoding(d.options.Scanner.Encoding())
		d.cuts.keep(piece)
		if err := d.cuts.flush(d.options.Out); err != nil {
			return err
		}
	}
	return nil
}

// Finish writes the last few bytes, which CopyTo holds back for as long as a cut could follow them.
func (d *Deleter) Finish() error {
	d.cuts.end()
	return d.cuts.flush(d.options.Out)
}

// CheckRoot fails if the only root element has been deleted. It is for when the input has ended.
func (d *Deleter) CheckRoot() error {
	if d.roots == 1 && d.rootDeleted {
		return errors.New("the root element matches, which leaves no document")
	}
	return nil
}
