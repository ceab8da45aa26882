package parts

import (
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfgrep/pfgrep/locate/internal/engine"
	"github.com/pfgrep/pfgrep/locate/internal/enginetest"
	"github.com/pfgrep/pfgrep/stream"
)

// A tally is a sink that counts the matches which are reported to it. A ticket is a number of candidates.
type tally struct {
	demand   engine.Demand
	accepted int
}

func (s *tally) Demand() *engine.Demand                         { return &s.demand }
func (s *tally) Open(int, engine.Node) engine.Ticket            { return 1 }
func (s *tally) Close(int, int64)                               {}
func (s *tally) Merge(first, later engine.Ticket) engine.Ticket { return first.(int) + later.(int) }
func (s *tally) Accept(ticket engine.Ticket)                    { s.accepted += ticket.(int) }
func (s *tally) Reject(engine.Ticket)                           {}

// A result tells of a search with helpers.
type result struct {
	count      int64
	summarized int // the tokens for which helpers have made summaries
	warnings   []string
}

// search runs a team over a text. Without a sink, it counts.
func search(t *testing.T, team *Team, sink engine.Sink, text string) (r result) {
	warn := func(w *stream.SyntaxError) { r.warnings = append(r.warnings, w.Message) }
	s := enginetest.NewSearch(team.program, stream.Options{Warn: warn})
	feeder := stream.Feeder{
		Reader: strings.NewReader(text), Scanner: s.Scanner, Jobs: 2, BlockSize: 2 << 10, NewExaminer: team.NewExaminer,
	}
	defer feeder.Close()
	team.Begin(Goal{Counts: sink == nil})
	s.Engine.Begin(engine.Task{Sink: sink})

	batch, err := s.Scanner.Next()
	for ; err == nil; batch, err = s.Scanner.Next() {
		if batch == nil {
			feeder.Feed(s.Scanner)
			continue
		}
		if note, ok := batch.Note().(*[]siblingSummary); ok {
			for _, summary := range *note {
				r.summarized += summary.To - summary.From
			}
		}
		s.Engine.BeginBatch(batch)
		require.NoError(t, team.Walk(s.Engine, batch))
		s.Engine.EndBatch()
	}
	require.ErrorIs(t, err, io.EOF)
	s.Engine.EndInput()
	r.count = s.Engine.Count()
	return r
}

func TestHelpersChangeNoAnswer(t *testing.T) {
	document := enginetest.RandomDocument(1, 1500)
	summarized := 0
	for _, c := range enginetest.Cases {
		want := len(document.Select(c.Matches))
		team := NewTeam(enginetest.XPath(t, c.Pattern))
		counted := search(t, team, nil, document.Text)
		assert.EqualValues(t, want, counted.count, c.Pattern)
		summarized += counted.summarized

		var sink tally
		search(t, team, &sink, document.Text)
		assert.Equal(t, want, sink.accepted, c.Pattern)
	}
	assert.Greater(t, summarized, len(document.Nodes))
}

// The records look alike under both parents, so the guess from each is wrong for the next.
func TestAWrongGuessIsNotTaken(t *testing.T) {
	records := strings.Repeat("<a><b/></a>", 1000)
	text := "<r>" + strings.Repeat("<in>"+records+"</in><out>"+records+"</out>", 5) + "</r>"
	r := search(t, NewTeam(enginetest.XPath(t, "in/a/b")), nil, text)
	assert.EqualValues(t, 5000, r.count)
	assert.Positive(t, r.summarized)
}

func TestTheMainEngineSeesWhatGivesAWarning(t *testing.T) {
	records := strings.Repeat("<a><b>1</b></a>", 3000)
	text := "<r>" + records + "<a><b>&unknown;</b></a>" + records + "</r>"
	r := search(t, NewTeam(enginetest.XPath(t, "b[. = 'x']")), nil, text)
	assert.Len(t, r.warnings, 1)
	assert.Positive(t, r.summarized)
}
