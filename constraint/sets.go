package constraint

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/pfgrep/pfgrep/pfa"
)

// interned numbers distinct values in order of appearance.
type interned[T comparable] struct {
	all []T // by number
	ids map[T]int32
}

// id returns the number of a value, which it adds if it is new.
func (in *interned[T]) id(value T) int32 {
	id, ok := in.ids[value]
	if ok {
		return id
	}
	if in.ids == nil {
		in.ids = map[T]int32{}
	}
	id = int32(len(in.all))
	in.all = append(in.all, value)
	in.ids[value] = id
	return id
}

// A bitset is a set of small numbers.
type bitset []uint64

func newBitset(size int) bitset   { return make(bitset, size/64+1) }
func (b bitset) add(n int32)      { b[n/64] |= 1 << (n % 64) }
func (b bitset) has(n int32) bool { return b[n/64]&(1<<(n%64)) != 0 }

// sortedSet sorts items in place, and returns them without repeats.
func sortedSet[T cmp.Ordered](items []T) []T {
	slices.Sort(items)
	return slices.Compact(items)
}

// union returns a new sorted set with the items of both lists.
func union[T cmp.Ordered](a, b []T) []T { return sortedSet(slices.Concat(a, b)) }

// all reports whether a condition holds for every item.
func all[T any](items []T, holds func(T) bool) bool {
	return !slices.ContainsFunc(items, func(item T) bool { return !holds(item) })
}

// keyCapacity is the room in which a key is first built. It spares a short key all regrowing.
const keyCapacity = 64

// appendNumbers appends numbers to a key, as varints.
func appendNumbers[T ~int32](key []byte, numbers ...T) []byte {
	for _, n := range numbers {
		key = binary.AppendUvarint(key, uint64(n))
	}
	return key
}

// decodeNumbers is the inverse of appendNumbers, for a whole key.
func decodeNumbers[T ~int32](key pfa.Key) []T {
	numbers := make([]T, 0, len(key))
	for rest := []byte(key); len(rest) > 0; {
		n, size := binary.Uvarint(rest)
		numbers = append(numbers, T(n))
		rest = rest[size:]
	}
	return numbers
}
