package pfa

import (
	"encoding/binary"
	"slices"
)

// memo returns the value that results has for key, which it computes and stores if there is none.
func memo[K comparable, V any](results map[K]V, key K, compute func() V) V {
	value, ok := results[key]
	if !ok {
		value = compute()
		results[key] = value
	}
	return value
}

// A numbering gives distinct values the numbers from zero up, in order of appearance.
type numbering[T comparable] struct {
	values  []T // by number
	numbers map[T]int
}

// number returns the number of a value, which it adds if it is new.
func (n *numbering[T]) number(value T) int {
	if n.numbers == nil {
		n.numbers = map[T]int{}
	}
	return memo(n.numbers, value, func() int {
		n.values = append(n.values, value)
		return len(n.values) - 1
	})
}

// A setNumbering gives each distinct set a number. The empty set always has zero.
type setNumbering[T ~int32] struct {
	keys numbering[string]
	sets [][]T // sorted and without repeats; a set's index is its number less one
}

// number returns the number of the set with the given members. It reorders and overwrites members.
func (n *setNumbering[T]) number(members []T) int32 {
	if len(members) == 0 {
		return 0
	}
	slices.Sort(members)
	members = slices.Compact(members)
	index := n.keys.number(pack(members))
	if index == len(n.sets) {
		n.sets = append(n.sets, slices.Clone(members))
	}
	return int32(index + 1)
}

// set returns the sorted members of the set with a number. The caller must not change them.
func (n *setNumbering[T]) set(number int32) []T {
	if number == 0 {
		return nil
	}
	return n.sets[number-1]
}

type integer interface{ ~int | ~int32 | ~uint32 }

// pack encodes a list of numbers as a string, which can be compared and serve as the key of a map.
func pack[T integer](numbers []T) string {
	data := make([]byte, 0, 2*len(numbers))
	for _, n := range numbers {
		data = binary.AppendVarint(data, int64(n))
	}
	return string(data)
}

// unpack is the inverse of pack.
func unpack[T integer](packed string) (numbers []T) {
	for data := []byte(packed); len(data) > 0; {
		n, size := binary.Varint(data)
		numbers = append(numbers, T(n))
		data = data[size:]
	}
	return numbers
}
