package locate

import (
	"slices"

	"github.com/pfgrep/pfgrep/locate/internal/spool"
	"github.com/pfgrep/pfgrep/stream"
)

// A tape is a stream of bytes of which candidates need stretches: the input
// itself, or decoded text. The part that belongs to the current batch is at hand
// in window. At the end of the batch, what waiting candidates need of it is
// copied to a spool, once even where they nest.
type tape struct {
	window  []byte
	base    int64 // the offset of window
	writers int   // open candidates that need what comes next

	spool    spool.Spool
	heldTo   int64 // the offset of the byte that would continue the spool
	holders  int   // open candidates with bytes in the spool
	closedAt int64 // where the last of those ended
}

// A stretch is a candidate's part of a tape. It is unused if tape is nil.
type stretch struct {
	tape     *tape
	from, to int64
	held     int64 // where it begins in the spool, if it begins before the window
	taken    int64 // the bytes that were before from
	open     bool  // to is not known yet
	holding  bool  // it counts among the holders
}

func (t *tape) end() int64 { return t.base + int64(len(t.window)) }

func (t *tape) write(p []byte) { t.window = append(t.window, p...) }

func (s *stretch) begin(t *tape, from int64) {
	t.writers++
	s.tape, s.from, s.open = t, from, true
}

func (s *stretch) close(to int64) {
	if s.holding {
		s.tape.closedAt = to
	}
	s.abandon()
	s.to = to
}

// abandon stops the growth of s.
func (s *stretch) abandon() {
	if s.open {
		s.open = false
		s.tape.writers--
		s.letGo()
	}
}

func (s *stretch) letGo() {
	if s.holding {
		s.holding = false
		s.tape.holders--
	}
}

// size returns the number of bytes that s has so far.
func (s *stretch) size() int64 {
	if s.open {
		return s.tape.end() - s.from
	}
	return s.to - s.from
}

// carryOver extends the stretches held in earlier batches. It comes before hold.
func (t *tape) carryOver() error {
	if t.holders > 0 {
		return t.holdUpTo(t.end())
	}
	return t.holdUpTo(t.closedAt)
}

// hold copies a stretch that begins in the window. Calls are in document order.
func (s *stretch) hold() error {
	t := s.tape
	if t == nil {
		return nil
	}
	t.heldTo = max(t.heldTo, s.from)
	s.held = t.spool.End() - (t.heldTo - s.from)
	if s.holding = s.open; s.open {
		t.holders++
	}
	return t.holdUpTo(s.from + s.size())
}

func (t *tape) holdUpTo(to int64) error {
	if to <= t.heldTo {
		return nil
	}
	from := t.heldTo
	t.heldTo = to
	return t.spool.Append(t.window[from-t.base : to-t.base])
}

// piece takes the first bytes off s, at most limit. They lie in the window or in *buffer.
func (s *stretch) piece(buffer *[]byte, limit int64) (piece []byte, err error) {
	t, size := s.tape, s.size()
	if size == 0 {
		return nil, nil
	}
	to := s.from + min(size, limit)
	if s.from >= t.base {
		piece = t.window[s.from-t.base : to-t.base]
	} else {
		at := s.held + s.taken
		if *buffer, err = t.spool.Read((*buffer)[:0], at, int(min(to, t.base)-s.from)); err != nil {
			return nil, err
		}
		*buffer = append(*buffer, t.window[:max(to-t.base, 0)]...)
		piece = *buffer
	}
	if size > limit {
		piece = piece[:stream.WholeRunes(piece)]
	}
	s.from, s.taken = s.from+int64(len(piece)), s.taken+int64(len(piece))
	return slices.Clip(piece), nil
}

// nextWindow moves past the window; reuse says that its memory is the tape's own.
func (t *tape) nextWindow(reuse bool) {
	t.base, t.window = t.end(), t.window[:0]
	if !reuse {
		t.window = nil
	}
}

func (t *tape) reset(reuse bool) error {
	t.nextWindow(reuse)
	err := t.spool.Close()
	*t = tape{window: t.window, spool: t.spool}
	return err
}
