package stream

import (
	"bytes"
	"encoding/binary"
	"iter"
	"math/bits"

	"github.com/pfgrep/pfgrep/stream/internal/entity"
	"github.com/pfgrep/pfgrep/stream/internal/simd"
	"github.com/pfgrep/pfgrep/stream/internal/xmltext"
)

// Attributes steps through the attributes of one tag, namespace declarations included. Defaults from the DTD
// come last. Of attributes with the same name it gives the first. It reads a value without quotes up to white
// space and takes a missing value as empty, each with a warning.
type Attributes struct {
	// These describe the current attribute; offsets are in the batch's Data.
	Start, End uint32
	ID         NameID

	nameEnd, valueStart, valueEnd uint32
	respelled                     []byte // the current name, if the batch has a dialect

	batch *Batch
	limit uint32 // the end of the bytes in which the tag can have attributes

	// A name is repeated if it is marked with the tag's serial number in Names.seenIn, or else is in unlisted.
	serial   uint64
	unlisted map[string]bool

	declared *entity.AttributeList // nil unless the DTD says something of the element's attributes
	defaults int                   // the number of defaults that were looked at; the last is the current attribute

	stepUntil uint32 // the end of a name that Seek has found but could not skip to
	searches  int    // the number of calls of Seek for this tag
}

// Attributes returns the attributes of a start tag or an empty tag. The next call reuses the result.
func (b *Batch) Attributes(t *Token) *Attributes {
	a := &b.attributes
	switch {
	case b.dialect != nil:
		a.End, a.limit = b.dialect.beginAttributes(b, *t)
	case t.Name == Unlisted:
		a.End, a.limit = t.Start+1+uint32(len(b.Name(t))), t.insideEnd()
	default:
		a.End, a.limit = t.Start+1+uint32(b.names.lengths[t.Name%MaxNames]), t.insideEnd()
	}
	a.serial++
	a.unlisted = nil
	a.stepUntil, a.searches = 0, 0
	a.declared, a.defaults = nil, 0
	if b.HasDTDAttributes() {
		a.declared = b.doctype.Attributes[string(b.Name(t))]
	}
	return a
}

// HasDTDAttributes reports whether [Attributes.InDTD] may hold for any tag.
func (b *Batch) HasDTDAttributes() bool { return b.doctype.Attributes != nil }

// ListNames adds the names of all attributes in b to the scanner's, without a warning.
func (b *Batch) ListNames() {
	for i := range b.Tokens {
		if t := &b.Tokens[i]; t.Name != Unnamed {
			for range b.AttributeNames(t) {
				continue
			}
		}
	}
}

// AttributeNames yields the names of the attributes of a start tag or an empty tag, without a warning.
func (b *Batch) AttributeNames(t *Token) iter.Seq[NameID] {
	return func(yield func(NameID) bool) {
		warned := b.input.warned
		b.input.warned |= badAttribute
		for a := b.Attributes(t); a.Next() && yield(a.ID); {
			continue
		}
		b.input.warned = warned
	}
}

// Declares reports whether an attribute's name makes it a namespace declaration, and for which prefix.
func Declares(name []byte) (prefix []byte, ok bool) {
	rest, ok := bytes.CutPrefix(name, []byte("xmlns"))
	if !ok || len(rest) == 0 {
		return nil, ok
	}
	return bytes.CutPrefix(rest, []byte(":"))
}

// Name returns the name of the current attribute as written.
func (a *Attributes) Name() []byte {
	if a.defaults > 0 {
		return a.declared.Defaults[a.defaults-1].Name
	}
	if a.batch.dialect != nil {
		return a.respelled
	}
	return a.batch.Data[a.Start:a.nameEnd]
}

// Value returns the decoded value of the current attribute.
func (a *Attributes) Value() []byte {
	if a.defaults > 0 {
		return a.declared.Normalize(a.Name(), a.declared.Defaults[a.defaults-1].Value)
	}
	value := a.batch.decode(a.batch.Data[a.valueStart:a.valueEnd], simd.AttributeText, a.valueStart)
	if a.declared != nil {
		return a.declared.Normalize(a.Name(), value)
	}
	return value
}

// IsID reports whether the current attribute is xml:id, HTML's id, or declared with the type ID.
func (a *Attributes) IsID() bool {
	name, dialect := a.Name(), a.batch.dialect
	return string(name) == "xml:id" || dialect != nil && dialect.isID(name) || a.declared.IsID(name)
}

// InDTD reports whether the DTD may add to the attributes that are written, or change them.
func (a *Attributes) InDTD() bool { return a.declared != nil }

// Next moves to the next attribute, and reports whether there is one.
func (a *Attributes) Next() bool {
	if dialect := a.batch.dialect; dialect != nil {
		return dialect.nextAttribute(a)
	}
	if a.End < a.limit && a.nextCommon() {
		return true
	}
	return a.declared != nil && a.nextDefault()
}

// nextCommon is the fast path of Next. It takes one blank, a short listed name, = and a quote without a loop,
// and leaves all else to nextWritten. The padding of Data gives it room to look past the tag.
func (a *Attributes) nextCommon() bool {
	names, data := a.batch.names, a.batch.Data[:a.limit]
	ahead := (*[32]byte)(data[a.End : a.End+32])
	word := func(at uint32) uint64 { return binary.LittleEndian.Uint64(ahead[at:]) }
	low, high := word(1), word(9)
	length := simd.FirstFlagged(simd.FlagZero(low^'='*simd.EachByte), simd.FlagZero(high^'='*simd.EachByte))
	id := names.findShort(low, high, word(1+lastWordAt(length)), length)
	quote := a.End + length + 2
	if id == Unnamed || ahead[0] != ' ' || !xmltext.IsQuote(ahead[(length+2)%32]) {
		return a.nextWritten()
	}
	if quote >= a.limit || names.seenIn[id] == a.serial {
		return a.nextWritten()
	}
	names.seenIn[id] = a.serial
	a.ID = id
	a.Start, a.nameEnd = a.End+1, quote-1
	a.takeQuoted(data, int(quote))
	return true
}

// nextWritten moves to the next attribute in the tag, however that is written.
func (a *Attributes) nextWritten() bool {
	data := a.batch.Data[:a.limit]
	for {
		at := xmltext.SkipSpace(data, int(a.End))
		if at >= len(data) {
			return false
		}
		name := data[at : at+xmltext.NameLength(data[at:])]
		a.Start, a.nameEnd = uint32(at), uint32(at+len(name))
		a.takeValue(data)
		if len(name) == 0 {
			continue
		}
		if a.number(name) {
			return true
		}
		a.batch.warn(badAttribute, at, "the attribute %s is repeated; the first counts", excerpt(name))
	}
}

// nextDefault moves to the next default that the tag does not override. That lies empty at the end of the tag.
func (a *Attributes) nextDefault() bool {
	a.Start, a.End = a.limit, a.limit
	for a.defaults < len(a.declared.Defaults) {
		a.defaults++
		if a.number(padName(a.Name())) {
			return true
		}
	}
	return false
}

// number sets the ID of the current attribute from its padded name, and reports whether the tag has not had
// that name before.
func (a *Attributes) number(name []byte) (isFirst bool) {
	names := a.batch.names
	a.ID = names.list(name)
	if a.ID != Unlisted {
		isFirst = names.seenIn[a.ID] != a.serial
		names.seenIn[a.ID] = a.serial
		return isFirst
	}
	if a.unlisted == nil {
		a.unlisted = map[string]bool{}
	}
	isFirst = !a.unlisted[string(name)]
	a.unlisted[string(name)] = true
	return isFirst
}

// takeValue reads what follows the current name, which may be empty, and warns unless all is well-formed.
func (a *Attributes) takeValue(data []byte) {
	hasName := a.nameEnd > a.Start
	at := xmltext.SkipSpace(data, int(a.nameEnd))
	hasEquals := at < len(data) && data[at] == '='
	if hasEquals {
		at = xmltext.SkipSpace(data, at+1)
	} else if hasName {
		at = int(a.nameEnd)
	}
	isQuoted := at < len(data) && xmltext.IsQuote(data[at])
	if isQuoted {
		a.takeQuoted(data, at)
	} else {
		a.takeUnquoted(data, at)
	}
	if !hasName || !hasEquals || !isQuoted {
		a.batch.warn(badAttribute, int(a.Start), `%s is not of the form name="value"`, excerpt(data[a.Start:a.End]))
	}
}

// takeQuoted reads the value that begins with the quote at data[quote]. Without a second, it runs to the end.
func (a *Attributes) takeQuoted(data []byte, quote int) {
	end := quote + 1
	// Most values are so short that a look at one word, which may reach into the padding, beats a call.
	word := binary.LittleEndian.Uint64(data[end : end+8])
	if quotes := simd.FlagZero(word ^ uint64(data[quote])*simd.EachByte); quotes != 0 {
		end += bits.TrailingZeros64(quotes) / 8
	} else if i := bytes.IndexByte(data[end:], data[quote]); i >= 0 {
		end += i
	} else {
		end = len(data)
	}
	end = min(end, len(data))
	a.valueStart, a.valueEnd = uint32(quote+1), uint32(end)
	a.End = uint32(min(end+1, len(data)))
}

func (a *Attributes) takeUnquoted(data []byte, start int) {
	end := start
	for end < len(data) && !xmltext.IsSpace(data[end]) && !xmltext.IsQuote(data[end]) {
		end++
	}
	a.valueStart, a.valueEnd = uint32(start), uint32(end)
	a.End = uint32(end)
}
