package prepass

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/xpath"
	"github.com/pfgrep/pfgrep/locate/internal/enginetest"
	"github.com/pfgrep/pfgrep/locate/internal/packed"
	"github.com/pfgrep/pfgrep/locate/internal/pending"
	"github.com/pfgrep/pfgrep/locate/internal/spool"
	"github.com/pfgrep/pfgrep/stream"
)

func answersFor(t *testing.T, patterns ...string) *Answers {
	var plan xpath.Plan
	enginetest.Compile(t, plan.Lower, patterns...)
	require.Len(t, plan.Tests, len(patterns))
	return NewAnswers(plan.Tests, &spool.Disk{Dir: t.TempDir(), Room: 1 << 30})
}

// give passes on a match of the prepass whose one field is a truth value.
func give(t *testing.T, a *Answers, test int, n node, holds bool) {
	field := packed.AppendString(packed.AppendNumber(nil, 1), fmt.Sprint(holds))
	facts := pending.Facts{Output: test, Start: n.start, Kind: n.kind, Name: n.name, Fields: field}
	require.NoError(t, a.Take(&pending.Candidate{Facts: facts}, nil))
}

func holds(a *Answers, test int, n node) bool { return a.Holds(test, n.start, n.kind, []byte(n.name)) }

func element(start int64) node { return node{start: start, kind: constraint.Element, name: "a"} }

func TestEachConditionHasItsOwnAnswerForEachNode(t *testing.T) {
	a := answersFor(t, "a[@x = @y]", "a[b = c]")
	nodes := []node{
		{0, constraint.Document, ""}, {0, constraint.Comment, ""}, element(8),
		{10, constraint.Attribute, "x"}, {10, constraint.Attribute, "y"}, element(20),
	}
	for i, n := range nodes {
		give(t, a, 0, n, i%2 == 0)
		give(t, a, 1, n, i%2 == 1)
	}
	for test := range 2 {
		for i, n := range nodes {
			assert.Equal(t, i%2 == test, holds(a, test, n), "test %d at %v", test, n)
		}
	}
}

func TestAConditionOnPositionsOnlyCounts(t *testing.T) {
	a := answersFor(t, "(//a)[position() mod 2 = 0]")
	require.NotNil(t, a.conditions[0].position)
	for start := range int64(4) {
		give(t, a, 0, element(start), false)
		assert.Equal(t, start%2 == 1, holds(a, 0, element(start)))
	}
}

func TestAnswersThatArePassedAreFreed(t *testing.T) {
	a := answersFor(t, "a[@x = @y]")
	for start := range int64(10) {
		give(t, a, 0, element(start), true)
	}
	require.NoError(t, a.DropBefore(8))
	assert.Equal(t, []node{element(8), element(9)}, a.conditions[0].holdsAt.front)
}

func TestManyAnswersWaitInAFile(t *testing.T) {
	const nodes = 600_000
	a := answersFor(t, "a[@x = @y]")
	for start := range int64(nodes) {
		give(t, a, 0, element(start), start%3 > 0)
	}
	waiting := &a.conditions[0].holdsAt
	assert.Less(t, waiting.spool.Disk.Room, int64(1<<30))
	wrong, mostUnpacked := 0, 0
	for start := range int64(nodes) {
		if holds(a, 0, element(start)) != (start%3 > 0) {
			wrong++
		}
		mostUnpacked = max(mostUnpacked, len(waiting.front))
	}
	assert.Zero(t, wrong)
	assert.Less(t, mostUnpacked, chunkSize)
	assert.NoError(t, a.Close())
}

func TestTheMainSearchRepeatsNoWarning(t *testing.T) {
	var given []string
	forPrepass, forMain := SplitWarnings(func(w *stream.SyntaxError) { given = append(given, w.Message) })
	forPrepass(&stream.SyntaxError{Message: "both"})
	forMain(&stream.SyntaxError{Message: "both"})
	forMain(&stream.SyntaxError{Message: "main"})
	assert.Equal(t, []string{"both", "main"}, given)

	forPrepass, forMain = SplitWarnings(nil)
	assert.Nil(t, forPrepass)
	assert.Nil(t, forMain)
}
