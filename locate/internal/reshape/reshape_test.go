package reshape

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/held"
	"github.com/pfgrep/pfgrep/locate"
)

// outline writes a node as its name, the value of a leaf in quotes, and its children in brackets.
func outline(tree *held.Pages, index int32) string {
	node := tree.At(index)
	text := node.Name
	if node.Kind&(constraint.Element|constraint.Document) == 0 {
		text += "'" + string(tree.Value(node)) + "'"
	}
	var children []string
	for child := index + 1; child < node.End; child = tree.At(child).End {
		children = append(children, outline(tree, child))
	}
	if children != nil {
		text += fmt.Sprint(children)
	}
	return text
}

func TestTrees(t *testing.T) {
	const input = `<r k="1" e=""> <a>t<!--c-->u<![CDATA[&]]></a><?p q?><a k="2"/></r>`
	for _, c := range []struct {
		holder Holder
		want   []string
	}{
		{Holder{}, []string{"[r[k'1' e'' a['tu&'] a[k'2']]]"}},
		{Holder{Verbatim: true}, []string{"[r[k'1'['1'] e'' ' ' a['t' 'c' 'u&'] p'q' a[k'2'['2']]]]"}},
		{Holder{Each: locate.MustCompile("a")}, []string{"[a['tu&']]", "[a[k'2']]"}},
		{Holder{Each: locate.MustCompile("@k")}, []string{"[k'1']", "[k'2']"}},
		{Holder{Each: locate.MustCompile("r/text()")}, []string{""}},
	} {
		var got []string
		err := c.holder.Run(t.Context(), strings.NewReader(input), func(tree *held.Pages, _ *Budget) {
			got = append(got, outline(tree, 0))
		})
		require.NoError(t, err)
		assert.Equal(t, c.want, got)
	}
}

func TestDeclarationsBecomeScopes(t *testing.T) {
	const input = `<r xmlns="d"><p:a p:k="1" xmlns:p="u"><b/></p:a></r>`
	var names []string
	holder := Holder{Each: locate.MustCompile("p:a")}
	err := holder.Run(t.Context(), strings.NewReader(input), func(tree *held.Pages, _ *Budget) {
		for i := int32(1); i < tree.Len(); i++ {
			name, _ := tree.At(i).Expanded()
			names = append(names, name.URI+" "+name.Local)
		}
	})
	require.NoError(t, err)
	assert.Equal(t, []string{"u a", "u k", "d b"}, names)
}

func TestEachRecordHasTheWholeBudget(t *testing.T) {
	input := "<r>" + strings.Repeat("<a>1</a>", 1000) + "</r>"
	holder := Holder{Options: locate.Options{MaxMemory: 10_000}}
	spend := func(_ *held.Pages, b *Budget) { b.Spend(9000) }

	var limit *locate.LimitError
	require.ErrorAs(t, holder.Run(t.Context(), strings.NewReader(input), spend), &limit)
	assert.Equal(t, "--max-memory", limit.Flag)

	holder.Each = locate.MustCompile("a")
	assert.NoError(t, holder.Run(t.Context(), strings.NewReader(input), spend))
}

func TestGivingUpEndsTheRun(t *testing.T) {
	reason := errors.New("enough")
	err := Holder{}.Run(t.Context(), strings.NewReader("<a/>"), func(*held.Pages, *Budget) { constraint.Fail(reason) })
	assert.ErrorIs(t, err, reason)
}

func attempt(work func()) (err error) {
	defer constraint.Catch(&err)
	work()
	return nil
}

func TestBudgetLimitsDepthAndTime(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	budget := NewBudget(ctx, locate.Options{MaxDepth: 3})
	require.NoError(t, attempt(func() { budget.Nest(3) }))
	require.ErrorContains(t, attempt(func() { budget.Nest(4) }), "more than 3 deep")
	cancel()
	assert.ErrorIs(t, attempt(func() {
		for range stepsPerPoll {
			budget.Step()
		}
	}), context.Canceled)
}

func BenchmarkHolder(b *testing.B) {
	input := "<r>" + strings.Repeat(`<a id="1" k="value"> <b>some text</b> </a>`, 10_000) + "</r>"
	b.SetBytes(int64(len(input)))
	for b.Loop() {
		require.NoError(b, Holder{}.Run(b.Context(), strings.NewReader(input), func(*held.Pages, *Budget) {}))
	}
}
