package stream

import (
	"bytes"
	"encoding/binary"
	"math/bits"

	"github.com/pfgrep/pfgrep/stream/internal/htmltree"
)

// Attributes steps through the attributes of one tag, namespace declarations
// included. Defaults from the DTD come last. Of those
// with the same name it gives the first. It reads a
// value without quotes up to white space, takes a missing one as empty, and warns.
type Attributes struct {
	// These describe the current attribute; offsets are in the batch's Data.
	Start, End uint32
	ID         NameID

	nameEnd, valueStart, valueEnd uint32

	batch    *Batch
	limit    uint32 // of the tag, less its > or />
	sighted  uint32 // the end of a name that Seek has found but could not leap to
	searches int

	declared *attributeList // nil unless the DTD says something of the element's
	supplied int            // the number of its defaults that were looked at
	unlisted map[string]bool

	// These are for HTML, where limit is the end of the tag.
	space htmltree.Space
	spelt []byte // the current name
}

// Attributes returns the attributes of a start tag or an empty tag. The next call
// reuses the result.
func (b *Batch) Attributes(t *Token) *Attributes {
	s := b.scanner
	a := &s.attributes
	a.limit = t.End - 1 - uint32(t.Kind/EmptyTag)
	name := uint32(s.names.lengths[t.Name%MaxNames])
	if b.html {
		name, a.limit, a.space = uint32(len(htmltree.TagName(b.Data[t.Start:t.End]))), t.End, t.space()
	} else if t.Name == Unlisted {
		name = uint32(len(b.Name(t)))
	}
	a.End, a.sighted, a.searches = t.Start+1+name, 0, 0
	a.declared, a.supplied, a.unlisted = nil, 0, nil
	if s.doctype.attributes != nil {
		a.declared = s.doctype.attributes[string(b.Name(t))]
	}
	s.tags++
	return a
}

// ListNames adds the names of all attributes in b to the scanner's, without a warning.
func (b *Batch) ListNames() {
	s := b.scanner
	defer func(warned warning) { s.warned = warned }(s.warned)
	s.warned |= badAttribute
	for i := range b.Tokens {
		if t := &b.Tokens[i]; t.Name != Unnamed {
			for a := b.Attributes(t); a.Next(); {
				continue
			}
		}
	}
}

// Name returns the name of the current attribute as written.
func (a *Attributes) Name() []byte {
	if a.supplied > 0 {
		return a.declared.defaults[a.supplied-1].name
	} else if a.batch.html {
		return a.spelt
	}
	return a.batch.Data[a.Start:a.nameEnd]
}

// Value returns the decoded value of the current attribute.
func (a *Attributes) Value() []byte {
	if a.supplied > 0 {
		return a.declared.normalize(a.Name(), a.declared.defaults[a.supplied-1].value)
	}
	value := a.batch.decode(a.batch.Data[a.valueStart:a.valueEnd], attributeText, a.valueStart)
	if a.declared != nil {
		return a.declared.normalize(a.Name(), value)
	}
	return value
}

// normalize removes the extra blanks from the value of an attribute whose type is not CDATA.
func (l *attributeList) normalize(name, value []byte) []byte {
	if l == nil || bytes.IndexByte(value, ' ') < 0 || !l.tokenized[string(name)] {
		return value
	}
	return bytes.Join(bytes.FieldsFunc(value, func(r rune) bool { return r == ' ' }), []byte{' '})
}

// IsID reports whether the current attribute is xml:id, HTML's id, or declared with the type ID.
func (a *Attributes) IsID() bool {
	return string(a.Name()) == "xml:id" || a.batch.html && string(a.Name()) == "id" || a.declared != nil && a.declared.ids[string(a.Name())]
}

// InDTD reports whether the DTD may add to the attributes that are written, or change them.
func (a *Attributes) InDTD() bool { return a.declared != nil }

// HasDTDAttributes reports whether [Attributes.InDTD] may hold for any tag.
func (b *Batch) HasDTDAttributes() bool { return b.scanner.doctype.attributes != nil }

// nextDefault gives a default the empty stretch at the end of the tag.
func (a *Attributes) nextDefault() bool {
	for a.Start, a.End = a.limit, a.limit; a.supplied < len(a.declared.defaults); {
		a.supplied++
		if name := a.Name(); a.isFirst(append(make([]byte, 0, len(name)+8), name...)) {
			return true
		}
	}
	return false
}

// isFirst numbers the name of the current attribute, and reports whether the tag has not had it yet.
func (a *Attributes) isFirst(name []byte) (first bool) {
	s := a.batch.scanner
	if a.ID = s.names.list(name); a.ID != Unlisted {
		first, s.names.seenIn[a.ID] = s.names.seenIn[a.ID] != s.tags, s.tags
		return first
	}
	if a.unlisted == nil {
		a.unlisted = map[string]bool{}
	}
	first, a.unlisted[string(name)] = !a.unlisted[string(name)], true
	return first
}

// Declares reports whether an attribute's name makes it a namespace
// declaration, and for which prefix.
func Declares(name []byte) (prefix []byte, ok bool) {
	if prefix, ok = bytes.CutPrefix(name, []byte("xmlns")); !ok || len(prefix) == 0 {
		return nil, ok
	}
	return bytes.CutPrefix(prefix, []byte(":"))
}

// Next moves to the next attribute, and reports whether there is one.
func (a *Attributes) Next() bool {
	if a.batch.html {
		return a.nextHTML()
	}
	return a.End < a.limit && a.nextCommon() || a.declared != nil && a.nextDefault()
}

// nextCommon takes a blank, a short listed name and =" without a loop. The
// buffer's padding gives it room to look past the tag.
func (a *Attributes) nextCommon() bool {
	s, data := a.batch.scanner, a.batch.Data[:a.limit]
	ahead := (*[32]byte)(data[a.End : a.End+32])
	word := func(at uint32) uint64 { return binary.LittleEndian.Uint64(ahead[at:]) }
	low, high := word(1), word(9)
	length := firstFlagged(zeroBytes(low^'='*eachByte), zeroBytes(high^'='*eachByte))
	id := s.names.guess(low, high, word(1+(max(length, 8)-8)%16), length)
	quote := a.End + length + 2
	if id == Unnamed || ahead[0] != ' ' || !isQuote(ahead[(length+2)%32]) || quote >= a.limit || s.names.seenIn[id] == s.tags {
		return a.nextAny()
	}
	s.names.seenIn[id] = s.tags
	a.ID, a.Start, a.nameEnd = id, a.End+1, quote-1
	a.takeQuoted(data, int(quote))
	return true
}

func (a *Attributes) nextAny() bool {
	s, data := a.batch.scanner, a.batch.Data[:a.limit]
	for {
		at := skipSpace(data, int(a.End))
		if at >= len(data) {
			return false
		}
		nameEnd := at + nameLength(data[at:])
		a.Start, a.nameEnd = uint32(at), uint32(nameEnd)
		if !a.takeValue(data, nameEnd) {
			continue
		}
		if a.isFirst(data[at:nameEnd]) {
			return true
		}
		s.warn(badAttribute, at, "the attribute %s is repeated; the first counts", excerpt(a.Name()))
	}
}

func isQuote(c byte) bool { return c == '"' || c == '\'' }

func (a *Attributes) takeQuoted(data []byte, quote int) {
	end := quote + 1
	// Most values are short enough that one word, from the padded buffer, beats a call.
	x := binary.LittleEndian.Uint64(data[end:end+8]) ^ uint64(data[quote])*eachByte
	if zeros := zeroBytes(x); zeros != 0 {
		end += bits.TrailingZeros64(zeros) / 8
	} else if i := bytes.IndexByte(data[end:], data[quote]); i >= 0 {
		end += i
	} else {
		end = len(data)
	}
	end = min(end, len(data))
	a.valueStart, a.valueEnd, a.End = uint32(quote+1), uint32(end), uint32(min(end+1, len(data)))
}

// takeValue reads what follows a name, and reports whether that made an attribute.
func (a *Attributes) takeValue(data []byte, nameEnd int) bool {
	named := nameEnd > int(a.Start)
	at := skipSpace(data, nameEnd)
	hasValue := at < len(data) && data[at] == '='
	if hasValue {
		at = skipSpace(data, at+1)
	} else if named {
		at = nameEnd
	}
	quoted := at < len(data) && isQuote(data[at])
	if quoted {
		a.takeQuoted(data, at)
	} else {
		end := at
		for end < len(data) && !isSpace(data[end]) && !isQuote(data[end]) {
			end++
		}
		a.valueStart, a.valueEnd, a.End = uint32(at), uint32(end), uint32(end)
	}
	if !named || !hasValue || !quoted {
		a.batch.scanner.warn(badAttribute, int(a.Start), `%s is not of the form name="value"`, excerpt(data[a.Start:a.End]))
	}
	return named
}
