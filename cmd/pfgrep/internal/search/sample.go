package search

import (
	"errors"
	"io"
	"slices"
	"sync/atomic"

	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/output"
	"github.com/pfgrep/pfgrep/locate"
)

const (
	// sampleSize holds hundreds of records, and takes microseconds to copy. The library reads this much in order
	// even with several jobs, so the sample does not depend on their number.
	sampleSize = 256 << 10
	// leastHeadSize is the room that even an empty document takes, which keeps a sample to 64 documents.
	leastHeadSize = 4 << 10
)

// A Sample is the start of all that a search has read, on which a hint can be tried before it is given.
type Sample struct {
	Heads []Head // in the order of the documents
	used  int
}

// A Head is the start of a document.
type Head struct {
	Data    []byte
	IsWhole bool // the document has no more
	Format  locate.Format
}

// IsWhole reports whether the search has read nothing that s lacks.
func (s *Sample) IsWhole() bool {
	return s.room() > 0 && !slices.ContainsFunc(s.Heads, func(h Head) bool { return !h.IsWhole })
}

func (s *Sample) room() int { return max(sampleSize-s.used, 0) }

// add keeps as much of a head as there is room for.
func (s *Sample) add(h Head) {
	room := s.room()
	if room == 0 {
		return
	}
	if len(h.Data) >= room {
		h.Data = h.Data[:room]
		h.IsWhole = false
	}
	s.Heads = append(s.Heads, h)
	s.used += max(len(h.Data), leastHeadSize)
}

// A headRecorder passes a document on, and copies its start.
type headRecorder struct {
	content io.Reader
	size    int // of the longest head
	head    Head
}

func (r *headRecorder) Read(p []byte) (int, error) {
	n, err := r.content.Read(p)
	if room := r.size - len(r.head.Data); room > 0 {
		r.head.Data = append(r.head.Data, p[:min(n, room)]...)
		r.head.IsWhole = errors.Is(err, io.EOF) && n < room
	}
	return n, err
}

// Unwrap lets package stream find the file below, in order to read ahead in it.
func (r *headRecorder) Unwrap() io.Reader { return r.content }

// filledFields tells for each field whether some record has had a value in it. All searchers share one.
type filledFields struct {
	flags    []atomic.Bool
	isFilled func(locate.Value) bool
}

// newFilledFields takes a pattern that gives a value for one field, in which a zero is nothing too.
func newFilledFields(r *output.Request) filledFields {
	if r.Pattern != nil && r.Pattern.IsValue() {
		isFilled := func(v locate.Value) bool { return HasText(v) && v.String() != "0" }
		return filledFields{make([]atomic.Bool, 1), isFilled}
	}
	return filledFields{make([]atomic.Bool, len(r.Fields)), HasText}
}

// newObserver returns the function that one searcher calls with each record. That only looks at the fields which
// it has not seen a value of, and so mostly at none.
func (f filledFields) newObserver() func([]locate.Value) {
	unseen := f.empty()
	return func(record []locate.Value) {
		//nolint:modernize // An iterator here would allocate for each record.
		for i := len(unseen) - 1; i >= 0; i-- {
			if field := unseen[i]; f.isFilled(record[field]) {
				f.flags[field].Store(true)
				unseen = slices.Delete(unseen, i, i+1)
			}
		}
	}
}

// empty returns the indexes of the fields that have had no value.
func (f filledFields) empty() (indexes []int) {
	for i := range f.flags {
		if !f.flags[i].Load() {
			indexes = append(indexes, i)
		}
	}
	return indexes
}

// HasText reports whether the value of a field is not empty.
func HasText(v locate.Value) bool {
	return slices.ContainsFunc(v.Texts, func(text []byte) bool { return len(text) > 0 })
}
