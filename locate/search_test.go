package locate

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"sync"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// synctest.Test fails if a goroutine that was started inside it is left at its end.
func TestEveryWayToStopLeavesNoGoroutine(t *testing.T) {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, err := io.Copy(w, repeating("<a>text</a>", 500_000, "</wrong>"))
	require.NoError(t, errors.Join(err, w.Close()))
	input := func() io.Reader { return bytes.NewReader(packed.Bytes()) }
	p, failure := MustCompile("a"), errors.New("the handler fails")

	synctest.Test(t, func(t *testing.T) {
		calls := 0
		counted := func(action func() error) Handler {
			return func(*Match) error {
				calls++
				return action()
			}
		}
		ctx, cancel := context.WithCancel(t.Context())
		failing := counted(func() error { return failure })
		canceling := counted(func() error {
			cancel()
			return nil
		})
		succeeding := counted(func() error { return nil })
		require.ErrorIs(t, p.Run(t.Context(), input(), Options{}, failing), failure)
		require.ErrorIs(t, p.Run(ctx, input(), Options{}, canceling), context.Canceled)
		require.NoError(t, p.Run(t.Context(), input(), Options{Limit: 1}, succeeding))
		for _, err := range p.Matches(t.Context(), input(), Options{}) {
			require.NoError(t, err)
			calls++
			break
		}
		assert.Equal(t, 4, calls)
		assert.Panics(t, func() { _ = p.Run(t.Context(), input(), Options{}, func(*Match) error { panic(failure) }) })

		count, err := p.Count(t.Context(), input(), Options{Limit: 3})
		require.NoError(t, err)
		assert.EqualValues(t, 3, count)
		_, err = p.Count(ctx, input(), Options{})
		require.ErrorIs(t, err, context.Canceled)
	})
}

func TestOnePatternServesManyGoroutines(t *testing.T) {
	for _, tuned := range []tuning{defaultTuning, {cacheBytes: 1, pieceBytes: 100}} {
		p, err := Syntax{}.compile([]string{"//a[matches(b, '^1+$')]/c"}, tuned)
		require.NoError(t, err)
		var group sync.WaitGroup
		for i := range 16 {
			group.Go(func() {
				document := strings.Repeat("<a><c/><b>11</b></a><a><c/></a>", i)
				count, err := p.Count(t.Context(), strings.NewReader(document), Options{})
				if assert.NoError(t, err) {
					assert.EqualValues(t, i, count)
				}
			})
		}
		group.Wait()
	}
}

func TestMuxGivesEachHandlerWhatItWants(t *testing.T) {
	var mux Mux
	var log []string
	note := func(label string) Handler {
		return func(m *Match) error {
			log = append(log, label+":"+string(m.Source)+string(m.Text)+m.Path)
			return nil
		}
	}
	require.NoError(t, mux.Handle("a[b]", Source, note("source")))
	require.NoError(t, mux.Handle("a", Text, note("text")))
	require.NoError(t, mux.Handle("@x", Path, note("path")))
	require.ErrorAs(t, mux.Handle("a[", 0, note("bad")), new(*PatternError))
	require.Error(t, mux.Handle("a", 0, nil))
	require.NoError(t, mux.Run(t.Context(), strings.NewReader("<r><a x='1'>v<b/></a><a>w</a></r>"), Options{}))
	assert.Equal(t, []string{"source:<a x='1'>v<b/></a>", "text:v", "path:/r/a/@x", "text:w"}, log)
}

func TestMatcherTakesEvents(t *testing.T) {
	var found []Match
	m := MustCompile("a[b]/node()").NewMatcher(t.Context(), Options{Want: Source | Text | Attrs}, collect(&found))
	require.NoError(t, errors.Join(
		m.Instruction("xml", `encoding="KOI8-R"`),
		m.Start("a"),
		m.Start("c", Attr{"x", "<\"\n"}),
		m.Text("1 <"),
		m.Text("\r&"),
		m.End("c"),
		m.Comment("note"),
		m.Instruction("p", "q"),
	))
	assert.Empty(t, found)
	require.NoError(t, m.Start("b"))
	require.Len(t, found, 3)
	assert.Equal(t, `<c x="&lt;&quot;&#10;">1 &lt;&#13;&amp;</c>`, string(found[0].Source))
	assert.Equal(t, []Attr{{"x", "<\"\n"}}, found[0].Attrs)
	assert.Equal(t, "1 <\r&", string(found[0].Text))
	assert.Equal(t, "note", string(found[1].Text))
	assert.Equal(t, "q", string(found[2].Text))
	require.NoError(t, errors.Join(m.End("b"), m.End("a"), m.Close()))
	assert.Len(t, found, 4)
	assert.ErrorContains(t, m.Start("a"), "closed")
}

func TestMatcherRefusesImpossibleEvents(t *testing.T) {
	for want, event := range map[string]func(*Matcher) error{
		"does not match <a>":     func(m *Matcher) error { return m.End("b") },
		"is not an XML name":     func(m *Matcher) error { return m.Start("b><c") },
		"cannot contain its own": func(m *Matcher) error { return m.Comment("--><b/><!--") },
		"ends before </a>":       (*Matcher).Close,
	} {
		m := MustCompile("b").NewMatcher(t.Context(), Options{}, func(*Match) error { return errors.New("a match") })
		require.NoError(t, m.Start("a"))
		require.ErrorContains(t, event(m), want)
		require.ErrorContains(t, m.Close(), want)
	}
}

func TestManyPatternsReachTheirHandlers(t *testing.T) {
	for _, form := range []string{"//r/n%d", "//a[@id='%d']/b", "a[c='%d']"} {
		var mux Mux
		var got, want []int
		for i := range 200 {
			require.NoError(t, mux.Handle(fmt.Sprintf(form, i), 0, func(*Match) error {
				got = append(got, i)
				return nil
			}))
		}
		text := "<r>"
		for _, i := range []int{7, 0, 199, 200, 70, 7, 12345, 100} {
			text += fmt.Sprintf("<n%d/><a id='%[1]d'><b/><c>%[1]d</c></a>", i)
			if i < 200 {
				want = append(want, i)
			}
		}
		for _, size := range []int{3, len(text)} {
			got = nil
			require.NoError(t, mux.Run(t.Context(), &chunked{text + "</r>", size}, Options{}))
			assert.Equal(t, want, got, form)
		}
	}
}
