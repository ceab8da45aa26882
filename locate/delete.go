package locate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
)

// Delete copies r to w, decompressed and in its own encoding, less the matches. It returns
// the number of those that are in no other. After o.Limit of them it copies the rest.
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
	d := &deleter{out: w, limit: o.Limit, buffer: make([]byte, 64<<10)}
	o = o.forReading()
	o.Outermost = true
	d.run = p.begin(ctx, job{Options: o, handler: d.match, deletes: true})
	d.Intake, d.lag = d.run.intake(), d.run.newSpool()
	defer func() { err = cmp.Or(d.run.explainLimit(err), d.lag.Close(), d.run.end()) }()
	err = pump(ctx, in, d.run.feeder(), d, o.Progress, func() (int64, bool, error) {
		more, err := d.run.drain()
		end := d.run.settled
		if err = cmp.Or(d.err, err); !more && err == nil {
			end = d.lag.End()
		}
		if d.err == nil {
			err = cmp.Or(err, d.copyTo(end))
		}
		return d.deleted, more && err == nil, err
	})
	if err == nil && d.run.roots == 1 && d.rootGone {
		err = errors.New("the root element matches, which leaves no document")
	}
	return d.deleted, err
}

type deleter struct {
	tee
	run            *run
	out            io.Writer
	buffer         []byte
	limit, deleted int64
	rootGone       bool

	brackets int  // the number of ] at the end of the output
	atCut    bool // only those have been written since the last match
}

func (d *deleter) match(m *Match) error {
	last := d.run.queue.last
	switch {
	case d.limit > 0 && d.deleted == d.limit || m.Start == m.End && d.run.Format == HTML:
		return nil
	case m.Start < d.taken:
		return &SyntaxError{Place: d.run.scanner.Place(d.run.queue.source.base), Message: fmt.Sprintf("the match at byte %d comes later in the tree than in the input, and has been copied", m.Start)}
	case last.borrowed || m.Start == m.End:
		return &SyntaxError{Place: d.run.scanner.Place(d.run.queue.source.base), Message: fmt.Sprintf("the match at byte %d comes from an entity or a default in the DTD, and has no bytes to delete", m.Start)}
	}
	err := d.copyTo(m.Start)
	d.skipTo(m.End)
	d.deleted, d.atCut, d.rootGone = d.deleted+1, d.run.Format != HTML, d.rootGone || m.Kind == DocumentNode || m.Kind == ElementNode && last.isRoot
	return err
}

func (d *deleter) copyTo(end int64) error {
	for d.taken < end {
		piece, err := d.take(d.buffer, end)
		if err == nil {
			_, err = d.out.Write(d.withoutSectionEnd(piece))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// withoutSectionEnd escapes a > that a cut has brought after ]], as XML forbids that.
// It takes zeros for parts of wide characters.
func (d *deleter) withoutSectionEnd(piece []byte) []byte {
	for i, brackets := 0, d.brackets; i < len(piece) && d.atCut; i++ {
		switch c := piece[i]; {
		case c == '>' && brackets >= 2:
			gap := strings.Repeat("\x00", d.run.scanner.UnitSize()-1)
			piece, d.atCut = []byte(string(piece[:i])+strings.Join(strings.Split("&gt;", ""), gap)+string(piece[i+1:])), false
		case c == ']':
			brackets++
		case c != 0:
			d.atCut = false
		}
	}
	brackets := 0
	for i := len(piece) - 1; i >= 0 && brackets < 2; i-- {
		if piece[i] == ']' {
			brackets++
		} else if piece[i] != 0 {
			d.brackets = 0
			break
		}
	}
	d.brackets += brackets
	return piece
}
