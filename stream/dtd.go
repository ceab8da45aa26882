package stream

import (
	"bytes"
	"errors"
	"unicode/utf8"

	"github.com/pfgrep/pfgrep/stream/internal/charset"
	"github.com/pfgrep/pfgrep/stream/internal/dtd"
	"github.com/pfgrep/pfgrep/stream/internal/xmltext"
)

// A DTD holds the entities and attribute defaults of a DTD file. It may be shared.
type DTD struct {
	text     []byte // as UTF-8
	declared *dtd.DTD
}

// ParseDTD reads the text of a DTD file, and opens no other file that this names.
// With a [*SyntaxError], it also returns the declarations that it could read.
func ParseDTD(text []byte) (*DTD, error) {
	text = bytes.TrimPrefix(dtdCharset(text).Decode(text), []byte(xmltext.ByteOrderMark))
	declared, err := readDTDFile(text, nil)
	if err == nil {
		return &DTD{text, declared}, nil
	}
	fault, ok := errors.AsType[*dtd.Error](err)
	if !ok {
		return nil, err
	}
	before := text[:fault.At]
	place := Place{
		Offset: int64(fault.At),
		Line:   int64(1 + bytes.Count(before, []byte{'\n'})),
		Column: int64(fault.At - bytes.LastIndexByte(before, '\n')),
	}
	return &DTD{text, declared}, &SyntaxError{Place: place, Message: malformedDTD + fault.Message}
}

const malformedDTD = "the DTD is malformed: "

// dtdCharset goes by the first bytes of a DTD file, or if that is not valid UTF-8 by its declaration.
func dtdCharset(text []byte) charset.Charset {
	const headSize = 100 // A text declaration has only a version and an encoding.
	c, isWide := charset.Wide(text)
	if label, ok := declaredEncoding(text[:min(len(text), headSize)]); ok && !utf8.Valid(text) {
		c, _ = charset.ByLabel(label)
	}
	if c.IsWide() && !isWide {
		return charset.UTF8
	}
	return c
}

func readDTDFile(text []byte, preset map[string]dtd.Entity) (*dtd.DTD, error) {
	return dtd.External(text, dtd.Options{Budget: freeExpansion + defaultMaxAmplification*len(text), Preset: preset})
}

// after returns the file's declarations as they are after a document's internal subset, which may be nil.
// The parameter entities of that override the file's, and so can change all that it declares.
func (d *DTD) after(internal *dtd.DTD) *dtd.DTD {
	if internal == nil || len(internal.Parameters) == 0 {
		return d.declared
	}
	declared, _ := readDTDFile(d.text, internal.Parameters) // ParseDTD has reported the faults.
	return declared
}
