package stream

import (
	"bytes"

	"github.com/pfgrep/pfgrep/stream/internal/xmlchar"
)

const expansions = "entities and defaults"

func (s *Scanner) overAmplified(more int64, at int) bool {
	total := s.expanded + more
	return total > freeExpansion && total/int64(s.options.MaxAmplification) > s.place(at).Offset
}

// account goes through the references in a batch, whether or not anyone will ask for
// their text. It adds up their sizes, and warns about any that could hide markup.
func (s *Scanner) account(data []byte) (at int, err error) {
	d, tokens := &s.doctype, s.tokens[:s.count]
	if s.declares || !d.amplifies && (!d.unread && !d.partial || s.warned&badEntity != 0) {
		return 0, nil
	}
	for at, name := range referencesIn(data) {
		if name[0] == '#' || xmlchar.Predefined(string(name)) != 0 {
			continue
		}
		for len(tokens) > 0 && int(tokens[0].End) <= at {
			tokens = tokens[1:]
		}
		switch e := d.entities[string(name)]; {
		case len(tokens) > 0 && int(tokens[0].Start) <= at && tokens[0].Kind >= CData:
		case e == nil || e.circular || e.External:
			s.batch.decoded, _ = s.batch.reference(s.batch.decoded[:0], data[at:], plainText, at)
		default:
			if s.expanded += e.size; s.overAmplified(0, at) {
				return at, s.amplified(at, expansions)
			}
		}
	}
	return 0, nil
}

// accountDefaults counts default attributes as expansions.
func (s *Scanner) accountDefaults(data []byte) (at int, err error) {
	for i := 0; s.doctype.manyDefaults && i < s.count; i++ {
		at := int(s.tokens[i].Start)
		name := data[at+1:]
		if list := s.doctype.attributes[string(name[:nameLength(name)])]; list != nil && s.tokens[i].Name != Unnamed {
			if s.expanded += list.size; s.overAmplified(0, at) {
				return at, s.amplified(at, expansions)
			}
		}
	}
	return 0, nil
}

// splice expands the entities at the start of the unscanned input that go in the
// buffer. It returns the index of the next such reference, or else the size of a window.
func (s *Scanner) splice() (next int, err error) {
	for {
		data := s.buf[s.start:min(s.end, s.start+windowSize+maxReference)]
		var found *entity
		for at, e := range s.doctype.references(data) {
			if e.inBuffer() && at > 0 {
				return min(at, windowSize), nil
			} else if e.inBuffer() {
				found = e
				break
			}
		}
		if found == nil || s.depth == 0 {
			return windowSize, nil
		}
		if s.overAmplified(found.size, 0) {
			return 0, s.amplified(0, expansions)
		}
		if fault := s.checkFragment(found); fault != "" {
			return 0, s.errorf(0, "%s", fault)
		}
		s.expanded += int64(len(found.Text))
		s.replace(referenceLength(data)+1, bytes.ReplaceAll(found.Text, []byte("\r"), []byte("&#13;")))
	}
}

// replace puts text in place of the first bytes after the last batch.
func (s *Scanner) replace(length int, text []byte) {
	s.trackWidths()
	var width uint16
	for _, w := range s.widths[s.start : s.start+length] {
		width += w &^ fromEntity
	}
	rest := s.start + length
	if rest < len(text) { // make room for many more, as moving the rest takes long
		shift := len(text) + (s.end-rest)/2
		s.reserve(shift)
		copy(s.buf[rest+shift:], s.buf[rest:s.end])
		copy(s.widths[rest+shift:], s.widths[rest:s.end])
		rest, s.end = rest+shift, s.end+shift
	}
	s.start = rest - len(text)
	s.bufOffset, s.cursor = s.batch.Offset-int64(s.start), s.batchCursor
	for i := range copy(s.buf[s.start:], text) {
		s.widths[s.start+i] = fromEntity
	}
	s.widths[rest-1] |= width
}
