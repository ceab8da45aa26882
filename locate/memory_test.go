package locate

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// groupedRecords makes many records in groups, with the children that their fields wait for anywhere among them.
func groupedRecords(seed uint64) string {
	random := rand.New(rand.NewPCG(seed, 0))
	var b strings.Builder
	var writeGroup func(depth int)
	writeGroup = func(depth int) {
		b.WriteString("<g>")
		for i := range random.IntN(40) {
			switch choice := random.IntN(16); {
			case choice == 0:
				fmt.Fprintf(&b, "<t>%s</t>", strings.Repeat(fmt.Sprint(i, "  "), random.IntN(30)))
			case choice == 1:
				b.WriteString("<z/>")
			case choice < 4 && depth < 3:
				writeGroup(depth + 1)
			default:
				fmt.Fprintf(&b, `<a n="%d">%d<c/></a>`, i, random.IntN(100))
			}
		}
		b.WriteString("</g>")
	}
	writeGroup(0)
	return b.String()
}

// With little memory, candidates wait for their fields in pages, and their values in a file.
func TestFieldsDoNotDependOnWhereTheyWait(t *testing.T) {
	syntax := Syntax{Fields: []string{"@n", "../t", ".", "../../t", "count(//z)"}}
	patterns := []string{"a", "g[z]/a", "g[not(z)]//a", "a | g", "a/@n", "a[. > count(../z) * 20]"}
	everyOptions := []Options{{}, {Unordered: true}, {Outermost: true}, {Want: Source | Path, Trim: true}, {Limit: 30}}
	for seed := range uint64(60) {
		text, pattern := groupedRecords(seed), patterns[int(seed)%len(patterns)]
		syntax.Fields[4] = []string{"count(//z)", "name(..)"}[seed/30]
		o := everyOptions[int(seed)%len(everyOptions)]
		o.HoldAncestors = true
		search := func(waitingBytes, readSize int) (rows []string) {
			tuned := defaultTuning
			tuned.waitingBytes = waitingBytes
			p, err := syntax.compile([]string{pattern}, tuned)
			require.NoError(t, err)
			require.NoError(t, p.Run(t.Context(), &chunked{text, readSize}, o, func(m *Match) error {
				rows = append(rows, fmt.Sprint(*m))
				return nil
			}))
			return rows
		}
		want := search(1<<30, len(text))
		for _, c := range []struct{ waitingBytes, readSize int }{{16, 50}, {3000, 200}, {16, len(text)}} {
			got := search(c.waitingBytes, c.readSize)
			if o.Unordered {
				require.ElementsMatch(t, want, got, "%s with seed %d and %+v", pattern, seed, c)
			} else {
				require.Equal(t, want, got, "%s with seed %d and %+v", pattern, seed, c)
			}
		}
	}
}

func TestValuesAndWaitingRecordsTakeBoundedMemory(t *testing.T) {
	long := strings.Repeat("x", 20_000)
	cases := map[string]struct {
		field, document string
		matches, bytes  int
	}{
		"a long value for each record": {
			"../t", "<r><t>" + long + "</t>" + strings.Repeat("<a/>", 5000) + "</r>", 5000, 5000 * len(long),
		},
		"a long value that comes last": {
			"../t", "<r>" + strings.Repeat("<a/>", 5000) + "<t>" + long + "</t></r>", 5000, 5000 * len(long),
		},
		"values of nested elements": {
			".", strings.Repeat("<a>", 3000) + long + strings.Repeat("</a>", 3000), 3000, 3000 * len(long),
		},
		"records that wait for their parent": {
			"../t", "<r>" + strings.Repeat("<a/>", 100_000) + "</r>", 100_000, 0,
		},
	}
	for name, c := range cases {
		p, err := Syntax{Fields: []string{c.field}}.Compile("a")
		require.NoError(t, err)
		before, atFirstMatch := liveHeap(), uint64(0)
		var matches, bytes int
		o := Options{HoldAncestors: true, MaxMemory: 8 << 20}
		err = p.Run(t.Context(), strings.NewReader(c.document), o, func(m *Match) error {
			if matches == 0 {
				atFirstMatch = liveHeap()
			}
			matches++
			bytes += len(m.Fields[0].String())
			return nil
		})
		require.NoError(t, err, name)
		assert.Equal(t, c.matches, matches, name)
		assert.Equal(t, c.bytes, bytes, name)
		assert.Less(t, atFirstMatch, before+32<<20, name)
	}
}

func TestWhatCannotGoToAFileEndsWithTheLimit(t *testing.T) {
	nested := strings.Repeat("<a>", 1000) + strings.Repeat("x", 50_000) + strings.Repeat("</a>", 1000)
	fiveMegabytes := strings.Repeat("x", 5<<20)
	cases := map[string]struct {
		pattern, field, document, cause string
		unordered                       bool
	}{
		"the values of one match, at the end of the input": {
			pattern: "/a", field: "//a", document: nested, cause: "the fields of one match",
		},
		"a string that a function makes": {
			pattern: "/a", field: "string-length(string-join(//a))", document: nested, cause: "the fields of one match",
		},
		"a replacement for each character": {
			pattern: "/a", field: `replace(., "x", .)`, document: nested, cause: "the fields of one match",
		},
		"records that wait, to be delivered out of order": {
			pattern: "a", field: "../t", document: "<r>" + strings.Repeat("<a/>", 100_000) + "</r>",
			unordered: true, cause: "more than 8388608 bytes of memory",
		},
		"a condition and a field that would each fit": {
			pattern: "a[b = c]", field: "../t", cause: "the nodes that an expression looks at",
			document: "<r><t>" + fiveMegabytes + "</t><a><b>" + fiveMegabytes + "</b></a></r>",
		},
	}
	for name, c := range cases {
		p, err := Syntax{Fields: []string{c.field}}.Compile(c.pattern)
		require.NoError(t, err)
		o := Options{HoldAncestors: true, Unordered: c.unordered, MaxMemory: 8 << 20}
		var limit *LimitError
		require.ErrorAs(t, p.Run(t.Context(), strings.NewReader(c.document), o, ignoreMatch), &limit, name)
		assert.Contains(t, limit.Cause, c.cause, name)
	}
}

func TestMatchesShareTheDeclarationsAroundThem(t *testing.T) {
	const records = 5000
	declaration := ` xmlns:p="` + strings.Repeat("u", 20_000) + `"`
	var document strings.Builder
	for i := range records {
		fmt.Fprintf(&document, `<a xmlns:q="%d"/>`, i)
	}
	for _, pattern := range []string{"a", "r[not(z)]/a"} {
		before, atFirstMatch := liveHeap(), uint64(0)
		matches := 0
		input := strings.NewReader("<r" + declaration + ">" + document.String() + "</r>")
		require.NoError(t, MustCompile(pattern).Run(t.Context(), input, Options{Want: Standalone}, func(m *Match) error {
			if matches == 0 {
				atFirstMatch = liveHeap()
			}
			require.Equal(t, fmt.Sprintf(`<a%s xmlns:q="%d"/>`, declaration, matches), string(m.Source))
			matches++
			return nil
		}))
		assert.Equal(t, records, matches, pattern)
		assert.Less(t, atFirstMatch, before+16<<20, pattern)
	}
}

func TestMatchesBeforeTheLimitAreNotLost(t *testing.T) {
	p, err := Syntax{Fields: []string{"count(preceding-sibling::a)"}}.Compile("a")
	require.NoError(t, err)
	matches := 0
	input := &chunked{"<r>" + strings.Repeat("<a/>", 1000) + "</r>", 2000}
	err = p.Run(t.Context(), input, Options{Want: Source, MaxMemory: 10_000}, func(*Match) error {
		matches++
		return nil
	})
	require.ErrorContains(t, err, "the nodes that an expression looks at")
	assert.GreaterOrEqual(t, matches, 499, "the first read has so many")
}
