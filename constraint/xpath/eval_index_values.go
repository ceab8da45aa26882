package xpath

import (
	"bytes"
	"hash/maphash"
	"math"
	"slices"

	"github.com/pfgrep/pfgrep/constraint/value"
)

// columns has what an index knows of the values of its items, so that a question about a stretch need not read
// them all. An index serves one expression, and fills only the columns for that.
type columns struct {
	// These are for = and !=. A key is a value in the spelling in which it is compared.
	hashes  []uint64           // of the keys
	byHash  map[uint64][]int32 // the items, in order
	changes breaks             // the items whose key is not that of the item before

	// This is for < and its like. Level k has the best number in each whole block of 2^k items.
	best [][]float64

	// These are for sums.
	numbers []float64
	totals  []float64 // of the numbers up to each item
	exact   int       // the first so many numbers are integers that add up without rounding
}

func (c *columns) bytes() int64 {
	const numberBytes, listBytes = 8, sliceBytes + 8
	numbers := cap(c.hashes) + len(c.hashes)/2 + cap(c.changes)/2 + cap(c.numbers) + cap(c.totals)
	if len(c.best) > 0 {
		numbers += 2 * cap(c.best[0])
	}
	return int64(numbers)*numberBytes + int64(len(c.byHash))*(mapEntryBytes+listBytes)
}

// truncateColumns keeps what is known of the first n items.
func (c *columns) truncateColumns(n int) {
	for len(c.hashes) > n {
		hash := c.hashes[len(c.hashes)-1]
		c.hashes = c.hashes[:len(c.hashes)-1]
		if items := c.byHash[hash]; len(items) > 1 {
			c.byHash[hash] = items[:len(items)-1]
		} else {
			delete(c.byHash, hash)
		}
	}
	c.changes.truncate(n)
	for k, level := range c.best {
		c.best[k] = level[:min(len(level), n>>k)]
	}
	c.numbers = c.numbers[:min(len(c.numbers), n)]
	c.totals = c.totals[:len(c.numbers)]
	c.exact = min(c.exact, n)
}

// fill calls add for the items from one on to the end of the stretch. It reports false if it must wait for one.
func (s stretch) fill(ev *Evaluator, from int, add func(item int)) bool {
	for i := from; i < s.to && ev.awaited == Done; i++ {
		ev.value(s.items[i])
		if ev.awaited == Done {
			add(i)
		}
	}
	ev.resize(s.entry, s.bytes())
	return ev.awaited == Done
}

var hashSeed = maphash.MakeSeed()

// A keyStretch is a stretch as one side of = or !=.
type keyStretch struct {
	stretch
	ev      *Evaluator
	numeric bool
}

// keys returns the stretch as one side of a comparison of strings or of numbers.
func (s stretch) keys(ev *Evaluator, numeric bool) keySet {
	if s.byHash == nil {
		s.byHash = map[uint64][]int32{}
	}
	keys := &keyStretch{s, ev, numeric}
	filled := s.fill(ev, len(s.hashes), func(item int) {
		key := keys.keyOf(item)
		hash := maphash.Bytes(hashSeed, key)
		if item > 0 && (hash != s.hashes[item-1] || !bytes.Equal(key, keys.keyOf(item-1))) {
			s.changes = append(s.changes, int32(item))
		}
		s.hashes = append(s.hashes, hash)
		s.byHash[hash] = append(s.byHash[hash], int32(item))
	})
	if !filled {
		keys.to = keys.from
	}
	return keys
}

func (s *keyStretch) keyOf(item int) []byte { return s.ev.key(s.items[item], s.numeric) }
func (s *keyStretch) key(i int) []byte      { return s.keyOf(s.from + i) }
func (s *keyStretch) varies() bool          { return s.changes.within(s.from, s.to) }

func (s *keyStretch) has(key []byte) bool {
	items := s.byHash[maphash.Bytes(hashSeed, key)]
	i, _ := slices.BinarySearch(items, int32(s.from))
	for ; i < len(items) && int(items[i]) < s.to; i++ {
		if bytes.Equal(key, s.keyOf(int(items[i]))) {
			return true
		}
	}
	return false
}

// extreme returns the least or the greatest of the numbers that the items give, or NaN if they give none.
func (s stretch) extreme(ev *Evaluator, least bool) float64 {
	if s.best == nil {
		s.best = [][]float64{nil}
	}
	best := math.NaN()
	if !s.fill(ev, len(s.best[0]), func(item int) { s.addToBest(ev.number(s.items[item]), least) }) {
		return best
	}
	// A range is made up of at most two blocks from each level.
	from, to := s.from, s.to
	for k := 0; from < to; k++ {
		best = better(best, s.best[k][from], least)
		best = better(best, s.best[k][to-1], least)
		from, to = (from+1)/2, to/2
	}
	return best
}

func (c *columns) addToBest(n float64, least bool) {
	for k := 0; ; k++ {
		if k == len(c.best) {
			c.best = append(c.best, nil)
		}
		c.best[k] = append(c.best[k], n)
		length := len(c.best[k])
		if length%2 == 1 {
			return
		}
		n = better(c.best[k][length-2], n, least)
	}
}

// sum returns that of the items, of which no two may be the same node. Rounding depends on the order of the
// terms, so it reports false where it cannot give the sum in document order.
func (s stretch) sum(ev *Evaluator, scale value.Scale) (sum float64, ok bool) {
	add := func(item int) { s.addToTotals(ev.term(s.items[item], scale)) }
	if s.size() == 0 || !s.fill(ev, len(s.numbers), add) {
		return 0, true
	}
	switch {
	case s.from == 0 && (s.to <= s.exact || s.isOrdered()):
		return s.totals[s.to-1], true
	case s.to <= s.exact:
		return s.totals[s.to-1] - s.totals[s.from-1], true
	case !s.isOrdered():
		return 0, false
	}
	for _, n := range s.numbers[s.from:s.to] {
		sum += n
	}
	return sum, true
}

func (c *columns) addToTotals(n float64) {
	total := 0.0
	if len(c.totals) > 0 {
		total = c.totals[len(c.totals)-1]
	}
	// This bound on each term keeps any sum of the terms so far exact.
	isSmall := math.Abs(n) <= maxExactInteger/float64(len(c.numbers)+1)/harmonicBound
	if c.exact == len(c.numbers) && n == math.Trunc(n) && isSmall {
		c.exact++
	}
	c.numbers = append(c.numbers, n)
	c.totals = append(c.totals, total+n)
}

// harmonicBound exceeds 1 + 1/2 + ... + 1/n for any number n of items.
const harmonicBound = 32
