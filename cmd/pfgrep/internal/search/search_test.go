package search

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/console"
	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/output"
	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/printer"
	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/walk"
	"github.com/pfgrep/pfgrep/locate"
)

// newTestLeader returns a leader whose output and messages go to one screen, so that their order shows.
func newTestLeader(plan *Plan) (*leader, *report, *strings.Builder) {
	screen := &strings.Builder{}
	r := newReport(printer.New(screen, printer.Style{}), console.New(screen))
	return newLeader(plan, &destination{}, r), r, screen
}

func newPlan(jobs int, options output.Options) *Plan {
	return &Plan{
		Files:    walk.Selection{Recursive: true},
		Output:   &output.Request{Options: options, Pattern: locate.MustCompile("a")},
		Reading:  locate.Options{Jobs: jobs},
		MaxCount: -1,
	}
}

func enterTree(t *testing.T, files map[string]string) {
	t.Chdir(t.TempDir())
	for name, text := range files {
		require.NoError(t, os.WriteFile(name, []byte(text), 0o600))
	}
}

func TestJobsChangeNothingThatIsSeen(t *testing.T) {
	files := map[string]string{}
	texts := []string{"<a>=1</a>", "<r><a>2</a><a>", "no markup", "<a>&nope;</a>", "<b/>"}
	for i := range 3 * filesAhead {
		files[fmt.Sprintf("%03d.xml", i)] = texts[i%len(texts)]
	}
	enterTree(t, files)
	for _, options := range []output.Options{{}, {Summary: printer.Count}, {Records: output.Records{CSV: true}}} {
		search := func(jobs int) (string, console.Totals) {
			l, r, screen := newTestLeader(newPlan(jobs, options))
			require.NoError(t, l.searchAll())
			require.NoError(t, r.out.Flush())
			assert.True(t, r.troubled)
			return screen.String(), r.meter.Done
		}
		want, wantTotals := search(1)
		got, gotTotals := search(2)
		assert.Equal(t, want, got)
		assert.Equal(t, wantTotals, gotTotals)
		assert.EqualValues(t, len(files), gotTotals.Documents)
		assert.Equal(t, options.CSV, strings.Count(got, "apostrophe") == 1)
	}
}

func TestJobsAreAppliedInTheOrderOfPosting(t *testing.T) {
	l, r, screen := newTestLeader(newPlan(2, output.Options{}))
	defer l.pool.close()
	secondIsDone := make(chan struct{})
	require.NoError(t, l.pool.post(filesAhead, func(_ context.Context, w *worker) error {
		<-secondIsDone
		printer.Text(w.out, "first ")
		return nil
	}))
	require.NoError(t, l.pool.post(filesAhead, func(_ context.Context, w *worker) error {
		defer close(secondIsDone)
		printer.Text(w.out, "second ")
		return w.trouble("f", errors.New("odd"))
	}))
	require.NoError(t, l.trouble("g", errors.New("last")))
	require.NoError(t, r.out.Flush())
	assert.Equal(t, "first second pfgrep: f: odd\npfgrep: g: last\n", screen.String())
}

func TestJobsAfterAnErrorAreAbandoned(t *testing.T) {
	l, r, screen := newTestLeader(newPlan(2, output.Options{}))
	require.NoError(t, l.pool.post(filesAhead, func(context.Context, *worker) error { return errAnswered }))
	for range 4 {
		require.NoError(t, l.pool.post(filesAhead, func(_ context.Context, w *worker) error {
			for { // This fills the queue of effects and the backlog, and only ends with the search.
				if _, err := w.out.Write(make([]byte, bytesAhead)); err != nil {
					return err
				}
			}
		}))
	}
	require.ErrorIs(t, l.pool.drain(), errAnswered)
	require.NoError(t, l.pool.drain())
	l.pool.close()
	require.NoError(t, r.out.Flush())
	assert.Empty(t, screen.String())
}

func TestLargeFilesShareTheCores(t *testing.T) {
	cores := coreShare{total: 4}
	var all []int
	for _, size := range []int64{largeFile - 1, largeFile, largeFile} {
		jobs, release := cores.claim(size)
		t.Cleanup(release)
		all = append(all, jobs)
	}
	assert.Equal(t, []int{1, 4, 2}, all)
}

func TestTheOutputFileIsWrittenOnlyWithoutTrouble(t *testing.T) {
	enterTree(t, map[string]string{"good.xml": "<a/>"})
	var stderr strings.Builder
	plan := newPlan(1, output.Options{})
	plan.OutputFile = "out"
	result, err := Run(plan, console.New(&stderr))
	require.NoError(t, err)
	assert.True(t, result.Matched)
	assert.Empty(t, stderr.String())

	plan.Files = walk.Selection{Paths: []string{"good.xml", "missing.xml"}}
	plan.OutputFile = "other"
	result, err = Run(plan, console.New(&stderr))
	require.NoError(t, err)
	assert.True(t, result.Troubled)
	assert.Contains(t, stderr.String(), "other is not written")

	plan.OutputFile = "good.xml"
	_, err = Run(plan, console.New(&stderr))
	require.ErrorContains(t, err, "cannot also be the output")

	left, err := filepath.Glob("*")
	require.NoError(t, err)
	assert.Equal(t, []string{"good.xml", "out"}, left)
	text, err := os.ReadFile("out")
	require.NoError(t, err)
	assert.Equal(t, "good.xml:<a/>\n", string(text))
}

func TestTheNameChoosesTheFormat(t *testing.T) {
	for name, want := range map[string]locate.Format{
		"a.HTM": locate.HTML, "a.zip!b.html.gz": locate.HTML, "a.xhtml": locate.XML, "a.gz": locate.Detect,
	} {
		assert.Equal(t, want, formatOf(name, &locate.Options{}), name)
	}
	assert.Equal(t, locate.Detect, formatOf("a.html", &locate.Options{Strict: true}))
	assert.Equal(t, locate.XML, formatOf("a.html", &locate.Options{Format: locate.XML}))
}
