package output

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/pfgrep/pfgrep/locate"
	"github.com/pfgrep/pfgrep/locate/format"
)

// tallyEntryBytes estimates what a distinct row takes beside its text: a slot in a map that is partly empty,
// the counter, and an entry in the sorted list.
const tallyEntryBytes = 64

// tally holds each distinct row, up to --max-memory, and prints them with their counts at the end.
type tally struct {
	base
	table  *table
	counts map[string]*int64 // by row; the pointer lets a known row be counted without making a string of it
	held   int64             // the bytes of counts
}

func newTally(b base) Output {
	return &tally{base: b, table: newTable(b, b.Fields), counts: map[string]*int64{}}
}

func (t *tally) Begin() {
	if t.Header {
		t.Printer.Buffer = t.table.appendHeader(t.Printer.Buffer, "count")
	}
}

func (t *tally) Search(ctx context.Context, document io.Reader, options locate.Options) (found int64, err error) {
	options.Pieces = false // A cell is quoted as a whole.
	limit := maxMemory(options)
	err = t.Pattern.Run(ctx, document, options, func(m *locate.Match) error {
		found++
		return t.add(t.table.row(m), limit)
	})
	return found, err
}

func (t *tally) add(row []byte, limit int64) error {
	if count := t.counts[string(row)]; count != nil {
		*count++
		return nil
	}
	t.held += int64(len(row)) + tallyEntryBytes
	if t.held > limit {
		const message = "more than %d distinct values do not fit in memory; --max-memory raises the limit"
		t.Printer.Fail(fmt.Errorf(message, len(t.counts)))
	}
	t.counts[string(row)] = new(int64(1))
	return t.Printer.Err()
}

// End prints the most frequent row first, and rows of the same count in the order of their bytes.
func (t *tally) End() (bool, error) {
	type entry struct {
		row   string
		count int64
	}
	entries := make([]entry, 0, len(t.counts))
	for row, count := range t.counts {
		entries = append(entries, entry{row, *count})
	}
	slices.SortFunc(entries, func(a, b entry) int {
		return cmp.Or(cmp.Compare(b.count, a.count), strings.Compare(a.row, b.row))
	})
	for _, e := range entries {
		if _, err := t.Printer.Write([]byte(t.withCount(e.row, e.count))); err != nil {
			return false, err
		}
	}
	return false, nil
}

// withCount returns a row with one more cell at its start.
func (t *tally) withCount(row string, count int64) string {
	digits := strconv.FormatInt(count, 10)
	switch t.table.format.Style {
	case format.JSONL:
		return `{"count":` + digits + "," + strings.TrimPrefix(row, "{")
	case format.CSV:
		return digits + "," + row
	default:
		return digits + "\t" + row
	}
}
