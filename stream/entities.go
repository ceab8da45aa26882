package stream

import (
	"bytes"
	"errors"
	"fmt"
	"iter"
	"maps"
	"slices"
	"unicode/utf8"

	"github.com/pfgrep/pfgrep/stream/internal/dtd"
	"github.com/pfgrep/pfgrep/stream/internal/xmlchar"
)

// A DTD holds the entities and attribute defaults of a DTD file. It may be shared.
type DTD struct {
	text     []byte
	declared *dtd.DTD
}

// freeExpansion is the number of bytes that entities may expand to in any input.
const freeExpansion = 8 << 20

// ParseDTD reads the text of a DTD file, and opens no other that this names. With a
// [*SyntaxError], it also returns the declarations that it could read.
func ParseDTD(text []byte) (*DTD, error) {
	c, wide := wideCharset(text)
	if m := encodingAttribute().FindSubmatch(text[:min(len(text), 100)]); m != nil && !utf8.Valid(text) {
		c, _ = charsetOf(string(m[1]))
	}
	if c.Encoding != nil && (wide || c.unit < 2) {
		text, _ = c.NewDecoder().Bytes(text) // decoders replace what they cannot read
	}
	text = bytes.TrimPrefix(text, []byte(byteOrderMark))
	d, err := readExternal(text, nil)
	if fault, ok := errors.AsType[*dtd.Error](err); ok {
		before := text[:fault.At]
		place := Place{int64(fault.At), int64(1 + bytes.Count(before, []byte{'\n'})), int64(fault.At - bytes.LastIndexByte(before, '\n'))}
		return &DTD{text, d}, &SyntaxError{Place: place, Message: "the DTD is malformed: " + fault.Message}
	} else if err != nil {
		return nil, err
	}
	return &DTD{text, d}, nil
}

func readExternal(text []byte, preset map[string]dtd.Entity) (*dtd.DTD, error) {
	return dtd.External(text, dtd.Options{Budget: freeExpansion + defaultMaxAmplification*len(text), Preset: preset})
}

// under returns the declarations as they are after a document's own, which may be nil.
func (d *DTD) under(own *dtd.DTD) *dtd.DTD {
	if own == nil || len(own.Parameters) == 0 {
		return d.declared
	}
	declared, _ := readExternal(d.text, own.Parameters) // ParseDTD has reported the faults
	return declared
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
	entities     map[string]*entity
	attributes   map[string]*attributeList
	partial      bool
	splices      bool // some entity is expanded in the buffer
	amplifies    bool // some entity is long enough to pass the limit
	manyDefaults bool // and so are the defaults of some element
	unread       bool // some entity may be left as written
}

type attributeList struct {
	defaults       []defaultAttribute
	tokenized, ids map[string]bool
	size           int64 // of the defaults, were they written
}

type defaultAttribute struct{ name, value []byte }

// declare makes own, which may be nil, the DTD of the document; it is at an index of the batch.
func (s *Scanner) declare(own *dtd.DTD, at int) error {
	s.declarations++
	var all []*dtd.DTD
	if own != nil {
		all = append(all, own)
	}
	if s.options.DTD != nil {
		all = append(all, s.options.DTD.under(own))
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
		d.unread = d.unread || e.circular || e.External && !e.Unparsed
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
		d.attributes[element] = &attributeList{tokenized: map[string]bool{}, ids: map[string]bool{}}
	}
	list := d.attributes[element]
	if list.tokenized[a.Name], list.ids[a.Name] = a.Tokenized, a.IsID; a.Default == nil {
		return nil
	}
	for _, e := range d.references(a.Default) {
		if s.expanded += e.size; s.overAmplified(0, at) {
			return s.amplified(at, expansions)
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
	value := s.batch.expand(nil, a.Default, attributeText, at, false)
	list.defaults, list.size = append(list.defaults, defaultAttribute{[]byte(a.Name), value}), list.size+int64(len(a.Name)+len(value)+len(` =""`))
	d.manyDefaults = d.manyDefaults || list.size > int64(len(element)+2)*int64(s.options.MaxAmplification)/2
	return nil
}

// referencesIn yields the index and the name of each reference in text.
func referencesIn(text []byte) iter.Seq2[int, []byte] {
	return func(yield func(int, []byte) bool) {
		for at := 0; ; at++ {
			i := bytes.IndexByte(text[at:], '&')
			if i < 0 {
				return
			}
			at += i
			if name := referenceName(text[at:]); name != nil && !yield(at, name) {
				return
			}
		}
	}
}

// references yields those to declared entities.
func (d *doctype) references(text []byte) iter.Seq2[int, *entity] {
	return func(yield func(int, *entity) bool) {
		for at, name := range referencesIn(text) {
			if e := d.entities[string(name)]; e != nil && !yield(at, e) {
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
	return anySection().ReplaceAllLiteral(text, nil)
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
		return s.amplified(at, expansions)
	}
	return s.declare(d, at)
}
