package output

import (
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/printer"
	"github.com/pfgrep/pfgrep/locate"
	"github.com/pfgrep/pfgrep/locate/mtran"
	"github.com/pfgrep/pfgrep/locate/rules"
	"github.com/pfgrep/pfgrep/locate/unql"
)

const sample = `<r><a n="1">x</a><a n="2">=y</a><a n="3">x</a></r>`

// run takes an output through its life with one document. Notices and the ends of parts show in the text.
func run(t *testing.T, r *Request, document string, options locate.Options) (text string, found int64, err error) {
	var out strings.Builder
	p := printer.New(&out, printer.Style{})
	mark := func(text string) error {
		_, err := io.WriteString(p, text)
		return err
	}
	o := r.New(Destination{
		Printer: p,
		Notify:  func(string) { require.NoError(t, mark("(notice)")) },
		EndPart: func() error { return mark("(part)") },
	})
	options.Want, options.Pieces = r.Want(), true
	o.Begin()
	p.BeginFile("f", false)
	found, err = o.Search(t.Context(), strings.NewReader(document), options)
	if p.Err() == nil {
		_, endErr := o.End()
		require.NoError(t, endErr)
		require.NoError(t, p.Flush())
	}
	return out.String(), found, err
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestEachKindOfOutput(t *testing.T) {
	const declaration = `<?xml version="1.0" encoding="UTF-8"?>` + "\n"
	all, first := locate.MustCompile("a"), locate.MustCompile("a[@n = 1]")
	withField := must(locate.Syntax{Fields: []string{"@n"}}.Compile("a"))
	cases := map[string]struct {
		request Request
		found   int64
		want    string
	}{
		"lines": {
			Request{Pattern: first, Options: Options{Places: Places{LineNumber: true, ByteOffset: true, Path: true}}},
			1, `1:3:/r/a:<a n="1">x</a>` + "\n",
		},
		"json": {
			Request{Pattern: first, Options: Options{JSON: true}},
			1, `{"file":"f","line":1,"column":4,"path":"/r/a","kind":"element","name":"a",` +
				`"attributes":{"n":"1"},"text":"x","start":3,"end":17}` + "\n",
		},
		"objects": {
			Request{Pattern: first, Options: Options{Records: Records{JSONL: true}}},
			1, `{"@n":"1","#text":"x"}` + "\n",
		},
		"rows": {
			Request{Pattern: withField, Options: Options{Records: Records{Fields: []string{"n"}, Header: true}}},
			3, "n\n1\n2\n3\n",
		},
		"tally": {
			Request{Pattern: all, Options: Options{Records: Records{Tally: true, CSV: true, Header: true}}},
			3, "count,value\r\n(notice)2,x\r\n1,'=y\r\n",
		},
		"wrap": {
			Request{Pattern: locate.MustCompile("a/text()"), Options: Options{Wrap: "w", Split: 2}},
			3, declaration + "<w>\nx\n=y\n</w>\n(part)" + declaration + "<w>\nx\n</w>\n",
		},
		"count":  {Request{Pattern: all, Options: Options{Summary: printer.Count, JSON: true}}, 3, ""},
		"value":  {Request{Pattern: locate.MustCompile("sum(//@n)")}, 1, "6\n"},
		"tree":   {Request{Pattern: first, Options: Options{Tree: true}}, 1, "<match>x</match>\n"},
		"delete": {Request{Pattern: all, Options: Options{Delete: true}}, 3, "<r></r>"},
		"outline": {
			Request{Options: Options{Outline: true}},
			0, "1  r\n3    a  \"x\"\n3      @n  \"1\"\n",
		},
		"program": {
			Request{UnQL: must(unql.Compile(`select {k: N} where {r.a.@n: N} in db, N = 1`, locate.Syntax{}))},
			1, "<k>1</k>\n",
		},
		"wrapped program": {
			Request{MTran: must(mtran.Compile("{gather x :: x in <r> :: k[]}", locate.Syntax{})), Options: Options{Wrap: "w"}},
			1, declaration + "<w>\n<k/>\n</w>\n",
		},
		"rules": {
			Request{Rules: must(rules.Compile("n(V) :- link(X, Y, @n), atomic(Y, V).", locate.Syntax{}))},
			3, "1\n2\n3\n",
		},
	}
	for _, kind := range kinds {
		t.Run(kind.Name, func(t *testing.T) {
			require.Contains(t, cases, kind.Name, "each kind needs a case")
			c := cases[kind.Name]
			require.Equal(t, kind.Name, c.request.Kind().Name)
			text, found, err := run(t, &c.request, sample, locate.Options{})
			require.NoError(t, err)
			assert.Equal(t, c.want, text)
			assert.Equal(t, c.found, found)
		})
	}
}

func TestAMatchThatBreaksOffIsEnded(t *testing.T) {
	document := "<a>" + strings.Repeat("<b>text</b>", 100_000)
	for ending, options := range map[string]Options{"\n": {}, `"start":0,"end":null}` + "\n": {JSON: true}} {
		text, found, err := run(t, &Request{Pattern: locate.MustCompile("a"), Options: options}, document, locate.Options{})
		require.Error(t, err)
		assert.EqualValues(t, 1, found)
		assert.True(t, strings.HasSuffix(text, ending), ending)
	}
}

func TestATallyKeepsToItsMemory(t *testing.T) {
	r := &Request{Pattern: locate.MustCompile("@n"), Options: Options{Records: Records{Tally: true}}}
	text, _, err := run(t, r, sample, locate.Options{MaxMemory: 2 * tallyEntryBytes})
	require.ErrorContains(t, err, "distinct values do not fit")
	assert.Empty(t, text)
}

func BenchmarkOutputs(b *testing.B) {
	document := "<r>" + strings.Repeat(sample, 10_000) + "</r>"
	for _, options := range []Options{{}, {JSON: true}, {Records: Records{CSV: true, RawCells: true}}, {Wrap: "w"}} {
		r := &Request{Pattern: locate.MustCompile("a"), Options: options}
		b.Run(r.Kind().Name, func(b *testing.B) {
			o := r.New(Destination{Printer: printer.New(io.Discard, printer.Style{})})
			b.SetBytes(int64(len(document)))
			for b.Loop() {
				_, err := o.Search(b.Context(), strings.NewReader(document), locate.Options{Want: r.Want(), Pieces: true})
				require.NoError(b, err)
			}
		})
	}
}
