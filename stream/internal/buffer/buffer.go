// Package buffer holds the input of a scanner, as UTF-8, from its arrival until its batch is left.
//
// A buffer needs memory for one read and the longest piece of markup. It allocates only to grow.
package buffer

import (
	"runtime/debug"
	"slices"

	"github.com/pfgrep/pfgrep/stream/internal/simd"
)

const (
	// ReadSize is the most that one read brings. It keeps the bytes and their tokens within a core's own cache.
	ReadSize = 128 << 10
	// MinRoom is the least room that a read is offered, so that a long unfinished tag does not make reads tiny.
	MinRoom = ReadSize / 2
	// Padding is the length of the tail that is never filled. It lets a whole window begin at any byte.
	Padding = len(simd.Window{})
)

// A Width is the number of bytes of the input that one byte in the buffer stands for, and a flag.
// Of the bytes of a character or an expansion one has the whole width, and the others have none.
type Width uint16

// FromEntity is set in the width of each byte that an entity has expanded to.
const FromEntity Width = 1 << 15

// Bytes returns the width without its flag.
func (w Width) Bytes() Width { return w &^ FromEntity }

// A Buffer is a sliding view of the stream of bytes that a scanner reads. It has five segments:
//
//	0         taken       unread         end        len-Padding      len
//	| released |   taken   |    unread    |    free    |   padding    |
//	           ^ Offset()
//
// The invariant is 0 <= taken <= unread <= end <= len(bytes)-Padding. Bytes move from right to left:
//
//   - free bytes become unread by Fill or Extend;
//   - unread bytes become taken by Take, and are then the source of the current batch;
//   - taken bytes become released by Release, which ends the life of that batch;
//   - released bytes become free by Compact, or are overwritten by Replace.
//
// Only Compact, Reserve, Replace, Borrow and Return move bytes, and so end the life of slices that the buffer has
// returned. They need the taken segment to be empty. The free bytes and the padding are arbitrary, but can be
// read: each slice of the buffer has at least Padding bytes of capacity past its end.
//
// An offset counts bytes in the stream, and stays the same when they move. It is also an offset in the input for
// as long as the buffer has no widths. The zero value is empty, and needs a Reset before it is filled.
type Buffer struct {
	bytes              []byte
	taken, unread, end int
	base               int64   // the offset of bytes[0]
	widths             []Width // nil, or those of the first bytes, up to end at most
	unit               int     // of the input's encoding, which implies the widths of later bytes
	own                []byte  // the buffer's own bytes, while it has borrowed others
}

// Reset empties the buffer for another input. It lets go of memory that a long piece of markup has needed.
func (b *Buffer) Reset() {
	bytes := b.bytes
	if b.own != nil {
		bytes = b.own
	}
	if len(bytes) != ReadSize+Padding {
		bytes = make([]byte, ReadSize+Padding)
	}
	*b = Buffer{bytes: bytes}
}

// Offset returns the offset of the first byte that is not released.
func (b *Buffer) Offset() int64 { return b.base + int64(b.taken) }

// EndOffset returns the offset after the last unread byte.
func (b *Buffer) EndOffset() int64 { return b.base + int64(b.end) }

// Unread returns the unread segment.
func (b *Buffer) Unread() []byte { return b.bytes[b.unread:b.end] }

// From returns the bytes from an offset that is not released to the end of the unread segment.
func (b *Buffer) From(offset int64) []byte { return b.bytes[offset-b.base : b.end] }

// Take moves the first n unread bytes to the taken segment.
func (b *Buffer) Take(n int) { b.unread += n }

// Release gives up the taken segment. Its bytes can be read until the next call that moves bytes.
func (b *Buffer) Release() { b.taken = b.unread }

// Compact moves the unread bytes to the front.
func (b *Buffer) Compact() {
	if b.unread == 0 {
		return
	}
	if b.widths != nil {
		b.widths = append(b.widths[:0], b.widthsFrom(b.unread)...)
	}
	b.base += int64(b.unread)
	b.end = copy(b.bytes, b.Unread())
	b.taken, b.unread = 0, 0
}

// Reserve makes the free segment at least n bytes long.
func (b *Buffer) Reserve(n int) {
	missing := b.end + n + Padding - len(b.bytes)
	if missing <= 0 {
		return
	}
	// Growing by a share of the size keeps the time linear. The share is small, as old and new exist side by side.
	size := len(b.bytes) + max(missing, len(b.bytes)/4)
	CollectIfHuge(size) // A front end may have referred to the copy before this one when that was given up.
	grown := make([]byte, size)
	copy(grown, b.bytes)
	b.bytes = grown
	CollectIfHuge(size)
}

// CollectIfHuge hands unused memory back to the system at once, if markup of this size is huge. Left to the
// collector's own pace, old copies would add up to several times the markup.
func CollectIfHuge(size int) {
	const hugeSize = 8 << 20 // Below this, the copies hardly count beside the rest of the process.
	if size >= hugeSize {
		debug.FreeOSMemory()
	}
}

// IsFull reports whether the buffer must grow before it can take another read.
func (b *Buffer) IsFull() bool { return len(b.Free())+b.unread < MinRoom }

// Free returns the free segment.
func (b *Buffer) Free() []byte { return b.bytes[b.end : len(b.bytes)-Padding] }

// Fill makes the first n free bytes unread. Their widths are implied; see [Buffer.SetUnit].
func (b *Buffer) Fill(n int) { b.end += n }

// Extend makes the first n free bytes unread, and returns their widths for the caller to set.
// The buffer must have widths.
func (b *Buffer) Extend(n int) []Width {
	b.storeWidths(b.end)
	b.end += n
	b.widths = slices.Grow(b.widths, n)[:b.end]
	return b.widths[b.end-n:]
}

// Withdraw removes the unread bytes and returns a copy of them, so that they can come back in another form.
// From then on the buffer has widths.
func (b *Buffer) Withdraw() []byte {
	b.trackWidths()
	unread := slices.Clone(b.Unread())
	b.end = b.unread
	b.widths = b.widths[:min(len(b.widths), b.end)]
	return unread
}

// Replace puts the text of an entity, which is not empty, in place of the first n unread bytes.
// From then on the buffer has widths.
func (b *Buffer) Replace(n int, text []byte) {
	b.trackWidths()
	offset := b.Offset()
	rest := b.unread + n
	b.storeWidths(rest)
	var replaced Width
	for _, width := range b.widths[b.unread:rest] {
		replaced += width.Bytes()
	}
	if rest < len(text) {
		// Moving the rest takes long, so this makes room for many more replacements.
		shift := len(text) + (b.end-rest)/2
		b.Reserve(shift)
		copy(b.bytes[rest+shift:], b.bytes[rest:b.end])
		b.storeWidths(len(b.widths) + shift)
		copy(b.widths[rest+shift:], b.widths[rest:])
		rest += shift
		b.end += shift
	}
	b.unread = rest - len(text)
	b.taken = b.unread
	b.base = offset - int64(b.unread)
	copy(b.bytes[b.unread:], text)
	for i := b.unread; i < rest; i++ {
		b.widths[i] = FromEntity
	}
	b.widths[rest-1] |= replaced
}

func (b *Buffer) trackWidths() {
	if b.widths == nil {
		b.widths = []Width{}
	}
}

// HasWidths reports whether a byte in the buffer may stand for more or less than one byte of the input.
func (b *Buffer) HasWidths() bool { return b.widths != nil }

// WidthsFrom returns the stored widths, which are those of the first of the bytes that [Buffer.From] returns.
// For the others, see [Buffer.ImpliedSize].
func (b *Buffer) WidthsFrom(offset int64) []Width { return b.widthsFrom(int(offset - b.base)) }

// IsFromEntity reports whether the byte at an offset is from a call of [Buffer.Replace].
func (b *Buffer) IsFromEntity(offset int64) bool {
	widths := b.WidthsFrom(offset)
	return len(widths) > 0 && widths[0]&FromEntity != 0
}

// Borrow makes bytes[from:to] the unread segment without a copy. The buffer must be empty and have no widths,
// and bytes must have the padding. Until [Buffer.Return], the caller may only read, take and release.
func (b *Buffer) Borrow(bytes []byte, from, to int) {
	*b = Buffer{bytes: bytes, taken: from, unread: from, end: to, base: b.Offset() - int64(from), own: b.bytes}
}

// Return ends a [Buffer.Borrow], and leaves the buffer empty. Bytes that were not released are forgotten.
func (b *Buffer) Return() { *b = Buffer{bytes: b.own, base: b.Offset()} }
