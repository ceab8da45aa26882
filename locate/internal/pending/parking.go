package pending

// A candidate is parked when its node has ended and a field of it waits for the end of an ancestor. That may
// be the fate of every record in a document, so the queue takes such candidates back, and can put them in pages.

// A Task is how far the fields of a candidate are. It is for whoever fills them, and a page stores it.
type Task struct {
	Node int32 // the candidate's index in a held tree
	Done int32 // the number of fields that have their value
}

// NoWait is what an [Attempt] returns when it is done with a candidate.
const NoWait = -1

// An Attempt goes on with the fields of a parked candidate. It returns the depth of a further ancestor to wait
// for, or else [NoWait].
type Attempt func(*Candidate) (awaits int, err error)

// A parkingLevel has the candidates that wait for the end of one open node, in the order in which to resume them.
// That is roughly document order, so that each can be delivered before the next gets its values.
type parkingLevel struct {
	early  []*Candidate // those in memory that belong to a page: it points to them, or they were read from it
	pages  []*page      // those that have some in their file
	recent []*Candidate // those that are in the line's waiting
}

// Park takes back a candidate from [Queue.TakeUnfilled], until [Queue.Resume] is called for a depth.
func (q *Queue) Park(c *Candidate, awaits int) {
	c.referrers = c.referrers&^inFields | inParking
	c.awaits = int32(awaits)
	q.line.park(c)
	q.line.recharge(c)
}

func (l *line) level(depth int32) *parkingLevel {
	for int(depth) >= len(l.parking) {
		l.parking = append(l.parking, parkingLevel{})
	}
	return &l.parking[depth]
}

// park lists a candidate that is in memory and is marked as parked. One that belongs to a page is earlier in the
// line than those in waiting.
func (l *line) park(c *Candidate) {
	level := l.level(c.awaits)
	if c.stage == reloaded || c.is(inPage) {
		level.early = append(level.early, c)
	} else {
		level.recent = append(level.recent, c)
	}
}

// parkPage notes that the file of a page has a candidate that waits for a depth.
func (l *line) parkPage(p *page, depth int32) {
	level := l.level(depth)
	if n := len(level.pages); n == 0 || level.pages[n-1] != p {
		level.pages = append(level.pages, p)
	}
}

// unlistRecent follows a spill, after which no parked candidate is in waiting any more.
func (l *line) unlistRecent() {
	for i := range l.parking {
		level := &l.parking[i]
		for _, c := range level.recent {
			if c.is(inPage) {
				level.early = append(level.early, c)
			} else {
				l.unrefer(c, inParking)
			}
		}
		level.recent = level.recent[:0]
	}
}

// Resume calls attempt for each candidate that is parked for the node at a depth, which has ended. It delivers
// matches in between if their values pile up.
func (q *Queue) Resume(depth int, attempt Attempt) (err error) {
	// Candidates only move outwards from here, so the list of levels does not grow.
	level := q.line.level(int32(depth))
	recent := level.recent
	level.recent = level.recent[:0]
	for err == nil {
		switch {
		case len(level.early) > 0:
			c := level.early[0]
			level.early[0] = nil
			level.early = level.early[1:]
			err = q.resume(c, attempt)
		case len(level.pages) > 0:
			err = q.resumeFirstPage(level, attempt)
		case len(recent) > 0:
			err = q.resume(recent[0], attempt)
			recent = recent[1:]
		default:
			return nil
		}
	}
	return err
}

func (q *Queue) resume(c *Candidate, attempt Attempt) error {
	c.referrers = c.referrers&^inParking | inFields
	awaits, err := attempt(c)
	if err != nil {
		return err
	}
	if awaits == NoWait {
		q.Filled(c)
	} else {
		q.Park(c, awaits)
	}
	if q.IsCrowded() {
		return q.Release()
	}
	return nil
}

// resumeFirstPage deals with the first of a level's pages, unless delivering brings parked candidates back to
// memory first. That is the usual way, and spares writing the page again.
func (q *Queue) resumeFirstPage(level *parkingLevel, attempt Attempt) error {
	if err := q.Release(); err != nil || len(level.early) > 0 {
		return err
	}
	p := level.pages[0]
	level.pages = level.pages[1:]
	if p.isLoaded {
		return nil
	}
	return q.line.rewritePage(p, &q.logs, func(c *Candidate) error {
		if !c.is(inParking) || q.line.level(c.awaits) != level {
			return nil
		}
		awaits, err := attempt(c)
		if awaits == NoWait {
			c.referrers &^= inParking
		} else {
			c.awaits = int32(awaits)
			q.line.parkPage(p, c.awaits)
		}
		return err
	})
}
