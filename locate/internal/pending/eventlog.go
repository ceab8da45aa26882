package pending

import (
	"github.com/pfgrep/pfgrep/locate/internal/events"
	"github.com/pfgrep/pfgrep/stream"
)

// An eventLog is a log with the offsets of the source, whose spool has events in place of bytes.
//
// Where a stretch begins in that spool cannot be told from its offset. So the log is written only up to
// the start of each stretch in turn, and the rest at the end of the batch.
type eventLog struct {
	byteLog
	batch    *stream.Batch
	wantedTo int64 // how far the stretches that are held so far reach
	reader   events.Reader
	entries  []byte
}

func (l *eventLog) beginBatch(b *stream.Batch) {
	l.batch = b
	l.window.Bytes = b.Data
}

func (l *eventLog) span(from, to int64) events.Span {
	return events.Span{Batch: l.batch, From: uint32(from - l.base), To: uint32(to - l.base)}
}

// holdUpTo continues the spool with the batch's events before an offset.
func (l *eventLog) holdUpTo(to int64) error {
	if to <= l.heldTo {
		return nil
	}
	span := l.span(l.heldTo, to)
	l.heldTo = to
	l.entries = l.reader.AppendLog(l.entries[:0], &span)
	return l.spool.Append(l.entries)
}

// hold is [stretch.hold] for a stretch of this log.
func (l *eventLog) hold(s *stretch) error {
	err := l.holdUpTo(min(s.from, l.wantedTo))
	l.heldTo = max(l.heldTo, s.from)
	s.held = l.spool.End()
	s.startHolding()
	l.wantedTo = max(l.wantedTo, s.from+s.size())
	return err
}

// take is [stretch.take] for a stretch of this log. It cuts no event, and so may pass the limit.
func (l *eventLog) take(s *stretch, buffer *[]byte, limit int64) (span events.Span, err error) {
	to := s.from + s.size()
	if s.from == to {
		return span, nil
	}
	if s.from >= l.base {
		span = l.span(s.from, to)
		s.from = to
		return span, nil
	}

	// Events take about as much room as their source, so a short match needs only a short read.
	to = min(to, l.base)
	position := s.held + s.taken
	size := min(2*(to-s.from), limit) + events.HeaderSize
	size = min(size, l.spool.End()-position)
	*buffer, err = l.spool.Read((*buffer)[:0], position, int(size))
	if err != nil {
		return span, err
	}
	if first := events.EntrySize(*buffer); first > len(*buffer) {
		*buffer, err = l.spool.Read((*buffer)[:0], position, first)
		if err != nil {
			return span, err
		}
	}
	span.Log, s.from = events.WholeEntries(*buffer, s.from, to)
	s.taken += int64(len(span.Log))
	return span, nil
}
