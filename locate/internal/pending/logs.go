package pending

import (
	"errors"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/locate/internal/engine"
	"github.com/pfgrep/pfgrep/locate/internal/spool"
	"github.com/pfgrep/pfgrep/stream"
)

// logs has a log for each form of content. One that no candidate needs stays empty.
type logs struct {
	source byteLog  // the batches themselves
	markup byteLog  // their copies that stand alone
	events eventLog // their events
	text   byteLog  // the text of the document, of elements and of text nodes
	aside  byteLog  // the text of the other kinds of node
}

func (l *logs) init(demand *engine.Demand, names *stream.Names, disk *spool.Disk, memory int) {
	l.source = byteLog{window: new(engine.Recording), isLent: true}
	l.markup = byteLog{window: new(engine.Recording), isLent: true}
	l.events.byteLog = byteLog{window: new(engine.Recording), isLent: true}
	l.events.reader.Names = names
	l.text = byteLog{window: &demand.Text}
	l.aside = byteLog{window: &demand.AsideText}
	for _, log := range l.all() {
		log.spool = spool.Spool{Budget: memory, Disk: disk}
	}
}

func (l *logs) all() [5]*byteLog {
	return [...]*byteLog{&l.source, &l.markup, &l.events.byteLog, &l.text, &l.aside}
}

func (l *logs) forSource(need Need) *byteLog {
	switch {
	case need&Events != 0:
		return &l.events.byteLog
	case need&Standalone != 0:
		return &l.markup
	}
	return &l.source
}

func (l *logs) forText(kind constraint.Kind) *byteLog {
	if kind&(constraint.Element|constraint.Text|constraint.Document) != 0 {
		return &l.text
	}
	return &l.aside
}

// holdsSource reports whether a candidate from an earlier batch needs all the source of this one.
func (l *logs) holdsSource() bool { return l.source.holders+l.markup.holders+l.events.holders > 0 }

// carryOver extends the stretches of earlier batches by their parts in this one.
func (l *logs) carryOver() error {
	l.events.wantedTo = l.events.neededTo()
	for _, log := range [...]*byteLog{&l.source, &l.markup, &l.text, &l.aside} {
		if err := log.holdUpTo(log.neededTo()); err != nil {
			return err
		}
	}
	return nil
}

// endBatch comes after all stretches are held.
func (l *logs) endBatch() error {
	err := l.events.holdUpTo(l.events.wantedTo)
	for _, log := range l.all() {
		log.nextWindow()
	}
	return err
}

// discardAll is for when no candidate waits.
func (l *logs) discardAll() {
	for _, log := range l.all() {
		log.spool.Discard(log.spool.End())
	}
}

func (l *logs) reset() (err error) {
	for _, log := range l.all() {
		err = errors.Join(err, log.reset())
	}
	l.events.batch = nil
	return err
}
