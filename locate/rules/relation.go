package rules

import (
	"hash/maphash"
	"slices"

	"github.com/pfgrep/pfgrep/locate/internal/graph"
	"github.com/pfgrep/pfgrep/locate/internal/reshape"
)

// A datum is what a variable can stand for. Its two high bits are its sort, and
// the others are the number of a node, of the symbol of a value, or of a path.
type datum uint32

const sortShift = 30

func nodeDatum(n graph.Node) datum    { return datum(nodeSort)<<sortShift | datum(n) }
func valueDatum(s graph.Symbol) datum { return datum(valueSort)<<sortShift | datum(s) }
func pathDatum(p pathID) datum        { return datum(pathSort)<<sortShift | datum(p) }

func (d datum) sort() sort           { return sort(d >> sortShift) }
func (d datum) number() int32        { return int32(d & (1<<sortShift - 1)) }
func (d datum) node() graph.Node     { return graph.Node(d.number()) }
func (d datum) symbol() graph.Symbol { return graph.Symbol(d.number()) }
func (d datum) path() pathID         { return pathID(d.number()) }

// These are the bytes that the budget is charged. Those for entries in maps are estimates.
const (
	cellBytes       = 2 * 4 // in a slice that may be half empty
	indexedRowBytes = 40
	pathBytes       = 40
	solvedBytes     = 64 // for an answer of a solver that is remembered
)

// A relation is a list of rows that only grows, until it is cleared for the next graph.
// So a row keeps its number, and rows can be added while others are being gone through.
type relation struct {
	width, size int
	cells       []datum // row after row
	indexes     []*index

	// The rows from deltaStart up to deltaEnd were added in the round before this one.
	deltaStart, deltaEnd int
}

func (r *relation) row(i int) []datum { return r.cells[i*r.width : (i+1)*r.width] }

func (r *relation) add(budget *reshape.Budget, row ...datum) {
	budget.Spend(cellBytes * len(row))
	r.cells = append(reshape.Grow(r.cells, len(row)), row...)
	r.size++
}

func (r *relation) clear() {
	*r = relation{width: r.width, cells: r.cells[:0], indexes: r.indexes}
	for _, x := range r.indexes {
		x.next = x.next[:0]
		x.chains = nil
	}
}

// endRound makes the rows of the round that ends the delta.
func (r *relation) endRound() {
	r.deltaStart = r.deltaEnd
	r.deltaEnd = r.size
}

func (r *relation) hasDelta() bool { return r.deltaStart < r.deltaEnd }

// An index is a hash table on some columns of a relation. It chains the rows with one hash in their
// order, so the order of results does not depend on the hash. It takes in new rows when it is next used.
type index struct {
	columns []int
	chains  map[uint64]chain
	next    []int32 // by row: the next in its chain, or noRow
}

type chain struct{ first, last int32 }

const noRow = -1

// indexOn returns the index on some columns, and makes it if there is none.
func (r *relation) indexOn(columns []int) *index {
	for _, x := range r.indexes {
		if slices.Equal(x.columns, columns) {
			return x
		}
	}
	added := &index{columns: columns}
	r.indexes = append(r.indexes, added)
	return added
}

var seed = maphash.MakeSeed()

func (x *index) hash(cell func(column int) datum) uint64 {
	var hash uint64
	for _, column := range x.columns {
		hash = maphash.Comparable(seed, hash+uint64(cell(column)))
	}
	return hash
}

// firstRow returns the first row that may have some cells in the columns
// of an index, or noRow. The others follow by [index.after].
func (r *relation) firstRow(budget *reshape.Budget, x *index, cell func(column int) datum) int {
	for len(x.next) < r.size {
		budget.Spend(indexedRowBytes)
		x.add(r.row(len(x.next)))
	}
	if c, known := x.chains[x.hash(cell)]; known {
		return int(c.first)
	}
	return noRow
}

// add takes the cells of the first row that x lacks.
func (x *index) add(cells []datum) {
	if x.chains == nil {
		x.chains = map[uint64]chain{}
	}
	row := int32(len(x.next))
	x.next = append(reshape.Grow(x.next, 1), noRow)
	hash := x.hash(func(column int) datum { return cells[column] })
	c, known := x.chains[hash]
	if known {
		x.next[c.last] = row
	} else {
		c.first = row
	}
	c.last = row
	x.chains[hash] = c
}

func (x *index) after(row int) int { return int(x.next[row]) }

// has reports whether r has a row. It takes the index on all columns.
func (r *relation) has(budget *reshape.Budget, x *index, cells []datum) bool {
	cell := func(column int) datum { return cells[column] }
	for row := r.firstRow(budget, x, cell); row != noRow; row = x.after(row) {
		if slices.Equal(r.row(row), cells) {
			return true
		}
	}
	return false
}
