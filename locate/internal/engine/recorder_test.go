package engine_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/pfgrep/pfgrep/locate/internal/engine"
	"github.com/pfgrep/pfgrep/pfa"
	"github.com/pfgrep/pfgrep/stream"
)

// A record is all that the engine has said of one candidate.
type record struct {
	engine.Node
	output     int
	start, end int64
	verdict    pfa.Verdict
	decidedBy  int64 // the end of the batch that brought the verdict
}

// A ticket has the candidates that are to get one verdict.
type ticket struct {
	members   []*record
	takenBack bool
}

// A recorder is a sink that notes all reports, and fails the test on one that breaks the contract.
type recorder struct {
	t *testing.T
	// awaits chooses the candidates whose end is demanded. If it is nil, none is.
	awaits func(*record) bool

	demand               engine.Demand
	records, open        []*record
	decided              []*record // in the order of the verdicts
	batchStart, batchEnd int64
}

func (r *recorder) Demand() *engine.Demand { return &r.demand }

func (r *recorder) Open(output int, node engine.Node) engine.Ticket {
	c := &record{Node: node, output: output, start: r.batchStart + int64(node.Start), verdict: pfa.Undecided}
	if len(r.records) > 0 {
		require.GreaterOrEqual(r.t, c.start, r.records[len(r.records)-1].start, "not in document order")
	}
	r.records = append(r.records, c)
	if r.awaits != nil && r.awaits(c) {
		r.open = append(r.open, c)
		r.demand.CloseDepth = node.Depth
	}
	return &ticket{members: []*record{c}}
}

func (r *recorder) Close(depth int, end int64) {
	require.Equal(r.t, r.demand.CloseDepth, depth, "an end that was not demanded")
	r.demand.CloseDepth = 0
	for len(r.open) > 0 {
		innermost := r.open[len(r.open)-1]
		if innermost.Depth < depth {
			r.demand.CloseDepth = innermost.Depth
			return
		}
		innermost.end = end
		r.open = r.open[:len(r.open)-1]
	}
}

func (r *recorder) takeBack(given engine.Ticket) []*record {
	t := given.(*ticket)
	require.False(r.t, t.takenBack, "a ticket comes back twice")
	t.takenBack = true
	return t.members
}

func (r *recorder) Merge(earlier, later engine.Ticket) engine.Ticket {
	return &ticket{members: append(r.takeBack(earlier), r.takeBack(later)...)}
}

func (r *recorder) Accept(t engine.Ticket) { r.decide(t, pfa.Matches) }
func (r *recorder) Reject(t engine.Ticket) { r.decide(t, pfa.Fails) }

func (r *recorder) decide(t engine.Ticket, verdict pfa.Verdict) {
	for _, c := range r.takeBack(t) {
		c.verdict = verdict
		c.decidedBy = r.batchEnd
		r.decided = append(r.decided, c)
	}
}

func (r *recorder) BeginBatch(b *stream.Batch) {
	r.batchStart = b.Offset
	r.batchEnd = b.Offset + int64(len(b.Data))
}

func (r *recorder) EndBatch() error { return nil }

func (r *recorder) EndInput() error {
	require.Len(r.t, r.decided, len(r.records), "a candidate has no verdict")
	require.Empty(r.t, r.open, "a demanded end has not come")
	return nil
}

// matches returns the accepted candidates in document order.
func (r *recorder) matches() (accepted []*record) {
	for _, c := range r.records {
		if c.verdict == pfa.Matches {
			accepted = append(accepted, c)
		}
	}
	return accepted
}

// starts returns where the accepted candidates begin.
func (r *recorder) starts() (offsets []int64) {
	for _, c := range r.matches() {
		offsets = append(offsets, c.start)
	}
	return offsets
}
