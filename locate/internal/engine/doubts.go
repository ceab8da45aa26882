package engine

import (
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

// pinSpots comes at the end of a batch. It pins the spots of the probes that may yet meet a bare exponent.
func (p *probes) pinSpots(reporter *doubts.Reporter) {
	for ; p.pinned < len(p.stack); p.pinned++ {
		running := &p.stack[p.pinned]
		if p.tests[running.test].Value.Scale == value.Scientific && p.leader(p.pinned).outcome == value.Open {
			reporter.Pin(&running.spot)
		}
	}
}
