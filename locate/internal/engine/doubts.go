package engine

import (
	"sort"

	"github.com/pfgrep/pfgrep/constraint/value"
	"github.com/pfgrep/pfgrep/locate/internal/doubts"
)

// noteBareExponent is called by the matcher of a test. The one who has asked that test knows the node, and
// goes on to call reportBareExponent.
func (e *Engine) noteBareExponent(text []byte) { e.bareExponent = append(e.bareExponent[:0], text...) }

// reportBareExponent warns of the value that was noted last, which is that of the node at a spot.
func (e *Engine) reportBareExponent(at doubts.Spot) {
	if e.Doubts != nil {
		e.Doubts.BareExponent(at, e.bareExponent)
	}
	e.bareExponent = e.bareExponent[:0]
	e.hasDoubted = true
}

// spotAt returns the spot for an index of the batch.
func (e *Engine) spotAt(index uint32) doubts.Spot {
	if e.batch == nil { // The document node begins before the first batch.
		return doubts.Start()
	}
	return doubts.At(e.batch.Offset + int64(index))
}

// mayDoubt reports whether a test can meet a bare exponent.
func (t test) mayDoubt() bool { return t.Value.Scale == value.Scientific }

// levelSpots has where the nodes with probes begin. The entries for other levels are stale.
type levelSpots struct {
	byDepth []doubts.Spot
	pinned  int // the entries before this depth are from earlier batches
}

func (s *levelSpots) set(depth int, spot doubts.Spot) {
	for len(s.byDepth) <= depth {
		s.byDepth = append(s.byDepth, doubts.Start())
	}
	s.byDepth[depth] = spot
	s.pinned = min(s.pinned, depth)
}

// pinSpots comes at the end of a batch. It pins the spots of the new levels that have probes.
func (e *Engine) pinSpots() {
	for _, p := range []*probes{&e.values, &e.asides} {
		first := sort.Search(len(p.stack), func(i int) bool { return p.stack[i].depth >= e.spots.pinned })
		for _, running := range p.stack[first:] {
			e.Doubts.Pin(&e.spots.byDepth[running.depth])
		}
	}
	e.spots.pinned = e.depth + 1
}
