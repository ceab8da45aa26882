package locate

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

// With several jobs, workers scan blocks ahead and make sibling summaries, by which the engine passes over
// whole records. The tests in this file check that nothing but the speed depends on that.

// longDocument repeats a few random records, with traps for a worker that guesses where markup begins.
// One document in four is then damaged.
func longDocument(d dice) string {
	var records []string
	for range 3 {
		_, record := randomDocument(d, true)
		// The prolog is dropped. The root is the element that declares the prefix p.
		upToRoot, _, _ := strings.Cut(record, " xmlns:p")
		records = append(records, record[strings.LastIndex(upToRoot, "<"):])
	}
	var text strings.Builder
	text.WriteString(pick(d, "", `<!DOCTYPE a [<!ENTITY e "v"><!ATTLIST b x CDATA "1">]>`) + "<a><b>")
	for range 10 + d.below(30) {
		record := pick(d, records...)
		switch d.below(24) {
		case 0:
			record = "<!--" + strings.Repeat("</b><a x='1'>1</a><b>", 1+d.below(60)) + "-->"
		case 1:
			record = "<![CDATA[" + strings.Repeat("<b>1</b><!--", 1+d.below(60)) + "]]>"
		case 2:
			newName := fmt.Sprintf("<n%d/>", d.below(100))
			record = pick(d, "</b><b>", "</b></a><a><b>", "<c>"+record+record+"</c>", "<a>&e;</a>", newName)
		}
		text.WriteString(record)
	}
	text.WriteString("</b></a>")
	whole := text.String()
	at := d.below(len(whole))
	if d.oneIn(4) {
		return whole[:at] + pick(d, "", "<"+whole[at:], "</x>"+whole[at:], "<a>"+whole[at:])
	}
	return whole
}

func TestJobsChangeNoAnswer(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		d := dice{t}
		source := xpathMaker{dice: d}.pattern().text
		if d.oneIn(3) {
			source = pick(d, "a", "b/@x", "a[b]", "/a/b/a[2]", "b[. = 1]", "a[not(c)]/b",
				"a[following-sibling::c]", "a[@x > @y]", "b[preceding-sibling::a]", "a/text()")
		}
		tuned := defaultTuning
		tuned.blockBytes = 16 << d.below(8)
		p, err := Syntax{}.compile([]string{source}, tuned)
		skipIfTooLarge(t, err)
		require.NoError(t, err)
		text := longDocument(d)
		onlySequential := d.oneIn(2)
		o := Options{
			Want:      pick(d, All, 0, Content, Position, Standalone),
			Outermost: d.oneIn(6),
			Recover:   d.oneIn(6),
			MaxDepth:  pick(d, 0, 0, 0, 5),
		}
		input := func() io.Reader {
			if onlySequential {
				return &chunked{text, 700}
			}
			return strings.NewReader(text)
		}
		// The outcome is the matches of Run, and as text all else that Run, Count and Delete give.
		outcome := func(jobs int) (found []Match, rest string) {
			o.Jobs = jobs
			runErr := p.Run(context.Background(), input(), o, collect(&found))
			count, countErr := p.Count(context.Background(), input(), o)
			var left strings.Builder
			if _, err := p.Delete(context.Background(), &left, input(), o); err != nil {
				left.Reset()
			}
			return found, fmt.Sprint(runErr, count, countErr, left.String())
		}
		wantFound, wantRest := outcome(1)
		found, rest := outcome(2 + d.below(3))
		require.Equal(t, wantRest, rest, "%s on %q", source, text)
		require.Equal(t, wantFound, found, "%s on %q", source, text)
	})
}

func TestJobsWarnAsOneDoes(t *testing.T) {
	filler := strings.Repeat("<a x='1'><b>1</b></a>\n", 50_000)
	text := "<r>" + filler + "<a><b>&unknown;</b></a>" + filler + "<a x><b>\xff</b></a>" + filler + "</r>"
	for _, source := range []string{"a[b = 2]", "a[@x = 2]", "b"} {
		warnings := map[int][]string{}
		for _, jobs := range []int{1, 3} {
			warn := func(w *SyntaxError) { warnings[jobs] = append(warnings[jobs], w.Error()) }
			o := Options{Jobs: jobs, Want: Source, Warn: warn}
			require.NoError(t, MustCompile(source).Run(t.Context(), strings.NewReader(text), o, ignoreMatch))
		}
		assert.NotEmpty(t, warnings[1], source)
		assert.Equal(t, warnings[1], warnings[3], source)
	}
}

// synctest.Test fails if a goroutine that was started inside it is left at its end.
func TestJobsLeaveNoGoroutine(t *testing.T) {
	p, failure := MustCompile("b"), errors.New("the handler fails")
	text := "<r>" + strings.Repeat("<a>text</a>", 200_000) + "<b/>" + strings.Repeat("<a>text</a>", 200_000)
	synctest.Test(t, func(t *testing.T) {
		err := p.Run(t.Context(), strings.NewReader(text), Options{Jobs: 4}, func(*Match) error { return failure })
		require.ErrorIs(t, err, failure)
		_, err = p.Count(t.Context(), &chunked{text, 5000}, Options{Jobs: 4})
		require.ErrorContains(t, err, "ends before </r>")
	})
}
