package stream

import (
	"bytes"

	"github.com/pfgrep/pfgrep/stream/internal/entity"
	"github.com/pfgrep/pfgrep/stream/internal/simd"
	"github.com/pfgrep/pfgrep/stream/internal/xmltext"
)

// splice puts the text of entities in place of their references, for as long as the unread bytes begin with one
// that is long or has markup. The tokenizer then reads that text as if it were written there.
//
// It returns how far the tokenizer may search: up to the next such reference, or else a whole window. So each
// reference in text comes to be at the start in its turn. One inside markup is passed over with that markup.
func (x *xmlFrontEnd) splice() (size int, err error) {
	in := x.input
	for {
		unread := in.buffer.Unread()
		at, e := x.firstSpliced(unread[:min(len(unread), simd.WindowSize+xmltext.MaxReference)])
		if e != nil && at > 0 {
			return min(at, simd.WindowSize), nil
		}
		if e == nil || x.tokenizer.stack.depth == 0 {
			return simd.WindowSize, nil
		}
		if err := x.expansion.check(e.Size, 0); err != nil {
			return 0, err
		}
		if fault := x.checker.checkFragment(e); fault != "" {
			return 0, x.tokenizer.errorf(0, "%s", fault)
		}
		x.expansion.total += int64(len(e.Text)) // The references in that text are counted in their turn.
		// A CR in an entity is from a character reference, and must not be taken for a line end.
		text := bytes.ReplaceAll(e.Text, []byte("\r"), []byte("&#13;"))
		in.buffer.Replace(xmltext.ReferenceLength(unread)+len(";"), text)
		in.places.Rewind()
	}
}

// firstSpliced returns the first reference in data to an entity that is spliced, or nil.
func (x *xmlFrontEnd) firstSpliced(data []byte) (at int, e *entity.Entity) {
	for at, e := range x.batch.doctype.References(data) {
		if e.IsSpliced() {
			return at, e
		}
	}
	return 0, nil
}
