package stream

import (
	"encoding/binary"
	"math"

	"github.com/pfgrep/pfgrep/stream/internal/xmlchar"
	"github.com/pfgrep/pfgrep/stream/internal/xmltext"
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

// MaxNames is one more than the highest NameID.
const MaxNames = 1 << 12

const (
	// maxListedLength bounds the memory of a full list at a megabyte.
	maxListedLength = 256
	// slotBits gives four slots to a name, so that the first probe mostly finds it.
	slotBits = 14
	// maxProbes keeps names that were made to collide from costing more than unlisted ones.
	maxProbes = 16
	// namePadding is the capacity that a name needs past its end, since it is hashed in whole words.
	namePadding = 8

	// These odd multipliers, the golden ratio's and one of xxHash's, spread a word over the high bits.
	hashFirst = 0x9E3779B97F4A7C15
	hashLast  = 0xC2B2AE3D27D4EB4F
)

// Names is a scanner's list of element and attribute names. It only grows, so a NameID stays valid for all the
// inputs of its scanner.
type Names struct {
	strings  []string
	isFrozen bool // it is a helper's, and must keep the numbers of the scanner that it works for

	// The assembly reads these three tables, and has a twin of the hash function. All tables have fixed sizes,
	// so that an index modulo the size needs no bounds check.
	slots     [1 << slotBits]NameID // a hash table with linear probing; Unnamed is a free slot
	spellings [MaxNames]spelling
	lengths   [MaxNames]uint16

	seenIn     [MaxNames]uint64 // the serial number of the last tag in which it named an attribute
	soughtOnly [MaxNames]bool   // it was listed to be searched for, and not because the input had it
}

// A spelling is a name, the > of its end tag and zeros, as far as a vector holds them.
type spelling [32]byte

func (s *spelling) word(at int) uint64 { return binary.LittleEndian.Uint64(s[at:]) }

// byteMasks has, for each length, the masks of that many bytes in two words.
var byteMasks = func() (masks [32][2]uint64) {
	for n := range masks {
		inLow, inHigh := min(n, 8), min(max(n-8, 0), 8)
		masks[n] = [2]uint64{1<<(8*inLow) - 1, 1<<(8*inHigh) - 1}
	}
	return masks
}()

func (n *Names) init() {
	n.strings = make([]string, FirstName)
	// No tag has this length, so the fast loops leave both to the general code without a test of their own.
	n.lengths[Unnamed], n.lengths[Unlisted] = math.MaxUint16, math.MaxUint16
}

// Len returns one more than the highest NameID in use.
func (n *Names) Len() int { return len(n.strings) }

// String returns a listed name.
func (n *Names) String(id NameID) string { return n.strings[id] }

// WasRead reports whether the input has had a listed name, as far as is known.
func (n *Names) WasRead(id NameID) bool { return !n.soughtOnly[id] || n.seenIn[id] != 0 }

// IsName reports whether a scanner takes name for the name of an element.
func IsName(name []byte) bool {
	return len(name) > 0 && xmltext.StartsName(name[0]) && xmltext.NameLength(name) == len(name)
}

// IsStrictName reports whether XML 1.0 allows a name. Beyond ASCII, a scanner takes more than that.
func IsStrictName(name []byte) bool { return len(name) > 0 && xmlchar.Name(name) == len(name) }

// slotOf hashes the first and the last eight bytes of a name, which are padded with zeros if it is shorter.
func slotOf(first, last uint64) uint64 { return (first*hashFirst + last*hashLast) >> (64 - slotBits) }

// lastWordAt returns the index of the last eight bytes in a name of at most 16 bytes, or zero if it is shorter.
// The remainder changes nothing, but spares the caller a bounds check.
func lastWordAt(length uint32) uint32 { return (max(length, 8) - 8) % 16 }

// findShort returns the number of a name of less than 16 bytes if one probe finds it, and otherwise Unnamed.
// The name is the first bytes of low and high, and last is the word at [lastWordAt].
func (n *Names) findShort(low, high, last uint64, length uint32) NameID {
	masks := &byteMasks[length%32]
	id := n.slots[slotOf(low&masks[0], last&masks[0])] % MaxNames
	s := &n.spellings[id]
	// One test covers other bytes, another length, and a length of 16 or more.
	if (low^s.word(0))&masks[0]|(high^s.word(8))&masks[1]|uint64(length^uint32(n.lengths[id])|length/16) != 0 {
		return Unnamed
	}
	return id
}

// padName copies a name that is not in a batch, so that it has the capacity that [Names.list] needs.
func padName[T string | []byte](name T) []byte {
	return append(make([]byte, 0, len(name)+namePadding), name...)
}

// list returns the number of a name, which it adds if that is new. The name must have namePadding.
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
	if len(n.strings) == MaxNames || n.isFrozen || !IsName(name) {
		return Unlisted
	}
	id := NameID(len(n.strings))
	*slot = id
	n.strings = append(n.strings, string(name))
	n.lengths[id] = uint16(len(name))
	copy(n.spellings[id][:], n.strings[id]+">")
	return id
}

// listSought is list for a name that does not come from the input.
func (n *Names) listSought(name []byte) NameID {
	known := n.Len()
	id := n.list(name)
	if int(id) == known {
		n.soughtOnly[id] = true
	}
	return id
}

// mirror catches up with the strings of another list, in order so that the numbers agree, and takes no other names.
func (n *Names) mirror(strings []string) {
	n.isFrozen = false
	for _, name := range strings[min(n.Len(), len(strings)):] {
		n.list(padName(name))
	}
	n.isFrozen = true
}
