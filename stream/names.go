package stream

import (
	"encoding/binary"
	"math"
)

// A NameID numbers the names that one scanner has met, densely.
type NameID uint16

const (
	// Unnamed is the name of every token but a start tag and an empty tag.
	Unnamed NameID = iota
	// Unlisted stands for a name that is too long, or came when the list was full.
	Unlisted
	// FirstName is the lowest NameID of a listed name.
	FirstName
)

const (
	// MaxNames is one more than the highest NameID.
	MaxNames = 1 << 12

	maxListedLength = 256
	slotBits        = 14
	// maxProbes keeps names that were made to collide from costing more than unlisted ones.
	maxProbes = 16

	hashFirst = 0x9E3779B97F4A7C15
	hashLast  = 0xC2B2AE3D27D4EB4F
)

// Names is a scanner's list of element and attribute names.
type Names struct {
	slots      [1 << slotBits]NameID // a hash table with linear probing; Unnamed is free
	spellings  [MaxNames]spelling
	lengths    [MaxNames]uint16
	seenIn     [MaxNames]uint64 // the last tag in which it named an attribute
	strings    []string
	frozen     bool           // as a helper's, which has the names of another
	soughtOnly [MaxNames]bool // it was listed to be searched for
}

// A spelling is a name, the > of its end tag and zeros, as far as a vector holds them.
type spelling [32]byte

func (s *spelling) word(at int) uint64 { return binary.LittleEndian.Uint64(s[at:]) }

func (n *Names) init() {
	n.strings = make([]string, FirstName)
	n.lengths[Unnamed], n.lengths[Unlisted] = math.MaxUint16, math.MaxUint16 // so that no tag agrees
}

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

// WasRead reports whether the input has had a listed name, as far as is known.
func (n *Names) WasRead(id NameID) bool { return !n.soughtOnly[id] || n.seenIn[id] != 0 }

// slotOf takes the first and the last eight bytes of a name, padded with zeros.
func slotOf(first, last uint64) uint64 { return (first*hashFirst + last*hashLast) >> (64 - slotBits) }

// guess returns the number of a name of less than 16 bytes, which are the first
// of low and high, if one probe finds it. Otherwise it returns Unnamed.
func (n *Names) guess(low, high, last uint64, length uint32) NameID {
	masks := &byteMasks[length%32]
	id := n.slots[slotOf(low&masks[0], last&masks[0])] % MaxNames
	s := &n.spellings[id]
	if (low^s.word(0))&masks[0]|(high^s.word(8))&masks[1]|uint64(length^uint32(n.lengths[id])|length/16) != 0 {
		return Unnamed
	}
	return id
}

// list returns the number of a name in the scanner's buffer, which has room after it.
func (n *Names) list(name []byte) NameID {
	if len(name) > maxListedLength || len(name) == 0 {
		return Unlisted
	}
	word := func(at int) uint64 { return binary.LittleEndian.Uint64(name[at : at+8]) }
	mask := byteMasks[min(len(name), 8)][0]
	first, last := word(0)&mask, word(max(len(name)-8, 0))&mask
	for at := 8; at < len(name)-8; at += 8 {
		first = first*hashFirst + word(at)
	}
	for probe := range uint64(maxProbes) {
		slot := &n.slots[(slotOf(first, last)+probe)%uint64(len(n.slots))]
		if *slot == Unnamed {
			return n.add(name, slot)
		}
		if n.strings[*slot] == string(name) {
			return *slot
		}
	}
	return Unlisted
}

func (n *Names) add(name []byte, slot *NameID) NameID {
	if len(n.strings) == MaxNames || n.frozen || !IsName(name) {
		return Unlisted
	}
	id := NameID(len(n.strings))
	*slot, n.strings, n.lengths[id] = id, append(n.strings, string(name)), uint16(len(name))
	copy(n.spellings[id][:], n.strings[id]+">")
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
