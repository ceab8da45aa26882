package stream

import (
	"github.com/pfgrep/pfgrep/stream/internal/simd"
	"github.com/pfgrep/pfgrep/stream/internal/xmlchar"
	"github.com/pfgrep/pfgrep/stream/internal/xmltext"
)

// An expansion adds up the bytes that the entities and attribute defaults of one input stand for, and holds them
// to the limit on amplification. It counts them whether or not a caller asks for their text, so that the error
// does not depend on the caller.
type expansion struct {
	input *input
	batch *Batch
	total int64
}

// add counts size bytes that something at an index of the batch stands for.
func (x *expansion) add(size int64, at int) error {
	x.total += size
	return x.check(0, at)
}

// check returns an error if more bytes would pass the limit at an index of the batch.
func (x *expansion) check(more int64, at int) error {
	total := x.total + more
	if total > freeExpansion && total/int64(x.input.options.MaxAmplification) > x.input.place(at).Offset {
		return x.limitError(at)
	}
	return nil
}

func (x *expansion) limitError(at int) error {
	return x.input.tooAmplified(at, "entities and defaults")
}

// countReferences adds up the references in a batch. It also warns about one that stays as written, since that
// could hide markup. It does nothing if the doctype rules out both.
func (x *expansion) countReferences(data []byte, tokens []Token) (at int, err error) {
	b, doctype := x.batch, &x.batch.doctype
	mayWarn := (doctype.HasUnexpandable || doctype.IsPartial) && !x.input.hasWarned(badEntity)
	if !doctype.HasLargeEntities && !mayWarn {
		return 0, nil
	}
	for at, name := range xmltext.References(data) {
		if name[0] == '#' || xmlchar.Predefined(string(name)) != 0 {
			continue
		}
		for len(tokens) > 0 && int(tokens[0].End) <= at {
			tokens = tokens[1:]
		}
		if len(tokens) > 0 && int(tokens[0].Start) <= at && tokens[0].Kind >= CData {
			continue // Only text and tags have references.
		}
		e := doctype.Entities[string(name)]
		if e == nil || e.IsCircular || e.External {
			b.decoded, _ = b.expandReference(b.decoded[:0], data[at:], simd.PlainText, at) // for its warning
		} else if err := x.add(e.Size, at); err != nil {
			return at, err
		}
	}
	return 0, nil
}

// countDefaults adds up the attribute defaults of the tags in a batch, if they could pass the limit.
func (x *expansion) countDefaults(data []byte, tokens []Token) (at int, err error) {
	doctype := &x.batch.doctype
	if !doctype.HasLargeDefaults {
		return 0, nil
	}
	for _, t := range tokens {
		if t.Name == Unnamed {
			continue
		}
		name, _ := tagName(data[t.Start+1:])
		if list := doctype.Attributes[string(name)]; list != nil {
			if err := x.add(list.Size, int(t.Start)); err != nil {
				return int(t.Start), err
			}
		}
	}
	return 0, nil
}
