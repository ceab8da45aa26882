package pending

import (
	"encoding/binary"

	"github.com/pfgrep/pfgrep/locate/internal/budget"
	"github.com/pfgrep/pfgrep/locate/internal/packed"
	"github.com/pfgrep/pfgrep/locate/internal/spool"
)

// A valueStore bounds the memory for the values of fields.
//
// Values can be far larger than the input, as each of many candidates may get a copy of the same text. They
// are kept in Facts.Fields for as long as all of them together are few. Past that they are stowed: they go to
// a spool, and the candidate keeps only their places until it is delivered.
type valueStore struct {
	inMemory int // the bytes in the Fields of all candidates
	spool    spool.Spool
	// stowers counts the candidates with values in the spool. They are not stowed in document order, so the
	// spool is given up only when there is none.
	stowers int
}

// stowage is where the first values of a candidate are, which come before those in its Fields.
type stowage struct {
	places []byte // a packed position and size for each stretch of the spool
	size   int64  // of all those stretches
	counts bool   // the candidate is among the stowers
}

// AppendField adds the value of its next field to an unfilled candidate: the number of its texts, and those.
func (q *Queue) AppendField(c *Candidate, texts [][]byte) error {
	size := len(c.Fields)
	for _, text := range texts {
		size += len(text)
	}
	size += len(texts) // Most texts take one byte for their length.
	store := &q.line.values
	if store.inMemory+size > q.sizes.Waiting {
		if isStowed, err := q.makeRoom(c, texts, size); isStowed || err != nil {
			return err
		}
	}

	values := packed.AppendNumber(c.Fields, int64(len(texts)))
	for _, text := range texts {
		values = packed.AppendString(values, text)
	}
	store.inMemory += len(values) - len(c.Fields)
	c.Fields = values
	return nil
}

// makeRoom is for the few values that pass the size for waiting. It either prepares c for having size bytes of
// values in memory, or stows them with the texts of the new one.
func (q *Queue) makeRoom(c *Candidate, texts [][]byte, size int) (isStowed bool, err error) {
	if !q.budget.CouldFitValues(c.stowage.size + int64(size)) {
		return false, budget.OutOfMemory(budget.FieldValues)
	}
	// One candidate may pass the size, so that a large match that need not wait needs no file. Its earlier values
	// count twice, as they have to move.
	store := &q.line.values
	othersWait := store.inMemory-len(c.Fields) > q.sizes.Waiting
	if othersWait || !q.budget.FitsValues(int64(size+len(c.Fields))) {
		return true, store.stow(c, texts, true)
	}
	// A length takes one more byte for each factor of 128.
	if room := size + size/128 + binary.MaxVarintLen64; room > cap(c.Fields) {
		c.Fields = append(newValues(room, q.budget), c.Fields...)
	}
	return false, nil
}

// IsCrowded reports whether values will soon be stowed, so that it pays to call [Queue.Release] before the
// end of the batch.
func (q *Queue) IsCrowded() bool { return 2*q.line.values.inMemory > q.sizes.Waiting }

// stow moves the values of c to the spool, and after them one more if hasMore is set.
func (s *valueStore) stow(c *Candidate, more [][]byte, hasMore bool) error {
	position := s.spool.End()
	err := s.spool.Append(c.Fields)
	s.unload(c)
	if hasMore && err == nil {
		err = s.appendValue(more)
	}
	size := s.spool.End() - position

	stowed := &c.stowage
	stowed.places = packed.AppendNumber(stowed.places, position)
	stowed.places = packed.AppendNumber(stowed.places, size)
	stowed.size += size
	if !stowed.counts {
		stowed.counts = true
		s.stowers++
	}
	return err
}

// appendValue writes a value text by text, since it may be too large for a copy in memory.
func (s *valueStore) appendValue(texts [][]byte) error {
	var room [binary.MaxVarintLen64]byte
	if err := s.spool.Append(packed.AppendNumber(room[:0], int64(len(texts)))); err != nil {
		return err
	}
	for _, text := range texts {
		if err := s.spool.Append(packed.AppendNumber(room[:0], int64(len(text)))); err != nil {
			return err
		}
		if err := s.spool.Append(text); err != nil {
			return err
		}
	}
	return nil
}

// fetch brings the stowed values of c back into its Fields.
func (s *valueStore) fetch(c *Candidate, b *budget.Budget) (err error) {
	size := c.stowage.size + int64(len(c.Fields))
	if !b.FitsValues(size) {
		return budget.OutOfMemory(budget.FieldValues)
	}
	values := newValues(int(size), b)
	for places := (packed.Reader{Data: c.stowage.places}); places.More(); {
		position := places.Number()
		values, err = s.spool.Read(values, position, int(places.Number()))
		if err != nil {
			return err
		}
	}
	s.inMemory += len(values)
	c.Fields = append(values, c.Fields...)
	c.stowage = stowage{counts: c.stowage.counts}
	return nil
}

// unload drops the values that c has in memory, as they are in a file or are not needed.
func (s *valueStore) unload(c *Candidate) {
	s.inMemory -= len(c.Fields)
	c.Fields = c.Fields[:0]
	if cap(c.Fields) > maxSpareBytes {
		c.Fields = nil
	}
}

// newValues returns an empty slice with room for so many bytes, which may be much of the budget.
func newValues(size int, b *budget.Budget) []byte {
	budget.Reclaim(int64(size), b.MaxContent())
	return make([]byte, 0, size)
}

// forget drops all values of a candidate that will not be delivered, or not again.
func (s *valueStore) forget(c *Candidate) {
	s.unload(c)
	if !c.stowage.counts {
		return
	}
	c.stowage = stowage{}
	s.stowers--
	if s.stowers == 0 {
		s.spool.Discard(s.spool.End())
	}
}

// reset empties the store and removes its file.
func (s *valueStore) reset() error {
	s.inMemory, s.stowers = 0, 0
	return s.spool.Close()
}
