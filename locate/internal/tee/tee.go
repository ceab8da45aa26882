// Package tee keeps the bytes that go into a scanner, for something that follows behind the scanner.
package tee

import (
	"cmp"

	"github.com/pfgrep/pfgrep/locate/internal/spool"
	"github.com/pfgrep/pfgrep/stream"
)

// A Tee is a [stream.Intake] that passes all input on to another, and keeps a copy until that is taken.
// The copy goes to a temporary file when the follower is far behind.
type Tee struct {
	stream.Intake
	lag   spool.Spool // positions in it are offsets in the input
	space []byte      // from the latest call of Space
	taken int64
	err   error
}

// New returns a tee that keeps its copy in an empty spool.
func New(to stream.Intake, lag spool.Spool) *Tee { return &Tee{Intake: to, lag: lag} }

// Space returns room for more input.
func (t *Tee) Space() []byte {
	t.space = t.Intake.Space()
	return t.space
}

// Filled reports that n bytes of input were copied to Space.
func (t *Tee) Filled(n int) {
	t.keep(t.space[:n])
	t.Intake.Filled(n)
}

// Adopt offers a block that was scanned ahead of its turn.
func (t *Tee) Adopt(b *stream.Block) bool {
	adopted := t.Intake.Adopt(b)
	if adopted {
		t.keep(b.Bytes())
	}
	return adopted
}

func (t *Tee) keep(input []byte) {
	err := t.lag.Append(input)
	t.err = cmp.Or(t.err, err)
}

// Err returns the first failure to keep input, which the methods of an intake cannot report. After one,
// nothing may be taken.
func (t *Tee) Err() error { return t.err }

// End returns the offset after all input so far.
func (t *Tee) End() int64 { return t.lag.End() }

// Taken returns the offset of the next byte to take.
func (t *Tee) Taken() int64 { return t.taken }

// Take reads on into buffer, but not past the offset end, and returns what it has read.
func (t *Tee) Take(buffer []byte, end int64) ([]byte, error) {
	size := min(int64(len(buffer)), end-t.taken)
	piece, err := t.lag.Read(buffer[:0], t.taken, int(size))
	t.SkipTo(t.taken + int64(len(piece)))
	return piece, err
}

// SkipTo gives up the input before an offset.
func (t *Tee) SkipTo(offset int64) {
	t.taken = max(t.taken, offset)
	t.lag.Discard(t.taken)
}

// Remove drops the copy, and removes its file.
func (t *Tee) Remove() error { return t.lag.Close() }
