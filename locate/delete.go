package locate

import (
	"cmp"
	"context"
	"errors"
	"io"

	"github.com/pfgrep/pfgrep/locate/internal/edit"
	"github.com/pfgrep/pfgrep/locate/internal/tee"
	"github.com/pfgrep/pfgrep/stream"
)

// Delete copies r to w, decompressed and in its own encoding, less the matches. It returns
// the number of those that are in no other. After o.Limit of them it copies the rest.
//
// A cut never joins its two sides into markup or a reference: the character that would begin one is
// escaped. An attribute takes its repetitions in the tag along.
//
// It fails for a match that has no bytes of its own, as it comes from an entity or a default,
// and if it has taken out the only root element.
func (p *Pattern) Delete(ctx context.Context, w io.Writer, r io.Reader, o Options) (deleted int64, err error) {
	switch {
	case p.columns != nil:
		return 0, errors.New("tuples cannot be deleted")
	case p.IsValue():
		return 0, errIsValue
	case o.Format == BrowserTree:
		return 0, errors.New("the browser's tree has no bytes to delete")
	}
	p, in, err := p.open(r, &o)
	if err != nil {
		return 0, err
	}

	d := &deletion{}
	d.search = p.begin(ctx, job{o.forReading(), func(r *run) sink {
		d.run = r
		d.deleter = edit.NewDeleter(r.queue, edit.Options{
			Scanner: r.scanner, IsHTML: o.Format == HTML, Out: w, Limit: o.Limit,
		})
		return d.deleter
	}})
	input := tee.New(d.search.intake(), d.run.newSpool())
	d.deleter.Input = input
	defer func() { err = cmp.Or(err, input.Remove(), d.end()) }()

	err = pump(ctx, in, d, o.Progress)
	return d.found(), cmp.Or(err, d.deleter.Finish(), d.deleter.CheckRoot())
}

// A deletion is a search whose input is copied behind it, as far as that is settled.
type deletion struct {
	search
	run     *run // the one that has the deleter as its sink
	deleter *edit.Deleter
}

func (d *deletion) intake() stream.Intake { return d.deleter.Input }

func (d *deletion) drain() (more bool, err error) {
	input := d.deleter.Input
	more, err = d.search.drain()
	if input.Err() != nil {
		return false, d.run.outcome(input.Err())
	}
	end := d.settled()
	if !more && err == nil {
		end = input.End()
	}
	err = cmp.Or(err, d.deleter.CopyTo(end))
	return more && err == nil, err
}
