package fields

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/xpath"
	"github.com/pfgrep/pfgrep/locate/internal/budget"
	"github.com/pfgrep/pfgrep/locate/internal/enginetest"
	"github.com/pfgrep/pfgrep/locate/internal/packed"
	"github.com/pfgrep/pfgrep/locate/internal/pending"
	"github.com/pfgrep/pfgrep/stream"
)

const plenty = 1 << 30

// A rig is a search whose sink is a holder. It writes the fields of each match as a row, with a bar after
// each field and a comma between its texts.
type rig struct {
	*enginetest.Search
	budget budget.Budget
	holder *Holder
	rows   []string
}

func newRig(t testing.TB, pattern string, expressions ...string) *rig {
	var plan xpath.Plan
	r := &rig{Search: enginetest.NewSearch(enginetest.Compile(t, plan.Lower, pattern), stream.Options{})}
	var programs []*xpath.Program
	for _, source := range expressions {
		program, err := plan.Field(&constraint.Query{Source: source})
		require.NoError(t, err)
		programs = append(programs, program)
	}
	r.budget = budget.New(plenty, plenty, t.TempDir())
	queue := pending.New(r.Scanner, &r.budget, pending.Sizes{Waiting: 4 << 10})
	r.holder = NewHolder([]Set{NewSet(programs...)}, queue, r.Scanner, &r.budget)
	return r
}

func (r *rig) addRow(c *pending.Candidate, _ *pending.Piece) error {
	row := ""
	for values := (packed.Reader{Data: c.Fields}); values.More(); {
		row += string(bytes.Join(AppendTexts(nil, &values), []byte(","))) + "|"
	}
	r.rows = append(r.rows, row)
	return nil
}

// run may be called again and again.
func (r *rig) run(o Options, text string, size int) error {
	r.rows = nil
	return r.runWith(r.addRow, o, text, size)
}

func (r *rig) runWith(consumer pending.Consumer, o Options, text string, size int) error {
	r.Scanner.Reset(stream.Options{})
	r.holder.Begin(pending.Options{Consumer: consumer, Need: pending.Fields})
	r.holder.Prepare(o)
	defer r.holder.Forget()
	return errors.Join(r.Run(r.holder, text, size), r.holder.Reset())
}

type node = enginetest.Node

// childValues joins those of the children of n that have a name. A nil n has none.
func childValues(n *node, name string) string {
	if n == nil {
		return ""
	}
	var values []string
	for _, child := range n.Children {
		if child.Is(name) {
			values = append(values, child.Value)
		}
	}
	return strings.Join(values, ",")
}

func countBelow(n *node, name string) (count int) {
	for _, child := range n.Children {
		count += countBelow(child, name)
		if child.Is(name) {
			count++
		}
	}
	return count
}

// meanings has some expressions with their values in Go.
var meanings = map[string]func(*node) string{
	".":           func(n *node) string { return n.Value },
	"name()":      func(n *node) string { return n.Name },
	"@x":          func(n *node) string { return childValues(n, "@x") },
	"b":           func(n *node) string { return childValues(n, "b") },
	"text()":      func(n *node) string { return childValues(n, "text()") },
	"comment()":   func(n *node) string { return childValues(n, "comment()") },
	"count(.//c)": func(n *node) string { return fmt.Sprint(countBelow(n, "c")) },
	"../@y":       func(n *node) string { return childValues(n.Parent, "@y") },
	"../c":        func(n *node) string { return childValues(n.Parent, "c") },
}

func TestFieldsHaveTheirValuesAtAllKindsOfMatch(t *testing.T) {
	for i, c := range enginetest.Cases {
		document := enginetest.RandomDocument(uint64(i), 25)
		for expression, meaning := range meanings {
			var want []string
			for _, n := range document.Select(c.Matches) {
				want = append(want, meaning(n)+"|"+n.Name+"|")
			}
			r := newRig(t, c.Pattern, expression, "name()")
			for _, size := range enginetest.ReadSizes {
				require.NoError(t, r.run(Options{HoldAncestors: true}, document.Text, size))
				require.Equal(t, want, r.rows, "%s at %s, in reads of %d", expression, c.Pattern, size)
			}
		}
	}
}

func TestALaterChildOfAnAncestorIsAwaitedOrWarnedAbout(t *testing.T) {
	const text = "<r><k>1</k><a/><k>2</k><a/><k>3</k></r>"
	var warnedAt []int64
	warn := func(w *stream.SyntaxError) { warnedAt = append(warnedAt, w.Offset) }
	r := newRig(t, "a", "../k")

	require.NoError(t, r.run(Options{Warn: warn, HoldAncestors: true}, text, enginetest.Whole))
	assert.Equal(t, []string{"1,2,3|", "1,2,3|"}, r.rows)
	assert.Empty(t, warnedAt)

	require.NoError(t, r.run(Options{Warn: warn}, text, enginetest.Whole))
	assert.Equal(t, []string{"1|", "1,2|"}, r.rows)
	assert.Equal(t, []int64{int64(strings.Index(text, "<k>2"))}, warnedAt)
}

func TestFieldsSeeTheNamespacesInScope(t *testing.T) {
	r := newRig(t, "*:a", "namespace-uri()")
	require.NoError(t, r.run(Options{}, `<r xmlns:p="u"><p:a xmlns:p="v"/><p:a/><a/></r>`, 7))
	assert.Equal(t, []string{"v|", "u|", "|"}, r.rows)
}

func TestOnlyWhatFieldsCanSeeIsHeld(t *testing.T) {
	for _, c := range []struct {
		pattern, expression string
		fits                bool
	}{
		{"item", ".", true},
		{"item", "../@name", true},
		{"shop", "missing", true},
		{"shop[not(item/price = 10)]", ".", true}, // It is rejected in its second batch.
		{"shop", "item/name", false},
	} {
		r := newRig(t, c.pattern, c.expression)
		r.budget = budget.New(4<<10, plenty, t.TempDir())
		err := r.run(Options{}, enginetest.Records(), 1000)
		if c.fits {
			assert.NoError(t, err, c)
		} else {
			assert.ErrorIs(t, err, budget.OutOfMemory(budget.HeldNodes), c)
		}
	}
}

// BenchmarkHolder includes the scanner, the engine and the queue.
func BenchmarkHolder(b *testing.B) {
	text := enginetest.Records()
	ignore := func(*pending.Candidate, *pending.Piece) error { return nil }
	for _, c := range []struct{ name, pattern, expressions string }{
		{"Attributes", "item", "@id @stock"},
		{"Children", "item", "name price tags/tag"},
		{"Ancestors", "tag", "../../@id ../../name"},
	} {
		b.Run(c.name, func(b *testing.B) {
			r := newRig(b, c.pattern, strings.Fields(c.expressions)...)
			b.SetBytes(int64(len(text)))
			b.ReportAllocs()
			for b.Loop() {
				require.NoError(b, r.runWith(ignore, Options{}, text, 32<<10))
			}
		})
	}
}
