package rules

import (
	"hash/maphash"
	"slices"

	"github.com/pfgrep/pfgrep/locate/internal/reshape"
)

// A datum is a number in its low bits, for something of the sort above those.
type datum uint32

const sortShift = 30

func datumOf[T ~int32](s sort, number T) datum { return datum(s)<<sortShift | datum(number) }
func (d datum) sort() sort                     { return sort(d >> sortShift) }
func (d datum) number() int32                  { return int32(d & (1<<sortShift - 1)) }

// A relation is a list of rows that only grows.
type relation struct {
	width, size int
	cells       []datum
	indexes     []*index

	seen, fresh int // the rows from seen to fresh are new in this round
}

func (r *relation) row(i int) []datum { return r.cells[i*r.width : (i+1)*r.width] }

func (r *relation) add(b *reshape.Budget, row ...datum) {
	b.Spend(8 * len(row))
	r.cells = append(reshape.Grow(r.cells, len(row)), row...)
	r.size++
}

func (r *relation) clear() {
	r.cells, r.size, r.seen, r.fresh = r.cells[:0], 0, 0, 0
	for _, x := range r.indexes {
		x.next, x.chains = x.next[:0], nil
	}
}

// An index chains the rows whose cells in some columns have one hash, in order.
type index struct {
	columns []int
	chains  map[uint64]chain
	next    []int32 // by row; zero for none
}

type chain struct{ first, last int32 }

func (r *relation) index(columns []int) *index {
	i := slices.IndexFunc(r.indexes, func(x *index) bool { return slices.Equal(x.columns, columns) })
	if i < 0 {
		i, r.indexes = len(r.indexes), append(r.indexes, &index{columns: columns})
	}
	return r.indexes[i]
}

var seed = maphash.MakeSeed()

func (x *index) hash(cell func(column int) datum) (h uint64) {
	for _, column := range x.columns {
		h = maphash.Comparable(seed, h+uint64(cell(column)))
	}
	return h
}

// first returns the first row that may have some cells, or -1.
func (r *relation) first(b *reshape.Budget, x *index, cell func(column int) datum) int {
	for row := len(x.next); row < r.size; row++ {
		h := x.hash(func(column int) datum { return r.cells[row*r.width+column] })
		c, known := x.chains[h]
		if x.chains == nil {
			x.chains = map[uint64]chain{}
		}
		if x.next = append(reshape.Grow(x.next, 1), 0); known {
			x.next[c.last] = int32(row)
		} else {
			c.first = int32(row)
		}
		b.Spend(40)
		x.chains[h] = chain{c.first, int32(row)}
	}
	if c, known := x.chains[x.hash(cell)]; known {
		return int(c.first)
	}
	return -1
}

func (x *index) after(row int) int {
	if next := x.next[row]; next != 0 {
		return int(next)
	}
	return -1
}

// has takes an index on all columns.
func (r *relation) has(b *reshape.Budget, x *index, cells []datum) bool {
	for row := r.first(b, x, func(column int) datum { return cells[column] }); row >= 0; row = x.after(row) {
		if slices.Equal(r.row(row), cells) {
			return true
		}
	}
	return false
}
