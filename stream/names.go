package stream

import "encoding/binary"

// A NameID numbers the names that one scanner has met, densely.
type NameID uint16

const (
	// Unlisted stands for a name that is too long, or came when the list was full.
	Unlisted NameID = 0
	// MaxNames is one more than the highest NameID.
	MaxNames = 1 << 12

	maxListedLength = 256
	slotBits        = 13
	// A short name fits two words together with the > of its end tag.
	shortName = 15
)

// Names is a scanner's list of element and attribute names.
type Names struct {
	strings []string
	slots   [1 << slotBits]slot
	closers [MaxNames]closer
	seenIn  [MaxNames]uint64 // the last tag in which it named an attribute
}

// A slot of the hash table holds a short name in two words, padded with zeros.
type slot struct {
	low, high uint64
	id        NameID
}

// A closer is what follows "</" in the end tag of a short name, as masked words.
// For any other name, no words match it.
type closer struct {
	low, high, lowMask, highMask uint64
}

var neverCloses = closer{low: 1}

// byteMasks has, for each length, the masks of that many bytes in two words.
var byteMasks = func() (masks [32][2]uint64) {
	for n := range masks {
		masks[n] = [2]uint64{1<<(8*min(n, 8)) - 1, 1<<(8*min(max(n-8, 0), 8)) - 1}
	}
	return masks
}()

// Len returns one more than the highest NameID in use.
func (n *Names) Len() int { return len(n.strings) }

// String returns a listed name.
func (n *Names) String(id NameID) string { return n.strings[id] }

func slotOf(low, high uint64) uint64 {
	return (low*0x9E3779B97F4A7C15 + high*0xC2B2AE3D27D4EB4F) >> (64 - slotBits)
}

// words returns the first 16 bytes of name, which must have that capacity.
func words(name []byte) (low, high uint64) {
	masks, padded := &byteMasks[min(len(name), 16)], name[:16]
	return binary.LittleEndian.Uint64(padded) & masks[0], binary.LittleEndian.Uint64(padded[8:]) & masks[1]
}

// list returns the number of a name in the scanner's buffer.
func (n *Names) list(name []byte) NameID {
	if len(name) > maxListedLength || len(name) == 0 {
		return Unlisted
	}
	low, high := words(name)
	for at := shortName + 1; at <= len(name); at += 8 {
		low, high = 1, (low+high)*0x100000001B3+binary.LittleEndian.Uint64(name[min(at, len(name)-8):])
	}
	for i := slotOf(low, high); ; i = (i + 1) % (1 << slotBits) {
		s := &n.slots[i]
		if s.id == Unlisted {
			*s = slot{low, high, n.add(name)}
			return s.id
		}
		if s.low == low && s.high == high && (len(name) <= shortName || n.strings[s.id] == string(name)) {
			return s.id
		}
	}
}

func (n *Names) add(name []byte) NameID {
	if len(n.strings) == MaxNames || !IsName(name) {
		return Unlisted
	}
	id := NameID(len(n.strings))
	n.strings = append(n.strings, string(name))
	n.closers[id] = neverCloses
	if len(name) <= shortName {
		var tail [16]byte
		tail[copy(tail[:], name)] = '>'
		low, high := words(tail[:])
		masks := byteMasks[len(name)+1]
		n.closers[id] = closer{low, high, masks[0], masks[1]}
	}
	return id
}

// nameBytes has the bytes that names are made of. All beyond ASCII pass.
var nameBytes = func() (is [256]bool) {
	for c := range is {
		is[c] = c >= 0x80 || 'a' <= c|0x20 && c|0x20 <= 'z' || '0' <= c && c <= ':' || c == '_' || c == '-' || c == '.'
	}
	return is
}()

func nameLength(data []byte) int {
	for i, c := range data {
		if !nameBytes[c] {
			return i
		}
	}
	return len(data)
}

func startsName(c byte) bool { return nameBytes[c] && c >= ':' }

// IsName reports whether a scanner takes name for the name of an element.
func IsName(name []byte) bool {
	return len(name) > 0 && startsName(name[0]) && nameLength(name) == len(name)
}
