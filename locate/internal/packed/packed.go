// Package packed keeps numbers and strings one after the other in a byte slice.
//
// What waits for delivery is held in this form, because it needs no allocation for each part and can
// go to a temporary file as it is. The form is never stored beyond one search, so it has no version,
// and a [Reader] trusts its data.
package packed

import "encoding/binary"

// AppendNumber appends a number that is not negative.
func AppendNumber(dst []byte, number int64) []byte {
	return binary.AppendUvarint(dst, uint64(number))
}

// AppendBool appends a truth value.
func AppendBool(dst []byte, holds bool) []byte {
	if holds {
		return append(dst, 1)
	}
	return append(dst, 0)
}

// AppendString appends the length of text, and then text.
func AppendString[T string | []byte](dst []byte, text T) []byte {
	dst = binary.AppendUvarint(dst, uint64(len(text)))
	return append(dst, text...)
}

// AppendPair appends two strings, such as the name and the value of an attribute.
func AppendPair[T string | []byte](dst []byte, first, second T) []byte {
	dst = AppendString(dst, first)
	return AppendString(dst, second)
}

// A Reader takes packed data apart, in the order in which it was appended.
type Reader struct {
	Data []byte
	At   int // the index of what comes next
}

// More reports whether any data is left.
func (r *Reader) More() bool { return r.At < len(r.Data) }

// Number reads what [AppendNumber] wrote. It is [binary.Uvarint] less the checks, which lets the compiler inline it.
func (r *Reader) Number() (number int64) {
	for shift := 0; ; shift += 7 {
		c := r.Data[r.At]
		r.At++
		number |= int64(c&0x7f) << (shift & 63)
		if c < 0x80 {
			return number
		}
	}
}

// Bool reads what [AppendBool] wrote.
func (r *Reader) Bool() bool { return r.Number() != 0 }

// Bounds reads what [AppendString] wrote, and returns where the text is in Data.
func (r *Reader) Bounds() (from, to int) {
	length := int(r.Number())
	r.At += length
	return r.At - length, r.At
}

// Bytes reads what [AppendString] wrote. The result is a part of Data.
func (r *Reader) Bytes() []byte {
	length := int(r.Number())
	r.At += length
	return r.Data[r.At-length : r.At : r.At]
}
