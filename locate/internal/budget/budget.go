// Package budget counts what one search holds in memory and in temporary files.
//
// The aim is that a process with a limit of L bytes stays under 2L and a fixed amount. Two kinds of memory
// count towards that:
//
//   - Content is what is held of the document: nodes for expressions, and parts of tuples.
//     It lies in slices that are copied when they grow, so it may take L, and counts twice.
//   - Upkeep is what comes with content: hash tables of joins, and waiting candidates that cannot go to a file.
//     It counts once.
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

	maxTemp int64
	memory  *memory
}

type memory struct{ limit, content, upkeep, passing int64 }

// freeUpkeep is a part of the fixed amount. It lets a search that holds little work under any limit.
const freeUpkeep = 8 << 20

// New returns a budget of so many bytes of memory, and so many in temporary files in a directory.
func New(maxMemory, maxTemp int64, tempDir string) Budget {
	return Budget{Disk: spool.Disk{Dir: tempDir, Room: maxTemp}, maxTemp: maxTemp, memory: &memory{limit: maxMemory}}
}

// ShareMemory makes b, which holds nothing yet, count against the memory of another budget on the same goroutine.
func (b *Budget) ShareMemory(other *Budget) { b.memory = other.memory }

// A Use says in an error what the memory was needed for.
type Use string

// The uses of memory.
const (
	Matches     Use = "matches"
	HeldNodes   Use = "the nodes that an expression looks at"
	FieldValues Use = "the fields of one match"
)

// Take counts content as held until [Budget.GiveBack], and fails if that passes the limit.
func (b *Budget) Take(use Use, bytes int64) error {
	b.memory.content += bytes
	return b.Check(use, 0)
}

// GiveBack undoes [Budget.Take].
func (b *Budget) GiveBack(bytes int64) { b.memory.content -= bytes }

// An Account is what one holder of memory has last told a budget. The zero value has told nothing.
type Account struct{ content, upkeep int64 }

// Update tells how much the owner of an account holds in all, and fails if that passes the limit.
func (b *Budget) Update(a *Account, use Use, content, upkeep int64) error {
	b.memory.content += content - a.content
	b.memory.upkeep += upkeep - a.upkeep
	a.content, a.upkeep = content, upkeep
	return b.Check(use, 0)
}

// Check fails unless there is room for so many bytes of content beside all that is held.
func (b *Budget) Check(use Use, bytes int64) error {
	m := b.memory
	content := m.content + bytes
	if content > m.limit || content+(m.upkeep-freeUpkeep)/2 > m.limit {
		return OutOfMemory(use)
	}
	return nil
}

// FitsValues reports whether the values of one match's fields have room beside all that is held. Nothing grows
// while they are delivered, so all counts once.
func (b *Budget) FitsValues(bytes int64) bool {
	return b.CouldFitValues(bytes + b.memory.content + b.memory.upkeep + b.memory.passing)
}

// FitsMatch reports whether the source and the text of a match that is not in pieces have room while it is delivered.
func (b *Budget) FitsMatch(bytes int64) bool { return bytes <= b.memory.limit && b.FitsValues(bytes) }

// AddPassing counts memory that lasts only while a value is worked out, or with a negative number gives it back.
// It matters only to [Budget.FitsValues].
func (b *Budget) AddPassing(bytes int64) { b.memory.passing += bytes }

// CouldFitValues is [Budget.FitsValues] for a later time, when nothing else may be held.
func (b *Budget) CouldFitValues(bytes int64) bool {
	return bytes/2 <= b.memory.limit || bytes <= freeUpkeep
}

// MaxContent returns the limit on content.
func (b *Budget) MaxContent() int64 { return b.memory.limit }

// OutOfMemory returns the error for a use that needs too much. [Budget.Explain] completes it.
func OutOfMemory(use Use) error { return memoryError(use) }

type memoryError Use

func (e memoryError) Error() string { return string(e) + " need too much memory" }

// Explain turns an error of the budget or its disk into one for users, with the limit and how to raise
// it, at the place that where returns. It returns any other error as it is.
func (b *Budget) Explain(err error, where func() stream.Place) error {
	if use, ok := errors.AsType[memoryError](err); ok {
		cause := fmt.Sprintf("%s need more than %d bytes of memory", string(use), b.memory.limit)
		return &stream.LimitError{Place: where(), Cause: cause, Flag: "--max-memory", Option: "MaxMemory"}
	}
	if errors.Is(err, spool.ErrLimit) {
		cause := fmt.Sprintf("waiting matches need more than %d bytes of temporary files", b.maxTemp)
		return &stream.LimitError{Place: where(), Cause: cause, Flag: "--max-temp", Option: "MaxTemp"}
	}
	return err
}
