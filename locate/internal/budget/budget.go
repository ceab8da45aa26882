// Package budget counts what one search holds in memory and in temporary files.
package budget

import (
	"errors"
	"fmt"

	"github.com/pfgrep/pfgrep/locate/internal/spool"
	"github.com/pfgrep/pfgrep/stream"
)

// A Budget is shared by all that holds data for one run over an input.
type Budget struct {
	// Disk is where the spools of the run have their files.
	Disk spool.Disk

	maxMemory, maxTemp int64
	held               int64 // the bytes of memory that are taken and not yet given back
}

// New returns a budget of so many bytes of memory, and so many in temporary files in a directory.
func New(maxMemory, maxTemp int64, tempDir string) Budget {
	return Budget{Disk: spool.Disk{Dir: tempDir, Room: maxTemp}, maxMemory: maxMemory, maxTemp: maxTemp}
}

// A Use says in an error what the memory was needed for.
type Use string

// The uses of memory.
const (
	Matches   Use = "matches"
	HeldNodes Use = "the nodes that an expression looks at"
)

// Take counts bytes as held until [Budget.GiveBack], and fails if that passes the limit.
func (b *Budget) Take(use Use, bytes int64) error {
	b.held += bytes
	return b.Check(use, 0)
}

// GiveBack undoes [Budget.Take].
func (b *Budget) GiveBack(bytes int64) { b.held -= bytes }

// Check fails unless there is room for so many bytes beside those that are held.
func (b *Budget) Check(use Use, bytes int64) error {
	if b.held+bytes > b.maxMemory {
		return OutOfMemory(use)
	}
	return nil
}

// OutOfMemory returns the error for a use that needs too much. [Budget.Explain] completes it.
func OutOfMemory(use Use) error { return memoryError(use) }

type memoryError Use

func (e memoryError) Error() string { return string(e) + " need too much memory" }

// Explain turns an error of the budget or its disk into one for users, with the limit and how to raise
// it, at the place that where returns. It returns any other error as it is.
func (b *Budget) Explain(err error, where func() stream.Place) error {
	if use, ok := errors.AsType[memoryError](err); ok {
		cause := fmt.Sprintf("%s need more than %d bytes of memory", string(use), b.maxMemory)
		return &stream.LimitError{Place: where(), Cause: cause, Flag: "--max-memory", Option: "MaxMemory"}
	}
	if errors.Is(err, spool.ErrLimit) {
		cause := fmt.Sprintf("waiting matches need more than %d bytes of temporary files", b.maxTemp)
		return &stream.LimitError{Place: where(), Cause: cause, Flag: "--max-temp", Option: "MaxTemp"}
	}
	return err
}
