package locate

import (
	"bytes"
	"context"
	"io"
	"math"
	"slices"

	"github.com/pfgrep/pfgrep/constraint/xpath"
	"github.com/pfgrep/pfgrep/locate/internal/doubts"
	"github.com/pfgrep/pfgrep/locate/internal/pending"
	"github.com/pfgrep/pfgrep/stream"
)

// A summarizer sums up the nodes of the paths in a value that streams. Its slices go by the parts of that value.
type summarizer struct {
	parts     []xpath.Part
	summaries []xpath.Summary
	needs     []pending.Need
	firsts    []doubts.Spot // of the nodes that have given their value to a summary

	unfinished int              // the number of parts that can still change
	reporter   *doubts.Reporter // nil if no warning is wanted
	given      doubts.Given     // for the reporter; it must outlast the run
}

// evaluateParts returns a value that streams. It stops reading once no part can change.
func (p *Pattern) evaluateParts(ctx context.Context, r io.Reader, o Options) (Value, error) {
	whole := p.plan.Whole
	s := newSummarizer(whole.Parts)
	if err := s.search(ctx, p, r, o); err != nil {
		return Value{}, err
	}
	result, err := finishValue(whole, s.summaries, o)
	if err == nil && o.Warn != nil && whole.Program.MayDoubt {
		reporter := doubts.Reporter{Warn: o.Warn, Given: &s.given}
		for _, doubt := range whole.Doubts(s.summaries) {
			reporter.BareExponent(s.spotOf(doubt.Text), doubt.Text)
		}
	}
	return result, err
}

func newSummarizer(parts []xpath.Part) *summarizer {
	s := &summarizer{
		parts:      parts,
		summaries:  make([]xpath.Summary, len(parts)),
		needs:      make([]pending.Need, len(parts)),
		firsts:     slices.Repeat([]doubts.Spot{doubts.Start()}, len(parts)),
		unfinished: len(parts),
	}
	for i, part := range parts {
		if part.IsSum() || part == xpath.FirstValue {
			s.needs[i] = pending.Text | pending.LatePosition
		}
	}
	return s
}

// search fills the summaries. If they need no more than a count of matches, it takes no candidates.
func (s *summarizer) search(ctx context.Context, p *Pattern, r io.Reader, o Options) error {
	needsOnlyCount := len(s.parts) == 1 && (s.parts[0] == xpath.Count || s.parts[0] == xpath.Exists)
	if !needsOnlyCount {
		_, err := p.searchReader(ctx, r, job{o, s.newSink})
		return err
	}
	if s.parts[0] == xpath.Exists {
		o.Limit = 1
	}
	found, err := p.searchReader(ctx, r, job{o, newCounter})
	s.summaries[0].Total = float64(found)
	return err
}

func (s *summarizer) newSink(r *run) sink {
	r.reporter.Given = &s.given
	s.reporter = r.doubts()
	o := r.queueOptions(s.take)
	o.NeedByOutput = s.needs
	return r.beginQueue(o)
}

// take is the [pending.Consumer]. Each part has the output with its index.
func (s *summarizer) take(c *pending.Candidate, piece *pending.Piece) error {
	part, summary := s.parts[c.Output], &s.summaries[c.Output]
	wasNaN := math.IsNaN(summary.Total)
	summary.Add(part, c.Kind, c.Name, piece.Text)
	if math.IsNaN(summary.Total) && !wasNaN && s.reporter != nil {
		s.reporter.SpoiltSum(spotOfCandidate(c), piece.Text)
	}
	if part == xpath.Count || part.IsSum() || summary.Total > 1 {
		return nil
	}

	// The other parts need one node only.
	if part == xpath.FirstValue && s.reporter != nil {
		s.firsts[c.Output] = spotOfCandidate(c)
		s.reporter.Pin(&s.firsts[c.Output])
	}
	s.needs[c.Output] = 0
	s.unfinished--
	if s.unfinished == 0 {
		return errEnough
	}
	return nil
}

// spotOfCandidate takes one that has the need [pending.LatePosition], as it is delivered.
func spotOfCandidate(c *pending.Candidate) doubts.Spot {
	if c.Line == 0 {
		return doubts.At(c.Start)
	}
	return doubts.Pinned(stream.Place{Offset: c.Origin, Line: c.Line, Column: c.Column})
}

// spotOf returns the spot of the first value that has some text. If the text was put together from several
// values, it is that of the document.
func (s *summarizer) spotOf(text []byte) doubts.Spot {
	i := slices.IndexFunc(s.summaries, func(summary xpath.Summary) bool { return bytes.Contains(summary.First, text) })
	if i < 0 {
		return doubts.Start()
	}
	return s.firsts[i]
}
