package engine_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/mso"
	"github.com/pfgrep/pfgrep/constraint/xpath"
	"github.com/pfgrep/pfgrep/locate/internal/engine"
	"github.com/pfgrep/pfgrep/locate/internal/enginetest"
	"github.com/pfgrep/pfgrep/stream"
)

// search runs a program over a text with a recorder, and returns the engine's own count.
func search(r *recorder, program engine.Program, text string, size int) int64 {
	s := enginetest.NewSearch(program, stream.Options{})
	require.NoError(r.t, s.Run(r, text, size))
	return s.Engine.Count()
}

func count(t *testing.T, program engine.Program, text string, size int) int64 {
	s := enginetest.NewSearch(program, stream.Options{})
	require.NoError(t, s.Run(nil, text, size))
	return s.Engine.Count()
}

// eachCase checks each pattern on a document of its own, with each size of reads.
func eachCase(t *testing.T, check func(t *testing.T, p engine.Program, text string, size int, want []*node)) {
	for i, c := range enginetest.Cases {
		program := enginetest.XPath(t, c.Pattern)
		document := enginetest.RandomDocument(uint64(i), 150)
		want := document.Select(c.Matches)
		require.NotEmpty(t, want, c.Pattern)
		for _, size := range enginetest.ReadSizes {
			t.Run(fmt.Sprint(c.Pattern, " by ", size), func(t *testing.T) {
				check(t, program, document.Text, size, want)
			})
		}
	}
}

type node = enginetest.Node

func startsOf(nodes []*node) (offsets []int64) {
	for _, n := range nodes {
		offsets = append(offsets, n.Start)
	}
	return offsets
}

func TestMatchesAreReportedWithTheEndsThatAreDemanded(t *testing.T) {
	eachCase(t, func(t *testing.T, program engine.Program, text string, size int, want []*node) {
		for _, period := range []int64{1, 3} {
			r := &recorder{t: t, awaits: func(c *record) bool { return c.start%period == 0 }}
			search(r, program, text, size)
			require.Equal(t, startsOf(want), r.starts())
			for i, c := range r.matches() {
				n := want[i]
				require.Equal(t, fmt.Sprint(n.Kind, n.Name, n.Depth), fmt.Sprint(c.Kind, c.Name, c.Depth))
				if r.awaits(c) {
					require.Equal(t, n.End, c.end)
				}
			}
		}
	})
}

func TestCountingEqualsReporting(t *testing.T) {
	eachCase(t, func(t *testing.T, program engine.Program, text string, size int, want []*node) {
		r := &recorder{t: t}
		assert.EqualValues(t, len(want), search(r, program, text, size))
		assert.Equal(t, startsOf(want), r.starts())
		assert.EqualValues(t, len(want), count(t, program, text, size))
	})
}

// A reader of text keeps the engine from its fast loops.
func TestPlainStepsFindTheSameAndRecordAllText(t *testing.T) {
	eachCase(t, func(t *testing.T, program engine.Program, text string, size int, want []*node) {
		r := &recorder{t: t}
		r.demand.Text.Readers = 1
		search(r, program, text, size)
		assert.Equal(t, startsOf(want), r.starts())

		document := want[0]
		for document.Parent != nil {
			document = document.Parent
		}
		assert.Equal(t, document.Value, string(r.demand.Text.Bytes))
	})
}

func TestATableThatIsBuiltOnDemandFindsTheSame(t *testing.T) {
	eachCase(t, func(t *testing.T, program engine.Program, text string, size int, want []*node) {
		program.Table = nil
		for _, program.CacheBytes = range []int{256, 1 << 20} {
			r := &recorder{t: t}
			search(r, program, text, size)
			assert.Equal(t, startsOf(want), r.starts())
		}
	})
}

func TestAVerdictComesWithTheFirstTokenThatSettlesIt(t *testing.T) {
	// The bar stands where the first candidate is settled.
	for pattern, marked := range map[string]string{
		"a":                       "<r><a>|<b/></a></r>",
		"a[b]":                    "<r><a><c/><b>|</b><c/></a></r>",
		"a[not(b)]":               "<r><a><c/></a>|<c/></r>",
		"a[. = 'x']":              "<r><a>xy|z</a></r>",
		"a[contains(., 'xy')]":    "<r><a>x<b>y|z</b></a></r>",
		"a[following-sibling::c]": "<r><a/><b/><c>|</c></r>",
		"r[.//c]/a":               "<r><a/><b><b><c>|</c></b></b></r>",
	} {
		before, after, _ := strings.Cut(marked, "|")
		r := &recorder{t: t}
		search(r, enginetest.XPath(t, pattern), before+after, 1)
		assert.EqualValues(t, len(before), r.records[0].decidedBy, pattern)
	}
}

func TestEagerVerdictsComeInOneOrderForAllReads(t *testing.T) {
	program := enginetest.XPath(t, "a[.//c] | b[following-sibling::a]")
	text := enginetest.RandomDocument(1, 100).Text
	order := func(size int) (starts []int64) {
		r := &recorder{t: t}
		s := enginetest.NewSearch(program, stream.Options{})
		require.NoError(t, s.RunTask(engine.Task{Sink: r, Eager: true}, text, size))
		for _, c := range r.decided {
			starts = append(starts, c.start)
		}
		return starts
	}
	require.NotEmpty(t, order(1))
	assert.Equal(t, order(1), order(enginetest.Whole))
}

func TestANodeOpensOnceForEachOutput(t *testing.T) {
	r := &recorder{t: t}
	search(r, enginetest.XPath(t, "a", "*[@x]"), `<a x=""><b x=""/></a>`, enginetest.Whole)
	var found []string
	for _, c := range r.matches() {
		found = append(found, fmt.Sprint(c.Name, c.output))
	}
	assert.ElementsMatch(t, []string{"a0", "a1", "b1"}, found)
}

func TestAMutedSinkGetsNoCandidates(t *testing.T) {
	r := &recorder{t: t}
	r.demand.Muted = true
	assert.Zero(t, search(r, enginetest.XPath(t, "a | @x"), `<a x=""><a/></a>`, enginetest.Whole))
	assert.Empty(t, r.records)
}

func TestTheTextOfAsidesIsRecordedApart(t *testing.T) {
	for _, size := range enginetest.ReadSizes {
		r := &recorder{t: t}
		r.demand.AsideText.Readers = 1
		program := enginetest.XPath(t, "@x | comment() | processing-instruction()")
		search(r, program, `<a x="&lt;">text<!--one--><?p two?></a>`, size)
		assert.Equal(t, "<onetwo", string(r.demand.AsideText.Bytes))
		assert.Empty(t, r.demand.Text.Bytes)
	}
}

func TestNamesBecomeTheirSymbols(t *testing.T) {
	withPrefix := func(s *constraint.System, q *constraint.Query) error {
		q.Namespaces = map[string]string{"n": "u"}
		return new(xpath.Plan).Lower(s, q)
	}
	scoped := `<r><p:a/><p:a xmlns:p="u"><p:a xmlns:p="v"/><p:a/></p:a><p:a/><a xmlns="u"/><a/></r>`
	assert.EqualValues(t, 3, count(t, enginetest.Compile(t, withPrefix, "n:a"), scoped, enginetest.Whole))
	assert.Zero(t, count(t, enginetest.XPath(t, "@*"), scoped, enginetest.Whole), "declarations are no attributes")

	var crowded strings.Builder
	for i := range stream.MaxNames {
		fmt.Fprintf(&crowded, "<n%d/>", i)
	}
	crowded.WriteString(`<late/><late x=""/>`)
	assert.EqualValues(t, 1, count(t, enginetest.XPath(t, "late[@x]"), crowded.String(), enginetest.Whole))

	folding := enginetest.XPath(t, "a")
	folding.FoldsCase = true
	assert.EqualValues(t, 2, count(t, folding, "<A><a/></A>", enginetest.Whole))
}

// So many probes are live that they merge.
func TestNestedNodesEachGetTheirOwnValueTested(t *testing.T) {
	const depth = 200
	half := strings.Repeat("<a>y", depth)
	text := half + "x" + half + strings.Repeat("</a>", 2*depth)
	assert.EqualValues(t, depth, count(t, enginetest.XPath(t, "a[matches(., 'x.*y$')]"), text, 7))
}

// holdsAt is the conditions that hold for the nodes with one name and start.
type holdsAt string

func (h holdsAt) Holds(_ int, start int64, _ constraint.Kind, name []byte) bool {
	return fmt.Sprintf("%s at %d", name, start) == string(h)
}

func TestConditionsAnswerWhatIsNotRegular(t *testing.T) {
	r := &recorder{t: t}
	s := enginetest.NewSearch(enginetest.XPath(t, "a[@x = @y]"), stream.Options{})
	require.NoError(t, s.RunTask(engine.Task{Sink: r, Conditions: holdsAt("a at 7")}, "<r><a/><a/><a/></r>", 5))
	assert.Equal(t, []int64{7}, r.starts())
}

func TestTuplesAreCountedUpToTheLargestNumber(t *testing.T) {
	program := enginetest.Compile(t, mso.Lower, "v in <a> & w in <a> & x in <a> & y in <a> & z in <a>")
	assert.EqualValues(t, 100_000, count(t, program, strings.Repeat("<a/>", 10), 7))
	assert.Equal(t, int64(math.MaxInt64), count(t, program, strings.Repeat("<a/>", 7000), enginetest.Whole))
}

func TestAnInputWithoutABatchIsNoDocument(t *testing.T) {
	e := enginetest.NewSearch(enginetest.XPath(t, "/"), stream.Options{}).Engine
	e.Begin(engine.Task{})
	assert.False(t, e.EndInput())
	assert.Zero(t, e.Count())
}

func TestResetForgetsAnInputThatBrokeOff(t *testing.T) {
	for i, c := range enginetest.Cases {
		document := enginetest.RandomDocument(uint64(i), 20)
		s := enginetest.NewSearch(enginetest.XPath(t, c.Pattern), stream.Options{})
		require.Error(t, s.Run(&recorder{t: t}, "<r><a><a/><b>1<!--a longer", 3))

		s.Scanner.Reset(stream.Options{})
		r := &recorder{t: t}
		require.NoError(t, s.Run(r, document.Text, 100))
		assert.Equal(t, startsOf(document.Select(c.Matches)), r.starts(), c.Pattern)
	}
}

// walkBySummaries has a helper summarize each element at a depth that lies within the batch. It returns
// the number of summaries that the main engine has taken.
func walkBySummaries(t *testing.T, main, helper *engine.Engine, b *stream.Batch, depth int) (applied int) {
	main.BeginBatch(b)
	helper.BeginBatch(b)
	next, from := 0, -1
	for i, token := range b.Tokens {
		if int(token.Depth) == depth && token.Kind == stream.StartTag {
			from = i
		}
		if int(token.Depth) != depth || token.Kind != stream.EndTag || from < 0 {
			continue
		}
		require.NoError(t, main.Walk(next, from))
		next = from
		state, entered := main.Level(depth)
		if !entered || main.NeedsEveryToken() {
			continue
		}
		summary, ok := helper.Summarize(state, depth, from, i+1)
		wrongGuess := summary
		wrongGuess.Before = ^state
		require.False(t, main.Apply(wrongGuess))
		if ok && main.Apply(summary) {
			next = summary.To
			applied++
		}
	}
	require.NoError(t, main.Walk(next, len(b.Tokens)))
	main.EndBatch()
	return applied
}

func TestSummariesEqualWalking(t *testing.T) {
	applied := 0
	eachCase(t, func(t *testing.T, program engine.Program, text string, size int, want []*node) {
		require.True(t, program.CanSummarize())
		for depth := 1; depth <= 2; depth++ {
			s := enginetest.NewSearch(program, stream.Options{})
			helper := engine.New(program, s.Scanner)
			s.Engine.Begin(engine.Task{})
			enginetest.Scan(t, s.Scanner, text, size, func(b *stream.Batch) {
				applied += walkBySummaries(t, s.Engine, helper, b, depth)
			})
			s.Engine.EndInput()
			assert.EqualValues(t, len(want), s.Engine.Count())
		}
	})
	assert.Greater(t, applied, 1000)
}

// loops has a pattern for each of the engine's loops, in which a count spends most of its time.
var loops = []struct{ name, pattern string }{
	{"Skip", "missing"},
	{"Fast", "item/tags/missing"},
	{"Values", "price[. = 50]"},
	{"Attributes", "item[@stock = 3]"},
	{"Groups", "item[price = 50]/name"},
	{"Plain", "text()"},
}

// withWarmWalk calls use with a function that counts the matches in one batch of records again.
func withWarmWalk(t testing.TB, pattern string, use func(walk func(), size int)) {
	s := enginetest.NewSearch(enginetest.XPath(t, pattern), stream.Options{})
	used := false
	enginetest.Scan(t, s.Scanner, enginetest.Records(), enginetest.Whole, func(b *stream.Batch) {
		if used {
			return
		}
		used = true
		walk := func() {
			s.Engine.Reset()
			s.Engine.Begin(engine.Task{})
			if err := enginetest.Walk(s.Engine, b); err != nil {
				t.Fatal(err)
			}
		}
		walk()
		use(walk, len(b.Data))
	})
}

func TestAWarmEngineAllocatesNothingForEachToken(t *testing.T) {
	for _, loop := range loops {
		withWarmWalk(t, loop.pattern, func(walk func(), size int) {
			require.Greater(t, size, 10_000)
			assert.Less(t, testing.AllocsPerRun(3, walk), 10.0, loop.name)
		})
	}
}

func BenchmarkWalk(b *testing.B) {
	for _, loop := range loops {
		b.Run(loop.name, func(b *testing.B) {
			withWarmWalk(b, loop.pattern, func(walk func(), size int) {
				b.SetBytes(int64(size))
				b.ReportAllocs()
				for b.Loop() {
					walk()
				}
			})
		})
	}
}
