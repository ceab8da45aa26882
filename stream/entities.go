package stream

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"slices"
	"unicode/utf8"

	"github.com/pfgrep/pfgrep/stream/internal/dtd"
	"github.com/pfgrep/pfgrep/stream/internal/xmlchar"
)

// A DTD holds the entities and attribute defaults of a DTD file. It may be shared.
type DTD struct{ declared *dtd.DTD }

// freeExpansion is the number of bytes that entities may expand to in any input.
const freeExpansion = 8 << 20

// ParseDTD reads the text of a DTD file, and opens no other that this names. With a
// [*SyntaxError], it also returns the declarations that it could read.
func ParseDTD(text []byte) (*DTD, error) {
	c, wide := wideCharset(text)
	if m := encodingAttribute.FindSubmatch(text[:min(len(text), 100)]); m != nil && !utf8.Valid(text) {
		c, _ = charsetOf(string(m[1]))
	}
	if c.Encoding != nil && (wide || c.unit < 2) {
		text, _ = c.NewDecoder().Bytes(text) // decoders replace what they cannot read
	}
	text = bytes.TrimPrefix(text, []byte(byteOrderMark))
	d, err := dtd.External(text, dtd.Options{Budget: freeExpansion + DefaultMaxAmplification*len(text)})
	if fault, ok := errors.AsType[*dtd.Error](err); ok {
		before := text[:fault.At]
		place := Place{int64(fault.At), int64(1 + bytes.Count(before, []byte{'\n'})), int64(fault.At - bytes.LastIndexByte(before, '\n'))}
		return &DTD{d}, &SyntaxError{Place: place, Message: "the DTD is malformed: " + fault.Message}
	} else if err != nil {
		return nil, err
	}
	return &DTD{d}, nil
}

// An entity is a declared one, with what follows from the others.
type entity struct {
	dtd.Entity
	size             int64 // of its expansion, counting the references in it too
	markup, circular bool
	measured, open   bool
	checked          textForm
}

// inBuffer reports whether the entity is expanded before it is scanned, rather than on demand.
func (e *entity) inBuffer() bool {
	const longest = 4 << 10
	return !e.circular && (e.markup || e.size > longest)
}

// A doctype is what the DTDs of the current document declare.
type doctype struct {
	entities   map[string]*entity
	attributes map[string]*attributeList
	partial    bool
	splices    bool // some entity is expanded in the buffer
	amplifies  bool // some entity is long enough to pass the limit
}

type attributeList struct {
	defaults  []defaultAttribute
	tokenized map[string]bool
}

type defaultAttribute struct{ name, value []byte }

// declare makes own, which may be nil, the DTD of the document; it is at an index of the batch.
func (s *Scanner) declare(own *dtd.DTD, at int) error {
	var all []*dtd.DTD
	if own != nil {
		all = append(all, own)
	}
	if s.options.DTD != nil {
		all = append(all, s.options.DTD.declared)
	}
	s.doctype = doctype{partial: own != nil && own.Partial}
	d := &s.doctype
	for _, declared := range slices.Backward(all) {
		for name, e := range declared.Entities {
			if d.entities == nil {
				d.entities = map[string]*entity{}
			}
			if xmlchar.Predefined(name) == 0 {
				d.entities[name] = &entity{Entity: e}
			}
		}
	}
	for _, name := range slices.Sorted(maps.Keys(d.entities)) {
		e := d.entities[name]
		d.measure(e, 0)
		d.splices, d.amplifies = d.splices || e.inBuffer(), d.amplifies || e.size > int64(len(name)+2)*int64(s.options.MaxAmplification)/2
	}
	seen := map[[2]string]bool{}
	for _, declared := range all {
		for _, element := range slices.Sorted(maps.Keys(declared.Attributes)) {
			for _, a := range declared.Attributes[element] {
				if key := [2]string{element, a.Name}; !seen[key] {
					seen[key] = true
					if err := s.declareAttribute(element, a, at, declared == own); err != nil {
						return err
					}
				}
			}
		}
	}
	return nil
}

func (s *Scanner) declareAttribute(element string, a dtd.Attribute, at int, own bool) error {
	if a.Default == nil && !a.Tokenized {
		return nil
	}
	d := &s.doctype
	if d.attributes == nil {
		d.attributes = map[string]*attributeList{}
	}
	if d.attributes[element] == nil {
		d.attributes[element] = &attributeList{tokenized: map[string]bool{}}
	}
	list := d.attributes[element]
	if list.tokenized[a.Name] = a.Tokenized; a.Default == nil {
		return nil
	}
	for _, e := range d.references(a.Default) {
		if s.expanded += e.size; s.overAmplified(0, at) {
			return s.amplified(at)
		}
		if s.options.Strict && own && e.Order > a.Order {
			return s.errorf(at+a.At, "an attribute's default uses an entity that is declared after it")
		}
	}
	if s.options.Strict && own {
		if _, fault := s.checkReferences(a.Default, attributeText); fault != "" {
			return s.errorf(at+a.At, "%s", fault)
		}
	}
	list.defaults = append(list.defaults, defaultAttribute{[]byte(a.Name), s.batch.expand(nil, a.Default, attributeText, at, false)})
	return nil
}

// references yields the index and the entity of each reference in text to a declared one.
func (d *doctype) references(text []byte) func(func(int, *entity) bool) {
	return func(yield func(int, *entity) bool) {
		for at := 0; ; at++ {
			i := bytes.IndexByte(text[at:], '&')
			if i < 0 {
				return
			}
			at += i
			n := referenceLength(text[at:])
			if e := d.entities[string(text[at+1:at+n])]; e != nil && at+n < len(text) && text[at+n] == ';' && !yield(at, e) {
				return
			}
		}
	}
}

func (d *doctype) measure(e *entity, depth int) {
	const deepest, largest = 10_000, 1 << 50
	if e.measured {
		return
	}
	e.open, e.size, e.markup = true, int64(len(e.Text)), bytes.IndexByte(e.Text, '<') >= 0
	for _, inner := range d.references(withoutSections(e.Text)) {
		if inner.open || depth > deepest {
			e.circular = true
			continue
		}
		d.measure(inner, depth+1)
		e.size, e.markup, e.circular = min(e.size+inner.size, largest), e.markup || inner.markup, e.circular || inner.circular
	}
	e.open, e.measured = false, true
}

// withoutSections leaves out the comments, CDATA sections and instructions, in which & begins no reference.
func withoutSections(text []byte) []byte {
	if bytes.IndexByte(text, '<') < 0 {
		return text
	}
	return anySection.ReplaceAllLiteral(text, nil)
}

func (s *Scanner) overAmplified(more int64, at int) bool {
	total := s.expanded + more
	return total > freeExpansion && total/int64(s.options.MaxAmplification) > s.place(at).Offset
}

// account adds up the entities in a batch, whether or not anyone will ask for them.
func (s *Scanner) account(data []byte) (at int, err error) {
	if !s.doctype.amplifies || s.count > 0 && s.tokens[s.count-1].Kind == Declaration && s.declares {
		return 0, nil
	}
	tokens := s.tokens[:s.count]
	for at, e := range s.doctype.references(data) {
		for len(tokens) > 0 && int(tokens[0].End) <= at {
			tokens = tokens[1:]
		}
		if e.circular || len(tokens) > 0 && int(tokens[0].Start) <= at && tokens[0].Kind >= CData {
			continue
		}
		if s.expanded += e.size; s.overAmplified(0, at) {
			return at, s.amplified(at)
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
			return 0, s.amplified(0)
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
		width += w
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
	clear(s.widths[s.start:rest])
	s.widths[s.start+copy(s.buf[s.start:], text)-1] = width
}

// readDoctype takes the DOCTYPE that a batch ends with.
func (s *Scanner) readDoctype(text []byte, at int) error {
	d, err := dtd.Doctype(text, dtd.Options{Strict: s.options.Strict, Budget: freeExpansion + s.options.MaxAmplification*len(text)})
	if fault, ok := errors.AsType[*dtd.Error](err); ok {
		message := fmt.Sprintf("the DTD is malformed: %s", fault.Message)
		if s.options.Strict {
			return s.errorf(at+fault.At, "%s", message)
		}
		s.warn(badDTD, at+fault.At, "%s; that declaration is passed over", message)
	} else if err != nil {
		return s.amplified(at)
	}
	return s.declare(d, at)
}
