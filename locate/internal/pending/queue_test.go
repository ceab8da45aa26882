package pending

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/locate/internal/budget"
	"github.com/pfgrep/pfgrep/locate/internal/engine"
	"github.com/pfgrep/pfgrep/locate/internal/enginetest"
	"github.com/pfgrep/pfgrep/locate/internal/events"
	"github.com/pfgrep/pfgrep/locate/internal/packed"
	"github.com/pfgrep/pfgrep/locate/internal/spool"
	"github.com/pfgrep/pfgrep/stream"
)

const plenty = 1 << 30

var (
	roomy = Sizes{Waiting: plenty, Piece: 32 << 10}
	// With cramped, a page has a few candidates. With tiny, all that outlasts a batch goes to a file.
	cramped = Sizes{Waiting: 2000, Piece: 16}
	tiny    = Sizes{Waiting: 1, Piece: utf8.UTFMax}
)

// A match is a lasting copy of what the consumer has got, with the pieces joined.
type match struct {
	Kind                      constraint.Kind
	Name, Path, Attrs         string
	Depth                     int
	Start, End, Column        int64
	Source, Text, EventsGiven string
}

// A rig is a search whose sink is a queue.
type rig struct {
	*enginetest.Search
	t       testing.TB
	budget  budget.Budget
	queue   *Queue
	matches []match
	pieces  int
}

func newRig(t testing.TB, program engine.Program, sizes Sizes, o stream.Options) *rig {
	r := &rig{Search: enginetest.NewSearch(program, o), t: t, budget: budget.New(plenty, plenty, t.TempDir())}
	r.queue = New(r.Scanner, &r.budget, sizes)
	t.Cleanup(func() { assert.NoError(t, r.queue.Reset()) })
	return r
}

func rigFor(t testing.TB, pattern string, sizes Sizes) *rig {
	return newRig(t, enginetest.XPath(t, pattern), sizes, stream.Options{})
}

func (r *rig) run(o Options, text string, size int) error {
	o.Consumer = r.consume
	r.queue.Begin(o)
	return r.Run(r.queue, text, size)
}

func (r *rig) consume(c *Candidate, piece *Piece) error {
	r.pieces++
	if !piece.Continued {
		r.matches = append(r.matches, match{
			Kind: c.Kind, Name: c.Name, Attrs: string(c.Attrs), Depth: c.Depth, Start: c.Origin, Column: c.Column,
		})
	}
	m := &r.matches[len(r.matches)-1]
	if c.Path != nil {
		m.Path = c.Path.String()
	}
	if !piece.More {
		m.End = c.OriginEnd
	}
	require.True(r.t, utf8.Valid(piece.Source) && utf8.Valid(piece.Text), "a character is cut")
	m.Source += string(piece.Source)
	m.Text += string(piece.Text)
	reader := events.Reader{Names: r.Scanner.Names()}
	return reader.Each(&piece.Events, func(e *events.Event) error {
		if e.Begins {
			m.EventsGiven += "(" + e.Name
		}
		m.EventsGiven += string(e.Data)
		if e.Ends {
			m.EventsGiven += ")"
		}
		return nil
	})
}

// sources returns that of each match.
func (r *rig) sources() (all []string) {
	for _, m := range r.matches {
		all = append(all, m.Source)
	}
	return all
}

func attrsOf(n *enginetest.Node) string {
	var pairs []byte
	for _, child := range n.Children {
		if child.Kind == constraint.Attribute {
			pairs = packed.AppendPair(pairs, child.Name, child.Value)
		}
	}
	return string(pairs)
}

// eventsOf writes the events of a node as [rig.consume] does.
func eventsOf(n *enginetest.Node) string {
	inside := attrsOf(n)
	for _, child := range n.Children {
		inside += eventsOf(child)
	}
	switch n.Kind {
	case constraint.Attribute:
		return ""
	case constraint.Text:
		return n.Value
	case constraint.Document:
		return inside
	case constraint.Element:
		return "(" + n.Name + inside + ")"
	default:
		return "(" + n.Name + n.Value + ")"
	}
}

// expected returns the matches for some nodes, with all facts and with either their source or their events.
func expected(document *enginetest.Document, nodes []*enginetest.Node, o Options) (matches []match) {
	for _, n := range nodes {
		if o.Outermost && len(matches) > 0 && n.Start < matches[len(matches)-1].End {
			continue
		}
		m := match{
			Kind: n.Kind, Name: n.Name, Path: n.Path, Attrs: attrsOf(n), Depth: n.Depth,
			Start: n.Start, End: n.End, Column: n.Start + 1, Text: n.Value,
		}
		if o.Need&Events != 0 {
			m.EventsGiven = eventsOf(n)
		} else if o.Need&Source != 0 || n.Kind != constraint.Attribute {
			m.Source = document.Text[n.Start:n.End]
		}
		matches = append(matches, m)
	}
	return matches
}

func TestMatchesComeWholeWhereverTheyHaveWaited(t *testing.T) {
	const facts = Text | Attrs | Position | Path
	for name, o := range map[string]Options{
		"ordered":          {Need: facts | Source},
		"unordered":        {Need: facts | Source, Unordered: true},
		"outermost":        {Need: facts | Source, Outermost: true},
		"pieces":           {Need: facts | Source, Pieces: true},
		"standalone":       {Need: facts | Standalone},
		"events":           {Need: facts | Events},
		"events in pieces": {Need: facts | Events, Pieces: true},
	} {
		for i, c := range enginetest.Cases {
			t.Run(name+" "+c.Pattern, func(t *testing.T) { checkCase(t, uint64(i), c, o) })
		}
	}
}

func checkCase(t *testing.T, seed uint64, c enginetest.Case, o Options) {
	program := enginetest.XPath(t, c.Pattern)
	document := enginetest.RandomDocument(seed, 25)
	want := expected(document, document.Select(c.Matches), o)
	for _, sizes := range []Sizes{roomy, cramped, tiny} {
		for _, size := range enginetest.ReadSizes {
			r := newRig(t, program, sizes, stream.Options{})
			require.NoError(t, r.run(o, document.Text, size))
			if o.Unordered {
				slices.SortFunc(r.matches, func(a, b match) int { return cmp.Compare(a.Start, b.Start) })
			}
			require.Equal(t, want, r.matches, "%+v, reads of %d", sizes, size)
			require.EqualValues(t, len(want), r.queue.Found())
		}
	}
}

// undecided has many candidates that only its last tag settles.
var undecided = "<r>" + strings.Repeat("<a>text</a>", 1000) + "<z/></r>"

func TestWhatWaitsGoesToFilesThatResetRemoves(t *testing.T) {
	r := rigFor(t, "r[z]/a", cramped)
	require.Error(t, r.run(Options{Need: Source | Text}, strings.TrimSuffix(undecided, "<z/></r>"), 500))
	assert.Empty(t, r.matches)
	assert.Less(t, r.budget.Disk.Room, int64(plenty-len(undecided)))
	assert.LessOrEqual(t, r.queue.line.weight, cramped.Waiting)
	require.NotEmpty(t, r.queue.line.pages.list)
	for _, p := range r.queue.line.pages.list {
		assert.LessOrEqual(t, len(p.pinned), 3, "a proxy, a ticket and an open candidate")
	}

	require.NoError(t, r.queue.Reset())
	files, err := os.ReadDir(r.budget.Disk.Dir)
	require.NoError(t, err)
	assert.Empty(t, files)

	r.Scanner.Reset(stream.Options{})
	require.NoError(t, r.run(Options{Need: Source}, "<r><a>next</a><z/></r>", 3))
	assert.Equal(t, []string{"<a>next</a>"}, r.sources())
}

func TestNestedCandidatesShareTheirBytes(t *testing.T) {
	text := strings.Repeat("<a>", 100) + strings.Repeat("text", 1000) + strings.Repeat("</a>", 100)
	r := rigFor(t, "a", roomy)
	require.NoError(t, r.run(Options{Need: Source}, text, 100))
	assert.Len(t, r.matches, 100)
	assert.LessOrEqual(t, r.queue.logs.source.spool.End(), int64(len(text)))
}

func TestEachLimitEndsTheSearch(t *testing.T) {
	r := rigFor(t, "a", roomy)
	require.ErrorIs(t, r.run(Options{Limit: 3}, undecided, enginetest.Whole), ErrEnough)
	assert.Len(t, r.matches, 3)

	r = rigFor(t, "r[z]/a", cramped)
	r.budget.Disk.Room = 100
	require.ErrorIs(t, r.run(Options{Need: Source}, undecided, 500), spool.ErrLimit)

	r = rigFor(t, "r", roomy)
	r.budget = budget.New(100, plenty, t.TempDir())
	require.ErrorIs(t, r.run(Options{Need: Source}, undecided, 500), budget.OutOfMemory(budget.Matches))

	failure := errors.New("the consumer fails")
	r = rigFor(t, "a", roomy)
	r.queue.Begin(Options{Consumer: func(*Candidate, *Piece) error { return failure }})
	require.ErrorIs(t, r.Run(r.queue, undecided, 500), failure)
}

func TestACertainMatchStreamsInPiecesWithoutMemoryOrFiles(t *testing.T) {
	r := rigFor(t, "r", cramped)
	r.budget = budget.New(0, 0, t.TempDir())
	require.NoError(t, r.run(Options{Need: Source, Pieces: true}, undecided, 500))
	assert.Equal(t, []string{undecided}, r.sources())
	assert.GreaterOrEqual(t, r.pieces, len(undecided)/cramped.Piece)
}

func TestSalvageGivesTheMatchesBehindUnfinishedCandidates(t *testing.T) {
	const broken = "<r><b>0</b><a><b>1</b></a><b>2</b><b><b>3</b>"
	for name, c := range map[string]struct {
		options       Options
		before, after string
	}{
		"ordered":   {Options{}, "0", "0123"},
		"unordered": {Options{Unordered: true}, "0123", "0123"},
		"outermost": {Options{Outermost: true}, "0", "02"},
	} {
		r := rigFor(t, "b | r[z]/a", tiny)
		texts := func() string {
			return strings.NewReplacer("<b>", "", "</b>", "").Replace(strings.Join(r.sources(), ""))
		}
		c.options.Need = Source
		require.Error(t, r.run(c.options, broken, 5))
		assert.Equal(t, c.before, texts(), name)

		origin, found, err := r.queue.FirstWaiting()
		require.NoError(t, err)
		assert.True(t, found)
		assert.EqualValues(t, strings.Index(broken, "<a>"), origin, name)

		require.NoError(t, r.queue.Salvage())
		assert.Equal(t, c.after, texts(), name)
	}
}

func TestAStandaloneMatchTakesAlongWhatItNeeds(t *testing.T) {
	const text = `<!DOCTYPE r [<!ENTITY e "v"><!ATTLIST b k CDATA "d">]>` +
		`<r xmlns:p="u" xmlns:q="w"><a xmlns:q="own">&e;<b/></a><a/><z/></r>`
	for _, size := range enginetest.ReadSizes {
		r := rigFor(t, "r[z]/a", tiny)
		require.NoError(t, r.run(Options{Need: Standalone}, text, size))
		want := []string{`<a xmlns:p="u" xmlns:q="own">v<b k="d"/></a>`, `<a xmlns:p="u" xmlns:q="w"/>`}
		assert.Equal(t, want, r.sources())
	}
}

func TestEachOutputAddsItsOwnNeeds(t *testing.T) {
	r := newRig(t, enginetest.XPath(t, "a", "b"), roomy, stream.Options{})
	require.NoError(t, r.run(Options{NeedByOutput: []Need{Text, Source}}, "<a>1<b>2</b></a>", 3))
	assert.Equal(t, []string{"", "<b>2</b>"}, r.sources())
	assert.Equal(t, []string{"12", ""}, []string{r.matches[0].Text, r.matches[1].Text})
}

func TestOnlyTheSourceOfMatchesIsCheckedForItsEncoding(t *testing.T) {
	for pattern, want := range map[string]int{"good": 0, "bad": 1} {
		warnings := 0
		o := stream.Options{Encoding: "UTF-8", Warn: func(*stream.SyntaxError) { warnings++ }}
		r := newRig(t, enginetest.XPath(t, pattern), roomy, o)
		r.queue.Begin(Options{Need: Source, ChecksEncoding: true, Consumer: ignore})
		require.NoError(t, r.Run(r.queue, "<r><good>é</good><bad>\xff</bad></r>", enginetest.Whole))
		assert.Equal(t, want, warnings, pattern)
	}
}

func TestANeedImpliesOthersByTheKindOfNode(t *testing.T) {
	for _, c := range []struct {
		need Need
		kind constraint.Kind
		want Need
	}{
		{Path, constraint.Element, Path},
		{Text, constraint.Element, Text | End},
		{Content, constraint.Text, Content | Text | End},
		{Content, constraint.Comment, Content | Source | End},
		{Events, constraint.Element, Events | Source | End},
		{Standalone, constraint.Attribute, Text | End},
	} {
		assert.Equal(t, c.want, c.need.For(c.kind), fmt.Sprint(c))
	}
}

func ignore(*Candidate, *Piece) error { return nil }

// searchAgain returns a function that runs one queue over a text, in reads of a usual size.
func searchAgain(t testing.TB, pattern string, need Need, sizes Sizes, text string) func() {
	r := rigFor(t, pattern, sizes)
	return func() {
		r.Scanner.Reset(stream.Options{})
		r.budget.Disk.Room = plenty
		r.queue.Begin(Options{Need: need, Consumer: ignore})
		if err := errors.Join(r.Run(r.queue, text, 32<<10), r.queue.Reset()); err != nil {
			t.Fatal(err)
		}
	}
}

func TestAWarmQueueAllocatesNothingForEachMatch(t *testing.T) {
	search := searchAgain(t, "item", Source|Text|Attrs|Path, roomy, enginetest.Records())
	assert.Less(t, testing.AllocsPerRun(3, search), 100.0)
}

// BenchmarkQueue includes the scanner and the engine.
func BenchmarkQueue(b *testing.B) {
	const waiting = "shop[not(closed)]/item"
	text := enginetest.Records()
	for _, c := range []struct {
		name, pattern string
		need          Need
		sizes         Sizes
	}{
		{"Source", "item", Source, roomy},
		{"Facts", "item", Text | Attrs | Position | Path, roomy},
		{"Waiting", waiting, Source, roomy},
		{"WaitingEvents", waiting, Events, roomy},
		{"Spilled", waiting, Source, Sizes{Waiting: 16 << 10, Piece: roomy.Piece}},
	} {
		b.Run(c.name, func(b *testing.B) {
			search := searchAgain(b, c.pattern, c.need, c.sizes, text)
			b.SetBytes(int64(len(text)))
			b.ReportAllocs()
			for b.Loop() {
				search()
			}
		})
	}
}
