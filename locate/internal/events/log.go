package events

import (
	"encoding/binary"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/locate/internal/packed"
	"github.com/pfgrep/pfgrep/stream"
)

// A log has an entry for each event, also for one without a kind, so that the entries of a span cover
// all its bytes. An entry is a packed string, in which the offset of the event's end comes first.

// AppendLog appends the entries for a range of a batch.
func (r *Reader) AppendLog(log []byte, span *Span) []byte {
	// Nothing fails here, as the function that takes the events never does.
	_ = r.Each(span, func(e *Event) error {
		entry := packed.AppendNumber(r.entry[:0], e.end)
		entry = packed.AppendNumber(entry, int64(e.Kind))
		entry = packed.AppendBool(entry, e.Begins)
		entry = packed.AppendBool(entry, e.Ends)
		entry = packed.AppendNumber(entry, int64(e.id))
		if e.id == stream.Unlisted {
			entry = packed.AppendString(entry, e.Name)
		}
		entry = append(entry, e.Data...)
		log = packed.AppendString(log, entry)
		r.entry = entry
		return nil
	})
	return log
}

func (r *Reader) eachInLog(log []byte, visit func(*Event) error) error {
	for entries := (packed.Reader{Data: log}); entries.More(); {
		entry := packed.Reader{Data: entries.Bytes()}
		e := &r.event
		e.end = entry.Number()
		e.Kind = constraint.Kind(entry.Number())
		e.Begins = entry.Bool()
		e.Ends = entry.Bool()
		e.id = stream.NameID(entry.Number())
		if e.id == stream.Unlisted {
			e.Name = string(entry.Bytes())
		} else {
			e.Name = r.Names.String(e.id)
		}
		e.Data = entry.Data[entry.At:]
		if err := visit(e); err != nil {
			return err
		}
	}
	return nil
}

// HeaderSize is enough bytes of a log for [EntrySize].
const HeaderSize = binary.MaxVarintLen64

// EntrySize returns the number of bytes that the first entry takes, from the beginning of a log.
func EntrySize(log []byte) int {
	length, size := binary.Uvarint(log)
	return size + int(length)
}

// WholeEntries takes a part of a log whose first entry begins at the offset from, and that may be cut off
// anywhere. It returns the entries that are whole and begin before the offset until, and where they end.
func WholeEntries(log []byte, from, until int64) (whole []byte, end int64) {
	size := 0
	for end = from; end < until; {
		length, header := binary.Uvarint(log[size:])
		if header <= 0 || int(length) > len(log)-size-header {
			break
		}
		entry := packed.Reader{Data: log[size+header:]}
		end = entry.Number()
		size += header + int(length)
	}
	return log[:size], end
}
