package tuples

import (
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfgrep/pfgrep/constraint/mso"
	"github.com/pfgrep/pfgrep/locate/internal/budget"
	"github.com/pfgrep/pfgrep/locate/internal/enginetest"
	"github.com/pfgrep/pfgrep/locate/internal/pending"
	"github.com/pfgrep/pfgrep/stream"
)

const plenty = 1 << 30

// A rig searches for tuples, and writes each as the sources of its nodes.
type rig struct {
	*enginetest.Search
	budget budget.Budget
	sink   *Sink[string]
	tuples []string
}

func newRig(t *testing.T, formula string, columns int) *rig {
	r := &rig{Search: enginetest.NewSearch(enginetest.Compile(t, mso.Lower, formula), stream.Options{})}
	r.budget = budget.New(plenty, plenty, t.TempDir())
	queue := pending.New(r.Scanner, &r.budget, pending.Sizes{Waiting: 100})
	t.Cleanup(func() { assert.NoError(t, queue.Reset()) })
	r.sink = New(queue, &r.budget, Options[string]{
		Columns: columns,
		Need:    pending.Source,
		Keep: func(_ *pending.Candidate, piece *pending.Piece) (*string, int) {
			return new(string(piece.Source)), len(piece.Source)
		},
		Consumer: func(tuple []string) error {
			r.tuples = append(r.tuples, strings.Join(tuple, " "))
			return nil
		},
	})
	return r
}

type node = enginetest.Node

// pairs lists each element a with each node that is related to it.
func pairs(document *enginetest.Document, related func(x, y *node) bool) (all []string) {
	for _, x := range document.Select(func(n *node) bool { return n.Is("a") }) {
		for _, y := range document.Nodes {
			if related(x, y) {
				all = append(all, document.Text[x.Start:x.End]+" "+document.Text[y.Start:y.End])
			}
		}
	}
	return all
}

func TestEachTupleComesOnceAndGivesItsMemoryBack(t *testing.T) {
	document := enginetest.RandomDocument(1, 15)
	for formula, related := range map[string]func(x, y *node) bool{
		"x in <a> & x/y:<b>":          func(x, y *node) bool { return y.Is("b") && y.Parent == x },
		"x in <a> & y in <b> & x < y": func(x, y *node) bool { return y.Is("b") && x.Start < y.Start },
		"x in <a> & y in <a>":         func(_, y *node) bool { return y.Is("a") },
		"x in <a> & y in <b> & ~(x/<c>)": func(x, y *node) bool {
			return y.Is("b") && x.Child("c") == nil
		},
	} {
		want := pairs(document, related)
		require.NotEmpty(t, want, formula)
		for _, size := range enginetest.ReadSizes {
			t.Run(fmt.Sprint(formula, " by ", size), func(t *testing.T) {
				r := newRig(t, formula, 2)
				require.NoError(t, r.Run(r.sink, document.Text, size))
				assert.ElementsMatch(t, want, r.tuples)
				assert.EqualValues(t, len(want), r.sink.Found())
				assert.NoError(t, r.budget.Check(budget.Matches, plenty), "memory is still taken")
			})
		}
	}
}

func TestTuplesComeAsTheyGetTheirColumns(t *testing.T) {
	r := newRig(t, "x in <a> & y in <b>", 2)
	require.NoError(t, r.Run(r.sink, "<r><a>1</a><b>2</b><a>3</a></r>", 3))
	assert.Equal(t, []string{"<a>1</a> <b>2</b>", "<a>3</a> <b>2</b>"}, r.tuples)
}

func TestMemoryIsForNodesAndNotForTuples(t *testing.T) {
	const nodes = 30
	text := "<r>" + strings.Repeat("<a/>", nodes) + "</r>"
	r := newRig(t, "x in <a> & y in <a> & z in <a>", 3)
	r.budget = budget.New(8*nodes*nodeOverhead, plenty, t.TempDir())
	require.NoError(t, r.Run(r.sink, text, 7))
	assert.Len(t, r.tuples, nodes*nodes*nodes)

	r = newRig(t, "x in <a> & y in <b>", 2)
	r.budget = budget.New(nodes*nodeOverhead/2, plenty, t.TempDir())
	assert.ErrorIs(t, r.Run(r.sink, text, 7), budget.OutOfMemory(budget.Matches))
}

func TestALimitOrAFailureEndsTheSearch(t *testing.T) {
	const text = "<r><a/><a/><a/><b/></r>"
	r := newRig(t, "x in <a> & y in <b>", 2)
	r.sink.options.Limit = 2
	require.ErrorIs(t, r.Run(r.sink, text, enginetest.Whole), pending.ErrEnough)
	assert.Len(t, r.tuples, 2)

	r = newRig(t, "x in <a> & y in <b>", 2)
	r.sink.options.Consumer = func([]string) error { return io.ErrClosedPipe }
	require.ErrorIs(t, r.Run(r.sink, text, enginetest.Whole), io.ErrClosedPipe)
	assert.EqualValues(t, 1, r.sink.Found())
}

func TestSalvageGivesTheTuplesBehindUnfinishedOnes(t *testing.T) {
	r := newRig(t, "x in <a> & x/y:<b>", 2)
	require.Error(t, r.Run(r.sink, "<a><b>1</b><a><b>2</b></a>", 3))
	require.NoError(t, r.sink.Salvage())
	assert.Equal(t, []string{"<a><b>2</b></a> <b>2</b>"}, r.tuples)
}
