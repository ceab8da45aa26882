package pending

import (
	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/locate/internal/engine"
	"github.com/pfgrep/pfgrep/pfa"
)

// Demand is for the engine.
func (q *Queue) Demand() *engine.Demand { return &q.demand }

// updateDemand follows each change to the open candidates. The logs count the readers of text themselves.
func (q *Queue) updateDemand() {
	q.demand.CloseDepth = 0
	if len(q.open) > 0 {
		q.demand.CloseDepth = q.open[len(q.open)-1].Depth
	}
	q.demand.Muted = q.Outermost && q.openMatches > 0
}

// Open puts a node at the end of the line. The ticket is its [*Candidate].
func (q *Queue) Open(output int, node engine.Node) engine.Ticket {
	need := q.Need
	if q.NeedByOutput != nil {
		need |= q.NeedByOutput[output]
	}
	c := q.line.add()
	c.need = need.For(node.Kind)
	c.Output = output
	c.Kind = node.Kind
	c.Name = node.Name
	c.Depth = node.Depth
	c.Start = q.logs.source.base + int64(node.Start)
	if node.Kind == constraint.Element {
		c.token = *node.Token
	}

	if c.need&Path != 0 {
		c.Path = q.paths.of(node)
	}
	if c.need&Source != 0 {
		q.beginSource(c)
	}
	if c.need&Text != 0 {
		log := q.logs.forText(c.Kind)
		c.text.begin(log, log.end())
	}
	if c.need&Provenance != 0 && c.Kind != constraint.Document {
		c.FromEntity = q.scanner.Expanded(c.Start)
	}
	if c.need&Fields != 0 {
		c.referrers |= inFields
		q.unfilled = append(q.unfilled, c)
	}
	if c.need&End != 0 {
		c.referrers |= inOpen
		q.open = append(q.open, c)
		q.demand.CloseDepth = c.Depth
	}
	return c.makeRing()
}

// beginSource begins the stretch that has the candidate's source, in whichever form that is needed.
func (q *Queue) beginSource(c *Candidate) {
	if c.need&(Standalone|Events) != 0 && c.Kind == constraint.Element && !q.OmitsInherited {
		c.Inherited = q.inherited.packedFor(q.scopes.At(c.token.Start))
	}
	from := c.Start
	if c.need.rewritesSource() {
		from = q.inMarkup(c.Start)
		if c.Inherited != "" { // The declarations go after the name, which withInherited writes anew.
			from += int64(len("<") + len(c.Name))
		}
	}
	c.source.begin(q.logs.forSource(c.need), from)
}

// rewritesSource reports whether the source comes from the rewriter's copy of the batches.
func (n Need) rewritesSource() bool { return n&(Standalone|Events) == Standalone }

// inMarkup returns the offset in the rewriter's copy for one in the batch.
func (q *Queue) inMarkup(offset int64) int64 {
	index := int(offset - q.logs.source.base)
	if index == 0 { // The document node begins and ends outside any batch, where the rewriter has no copy.
		return q.logs.markup.base
	}
	return q.logs.markup.base + int64(q.rewriter.Moved(index))
}

// mapsOffsets reports whether an origin may differ from the offset in the stream of batches.
func (q *Queue) mapsOffsets() bool { return q.scanner.Rewritten() && !q.BatchOffsets }

// Close ends the candidates of the node at a depth.
func (q *Queue) Close(depth int, end int64) {
	first := len(q.open)
	for first > 0 && q.open[first-1].Depth == depth {
		first--
	}
	originEnd := end
	if q.mapsOffsets() {
		originEnd = q.scanner.End(end)
	}
	for _, c := range q.open[first:] {
		c.End, c.OriginEnd = end, originEnd
		q.closeContent(c)
		if c.need&Provenance != 0 && end > q.logs.source.base {
			c.FromEntity = c.FromEntity || q.scanner.Expanded(end-1)
		}
		if c.verdict == pfa.Matches {
			q.openMatches--
			if !c.IsUnfilled() {
				q.complete(c)
			}
		}
		q.line.unrefer(c, inOpen)
	}
	q.open = q.open[:first]
	q.updateDemand()
}

// closeContent ends the stretches of a candidate whose End is set.
func (q *Queue) closeContent(c *Candidate) {
	if c.source.open {
		if c.stage >= retained {
			q.checkEncoding(c.Start, c.End)
		}
		if c.need.rewritesSource() {
			c.source.close(q.inMarkup(c.End))
		} else {
			c.source.close(c.End)
		}
	}
	if c.text.open {
		c.text.close(c.text.log.end())
	}
}

// Merge joins the rings of two tickets.
func (q *Queue) Merge(earlier, later engine.Ticket) engine.Ticket {
	return joinRings(earlier.(*Candidate), later.(*Candidate))
}

// Accept notes that the candidates in a ring match.
func (q *Queue) Accept(ticket engine.Ticket) {
	last := ticket.(*Candidate)
	last.isTicket = false
	for c := last.next; ; c = c.next {
		c.verdict = pfa.Matches
		if c.IsOpen() {
			q.openMatches++
			q.demand.Muted = q.Outermost
		} else if !c.IsUnfilled() {
			q.complete(c)
		}
		if c == last {
			return
		}
	}
}

// Reject notes that the candidates in a ring do not match.
func (q *Queue) Reject(ticket engine.Ticket) {
	last := ticket.(*Candidate)
	last.isTicket = false
	for c := last.next; ; c = c.next {
		q.reject(c)
		if c == last {
			return
		}
	}
}

func (q *Queue) reject(c *Candidate) {
	c.verdict = pfa.Fails
	c.source.abandon()
	c.text.abandon()
	if c.is(inFields) && c.stage >= retained {
		q.unfilledRejected = true
	}
}

// Withdraw rejects a candidate after all, which was accepted and is not yet delivered.
func (q *Queue) Withdraw(c *Candidate) {
	if c.IsOpen() {
		q.openMatches--
		q.updateDemand()
	}
	q.reject(c)
}

// complete notes a match that has ended and has its fields.
func (q *Queue) complete(c *Candidate) {
	if q.Unordered {
		q.ready = append(q.ready, c)
	}
}

// TakeUnfilled returns the candidates since the last call that need [Fields], in document order.
// The caller gives each its values by [Queue.AppendField], and then calls [Queue.Filled], also for one that is
// rejected. Or it calls [Queue.Park].
// The slice is valid until the next candidate opens.
func (q *Queue) TakeUnfilled() []*Candidate {
	taken := q.unfilled
	q.unfilled = q.unfilled[:0]
	return taken
}

// Filled takes back a candidate from [Queue.TakeUnfilled].
func (q *Queue) Filled(c *Candidate) {
	q.line.recharge(c)
	if c.verdict == pfa.Matches && !c.IsOpen() {
		q.complete(c)
	}
	q.line.unrefer(c, inFields)
}

// TakeRejections reports whether an unfilled candidate from an earlier batch was rejected since the last call.
func (q *Queue) TakeRejections() bool {
	rejected := q.unfilledRejected
	q.unfilledRejected = false
	return rejected
}
