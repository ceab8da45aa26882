package fields

import "github.com/pfgrep/pfgrep/locate/internal/doubts"

// spots has where each node of the tree begins, for warnings about its value. A leaf other than an attribute
// has the spot of its parent.
type spots struct {
	reporter *doubts.Reporter // nil if there can be no warning; then no spot is kept
	byNode   []doubts.Spot    // past the end of the tree, it may have those of nodes that are gone
	pinned   int32            // the spots before this index are from earlier batches
}

// add takes the spot of the node that is about to get an index.
func (s *spots) add(index int32, spot doubts.Spot) {
	s.byNode = append(s.byNode[:index], spot)
	s.pinned = min(s.pinned, index)
}

// addFrameSpot takes the spot of the first frame that is not yet in the tree.
func (h *Holder) addFrameSpot(f *frame) {
	spot := doubts.Start()
	if f.token != nil {
		spot = doubts.At(h.batch.Offset + int64(f.token.Start))
	} else if h.inTree > 0 {
		spot = h.spots.byNode[h.frames[h.inTree-1].mark.Index]
	}
	h.spots.add(h.tree.Len(), spot)
}

// endBatch pins the spots of a tree with so many nodes.
func (s *spots) endBatch(nodes int32) {
	if s.reporter == nil {
		return
	}
	for ; s.pinned < nodes; s.pinned++ {
		s.reporter.Pin(&s.byNode[s.pinned])
	}
}

// bytes returns the memory that the spots take.
func (s *spots) bytes() int64 { return int64(len(s.byNode)) * doubts.SpotBytes }

// reportDoubts warns of those that the last evaluation has left.
func (h *Holder) reportDoubts() {
	for _, d := range h.evaluator.Doubts {
		switch reporter := h.spots.reporter; {
		case reporter == nil:
		case d.SpoilsSum:
			reporter.SpoiltSum(h.spots.byNode[d.Node], d.Text)
			h.evaluator.TracesSums = false
		default:
			reporter.BareExponent(h.spots.byNode[d.Node], d.Text)
		}
	}
}
