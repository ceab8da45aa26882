package edit

import "github.com/pfgrep/pfgrep/stream"

// foreignEnds knows where HTML ends an svg or a math element without an end tag. A tag such as <p> does that, and
// if it is cut the end tag must take its place. Otherwise what follows would be read as SVG or MathML, where the
// text of a later <style> or <textarea> is markup.
type foreignEnds struct {
	open    []foreignElement
	implied []foreignElement // whose end the copy has not passed, in the order of those ends
}

// A foreignElement is an svg or a math element, with its offsets in the input.
type foreignElement struct {
	name       string
	depth      int32
	start, end int64
}

// takeBatch follows the tags in a batch of HTML.
func (f *foreignEnds) takeBatch(b *stream.Batch, s *stream.Scanner) {
	for i := range b.Tokens {
		t := &b.Tokens[i]
		last := len(f.open) - 1
		switch {
		case t.Kind == stream.StartTag:
			if name := b.Name(t); string(name) == "svg" || string(name) == "math" {
				start := s.Place(b.Offset + int64(t.Start)).Offset
				f.open = append(f.open, foreignElement{name: string(name), depth: t.Depth, start: start})
			}
		case t.Kind == stream.EndTag && last >= 0 && f.open[last].depth == t.Depth:
			element := f.open[last]
			f.open = f.open[:last]
			element.end = s.End(b.Offset + int64(t.End))
			if element.end == s.Place(b.Offset+int64(t.Start)).Offset {
				f.implied = append(f.implied, element)
			}
		}
	}
}

// forget drops the ends before an offset.
func (f *foreignEnds) forget(before int64) {
	for len(f.implied) > 0 && f.implied[0].end < before {
		f.implied = f.implied[1:]
	}
}

// endTags returns the tags that are implied at an offset, for the elements that begin before another.
func (f *foreignEnds) endTags(at, beginBefore int64) (tags string) {
	f.forget(at)
	for len(f.implied) > 0 && f.implied[0].end == at {
		if element := f.implied[0]; element.start < beginBefore {
			tags += "</" + element.name + ">"
		}
		f.implied = f.implied[1:]
	}
	return tags
}
