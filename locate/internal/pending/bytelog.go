package pending

import (
	"slices"

	"github.com/pfgrep/pfgrep/locate/internal/engine"
	"github.com/pfgrep/pfgrep/locate/internal/spool"
	"github.com/pfgrep/pfgrep/stream"
)

// A byteLog is a stream of bytes of which candidates need stretches: the input itself, or decoded text.
//
//	offsets:  0 ........ heldTo ........ base ............ end()
//	          [ in the spool, if needed ] [ in the window ]
//
// The window is the part that belongs to the current batch. At the end of the batch, what waiting
// candidates need of it is copied to the spool, once even where they nest. The spool lacks what nobody
// needs, so a stretch notes where it begins there.
type byteLog struct {
	// window counts the open stretches as its readers.
	window *engine.Recording
	base   int64
	// isLent says that the window's memory is the batch's or the rewriter's, and not the log's to use again.
	isLent bool

	spool    spool.Spool
	heldTo   int64 // the offset of the byte that would continue the spool
	holders  int   // the open stretches that have bytes in the spool
	closedAt int64 // where the latest of those ended
}

// A stretch is the part of a log that a candidate has and has not yet delivered. It is unused if log is nil.
type stretch struct {
	log      *byteLog
	from, to int64
	held     int64 // where the whole of it begins in the spool, if it has outlasted a batch
	taken    int64 // how much of the spool it has used up from there
	open     bool  // to is not known yet
	holding  bool  // it counts among the log's holders
}

func (l *byteLog) end() int64 { return l.base + int64(len(l.window.Bytes)) }

// neededTo returns how far the stretches from earlier batches reach.
func (l *byteLog) neededTo() int64 {
	if l.holders > 0 {
		return l.end()
	}
	return l.closedAt
}

// holdUpTo continues the spool with the window's bytes before an offset.
func (l *byteLog) holdUpTo(to int64) error {
	if to <= l.heldTo {
		return nil
	}
	from := l.heldTo
	l.heldTo = to
	return l.spool.Append(l.window.Bytes[from-l.base : to-l.base])
}

// nextWindow moves past the window.
func (l *byteLog) nextWindow() {
	l.base = l.end()
	l.window.Bytes = l.window.Bytes[:0]
	if l.isLent {
		l.window.Bytes = nil
	}
}

// reset empties the log and removes its file.
func (l *byteLog) reset() error {
	l.nextWindow()
	l.window.Readers = 0
	err := l.spool.Close()
	*l = byteLog{window: l.window, isLent: l.isLent, spool: l.spool}
	return err
}

func (s *stretch) begin(log *byteLog, from int64) {
	log.window.Readers++
	s.log = log
	s.from = from
	s.open = true
}

func (s *stretch) close(to int64) {
	if s.holding {
		s.log.closedAt = to
	}
	s.abandon()
	s.to = to
}

// abandon stops the growth of s.
func (s *stretch) abandon() {
	if s.open {
		s.open = false
		s.log.window.Readers--
		s.stopHolding()
	}
}

// startHolding has the coming batches copied to the spool for as long as s is open.
func (s *stretch) startHolding() {
	if s.open {
		s.holding = true
		s.log.holders++
	}
}

func (s *stretch) stopHolding() {
	if s.holding {
		s.holding = false
		s.log.holders--
	}
}

// size returns the number of bytes that s has so far.
func (s *stretch) size() int64 {
	if s.open {
		return s.log.end() - s.from
	}
	return s.to - s.from
}

// hold copies a stretch that begins in the window to the spool, unless an earlier one has had its bytes.
// The calls for one log come in document order, and after [logs.carryOver] for the same batch.
func (s *stretch) hold() error {
	log := s.log
	if log == nil {
		return nil
	}
	log.heldTo = max(log.heldTo, s.from)
	// The spool ends with the byte before heldTo. If an outer stretch has taken that to 50 and this one begins
	// at 20, then its first 30 bytes are the last 30 of the spool.
	s.held = log.spool.End() - (log.heldTo - s.from)
	s.startHolding()
	return log.holdUpTo(s.from + s.size())
}

// discardEarlier gives up what the spool has before s.
func (s *stretch) discardEarlier() {
	if s.log != nil {
		s.log.spool.Discard(s.held)
	}
}

// take removes the first bytes from s, at most limit, and does not cut a character. The result lies in
// the window or in *buffer.
func (s *stretch) take(buffer *[]byte, limit int64) (piece []byte, err error) {
	log, size := s.log, s.size()
	if size == 0 {
		return nil, nil
	}
	to := s.from + min(size, limit)
	if s.from >= log.base {
		piece = log.window.Bytes[s.from-log.base : to-log.base]
	} else {
		inSpool := min(to, log.base) - s.from
		piece = slices.Grow((*buffer)[:0], int(to-s.from)) // All at once, as it may be much of the budget.
		piece, err = log.spool.Read(piece, s.held+s.taken, int(inSpool))
		if err != nil {
			return nil, err
		}
		piece = append(piece, log.window.Bytes[:max(to-log.base, 0)]...)
		*buffer = piece
	}
	if size > limit {
		piece = piece[:stream.WholeRunes(piece)]
	}
	s.from += int64(len(piece))
	s.taken += int64(len(piece))
	return slices.Clip(piece), nil
}
