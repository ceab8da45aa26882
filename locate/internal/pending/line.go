package pending

import (
	"errors"

	"github.com/pfgrep/pfgrep/pfa"
)

// A line has the candidates in document order, in three sections:
//
//	loaded             pages              waiting[front:firstFresh]  waiting[firstFresh:]
//	back from a page   in a file, by age  from earlier batches       from this batch
//
// The first two are empty unless more has had to wait than fits in memory.
type line struct {
	loaded []*Candidate
	pages  pages

	waiting    []*Candidate
	front      int // those before this index have left
	firstFresh int
	weight     int // roughly the bytes that the retained candidates in waiting take

	parking []parkingLevel // by depth
	values  valueStore
	pool
}

// reset empties the line and removes its files.
func (l *line) reset() error {
	err := errors.Join(l.pages.spool.Close(), l.values.reset())
	empty := pages{spool: l.pages.spool, buffer: l.pages.buffer}
	*l = line{pages: empty, waiting: l.waiting[:0], values: l.values, pool: l.pool}
	return err
}

// recharge brings the line's weight up to date after c has changed, if c is a retained candidate in waiting.
func (l *line) recharge(c *Candidate) {
	if c.stage == retained && c.is(inLine) && !c.is(inPage) {
		l.weight += c.weight() - c.charged
		c.charged = c.weight()
	}
}

// drop takes a candidate out of the line for good.
func (l *line) drop(c *Candidate) {
	if c.need&Fields != 0 {
		l.values.forget(c)
	}
	l.unrefer(c, inLine)
}

// add appends a new candidate.
func (l *line) add() *Candidate {
	c := l.get()
	l.waiting = append(l.waiting, c)
	return c
}

// head returns the first candidate, or nil. One that comes back from a page has its content in logs.
func (l *line) head(content *logs) (*Candidate, error) {
	for len(l.loaded) == 0 && len(l.pages.list) > 0 {
		if err := l.loadFirstPage(content); err != nil {
			return nil, err
		}
	}
	switch {
	case len(l.loaded) > 0:
		return l.loaded[0], nil
	case l.front < len(l.waiting):
		return l.waiting[l.front], nil
	}
	l.pages.spool.Discard(l.pages.spool.End())
	return nil, nil
}

// pop removes c, which is the head, and gives up the content that comes before its own.
func (l *line) pop(c *Candidate) {
	if len(l.loaded) > 0 {
		l.loaded = l.loaded[1:]
	} else {
		l.front++
		l.weight -= c.charged
	}
	if c.stage >= retained {
		c.source.discardEarlier()
		c.text.discardEarlier()
	}
	if c.IsUnfilled() { // It is inside another match, so its fields need not be worked out.
		c.verdict = pfa.Fails
	}
	l.drop(c)
}

// retainFresh drops the rejected candidates of this batch, and calls retain for the others in order.
func (l *line) retainFresh(retain func(*Candidate) error) error {
	kept := max(l.front, l.firstFresh)
	for _, c := range l.waiting[kept:] {
		if c.IsRejected() {
			l.drop(c)
			continue
		}
		if err := retain(c); err != nil {
			return err
		}
		l.recharge(c)
		l.waiting[kept] = c
		kept++
	}
	l.waiting = l.waiting[:kept]
	// Moving the candidates down only once half have left takes constant time for each.
	if 2*l.front >= kept {
		l.waiting = append(l.waiting[:0], l.waiting[l.front:]...)
		l.front = 0
	}
	l.firstFresh = len(l.waiting)
	return nil
}
