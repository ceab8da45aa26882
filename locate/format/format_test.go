package format_test

import (
	"bytes"
	"context"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"log"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/pfgrep/pfgrep/locate"
	"github.com/pfgrep/pfgrep/locate/format"
)

func TestRowsRoundTripThroughTheStandardReaders(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	pieces := []string{"a", `"`, ",", "\n", "\t", `\`, "😀", " ", "=", "\x01", "\u2028", "é"}
	for range 2000 {
		names := []string{"x", `"y"`, "z"}[:1+random.IntN(3)]
		want := map[string]string{}
		var cells []string
		var row []locate.Value
		for _, name := range names {
			want[name] = ""
			for range random.IntN(5) {
				want[name] += pieces[random.IntN(len(pieces))]
			}
			cells = append(cells, want[name])
			row = append(row, locate.Value{Texts: [][]byte{[]byte(want[name])}})
		}
		table := format.Table{Style: format.CSV, Names: names, RawCells: true}
		read, err := csv.NewReader(bytes.NewReader(table.AppendRow(table.AppendHeader(nil), row))).ReadAll()
		require.NoError(t, err)
		require.Equal(t, [][]string{names, cells}, read)

		var object map[string]string
		table.Style = format.JSONL
		require.NoError(t, json.Unmarshal(table.AppendRow(nil, row), &object))
		require.Equal(t, want, object)
	}
}

func TestOnlyFormulasGetAnApostrophe(t *testing.T) {
	for cell, guarded := range map[string]bool{
		"=A1": true, "+A1": true, "-2+3": true, "@SUM(A1)": true, "\u0020=1": true, "-1-1": true,
		"-1": false, "+1.5e-3": false, "-.5": false, "-": false, "a=1": false, "1-1": false,
		`"=A1"`: true, `""=A1`: true, `" @A1`: true, `"=`: true, `"`: true, `"-"1+1`: true,
		`"a"`: false, `"-1"`: false, `""`: false, `"a`: false,
	} {
		row := (&format.Table{}).AppendRow(nil, []locate.Value{{Texts: [][]byte{[]byte(cell)}}})
		require.Equal(t, guarded, row[0] == '\'', cell)
	}
}

func TestIndentingALongMatchGoesInPieces(t *testing.T) {
	const children = 100_000
	var out []byte
	pieces := 0
	input := strings.NewReader("<r>" + strings.Repeat(" <a><b/></a>", children) + "</r>")
	err := locate.MustCompile("/r").Visit(t.Context(), input, locate.Options{MaxMemory: 1},
		format.Indented(func(m *locate.Match) error {
			out = append(out, m.Source...)
			pieces++
			return nil
		}))
	require.NoError(t, err)
	require.Greater(t, pieces, 2)
	require.Equal(t, "<r>"+strings.Repeat("\n  <a>\n    <b/>\n  </a>", children)+"\n</r>", string(out))
}

func ExampleTable() {
	p, err := locate.Syntax{Fields: []string{"@id", "tag"}}.Compile("item")
	if err != nil {
		log.Fatal(err)
	}
	table := format.Table{Style: format.JSONL, Names: []string{"id", "tags[]"}}
	input := strings.NewReader(`<r><item id="1"><tag>a</tag><tag>b</tag></item><item/></r>`)
	err = p.Run(context.Background(), input, locate.Options{}, func(m *locate.Match) error {
		_, err := os.Stdout.Write(table.AppendRow(nil, m.Fields))
		return err
	})
	fmt.Println(err)
	// Output:
	// {"id":"1","tags":["a","b"]}
	// {"id":null,"tags":[]}
	// <nil>
}

func TestAFieldWithoutANameHasItsNumber(t *testing.T) {
	table := format.Table{Style: format.JSONL}
	row := []locate.Value{{Type: locate.String, Texts: [][]byte{[]byte("a")}}}
	require.JSONEq(t, `{"1":"a"}`, string(table.AppendRow(nil, row)))
}

func TestStringsEscapeControlsAndBadBytes(t *testing.T) {
	got := format.AppendString(nil, "a\x01\x7f\u0085\u00a0\xff\ufffd\"\n")
	require.Equal(t, `"a\u0001\u007f\u0085`+"\u00a0"+`\ufffd`+"\ufffd"+`\"\n"`, string(got))
}

func visit(t testing.TB, pattern, input string, v locate.Visitor) {
	t.Helper()
	require.NoError(t, locate.MustCompile(pattern).Visit(t.Context(), strings.NewReader(input), locate.Options{}, v))
}

func TestIndentingLeavesMixedContentAlone(t *testing.T) {
	const input = `<r> <!--c--><?p q?><e></e><s> </s><m><i><b/></i>t</m><p xml:space="preserve"> <b/></p></r>`
	var got string
	visit(t, "r", input, format.Indented(func(m *locate.Match) error {
		got += string(m.Source)
		return nil
	}))
	require.Equal(t, `<r>
  <!--c-->
  <?p q?>
  <e/>
  <s> </s>
  <m><i><b/></i>t</m>
  <p xml:space="preserve"> <b/></p>
</r>`, got)
}

func TestObjectsGroupChildrenByName(t *testing.T) {
	var wide string
	var wideMembers []string
	for i := range 40 {
		wide += fmt.Sprintf("<c%d/>", i)
		wideMembers = append(wideMembers, fmt.Sprintf(`"c%d":["",""]`, i))
	}
	var got []string
	input := `<r xmlns:p="u" k="1"><a> x  y </a> <b k="2">t</b><a/></r><r>` + wide + wide + "</r><r>t</r>"
	visit(t, "r", input, format.Objects(0, true, func(_ *locate.Match, line []byte) error {
		got = append(got, strings.TrimSuffix(string(line), "\n"))
		return nil
	}))
	require.Equal(t, []string{
		`{"@k":"1","a":["x y",""],"b":{"@k":"2","#text":"t"}}`,
		"{" + strings.Join(wideMembers, ",") + "}",
		`{"#text":"t"}`,
	}, got)
}

func BenchmarkVisitors(b *testing.B) {
	input := strings.Repeat(`<r id="1"> <name>Some "text"</name> <a k="v"/> <a k="w"/> </r>`, 10_000)
	for name, visitor := range map[string]locate.Visitor{
		"Indented": format.Indented(func(*locate.Match) error { return nil }),
		"Objects":  format.Objects(0, false, func(*locate.Match, []byte) error { return nil }),
	} {
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(len(input)))
			for b.Loop() {
				visit(b, "r", input, visitor)
			}
		})
	}
}

func BenchmarkAppendRow(b *testing.B) {
	var row []locate.Value
	for _, cell := range []string{"1234", "A title, with a comma", strings.Repeat("A line of \"text\" with é.\n", 20)} {
		row = append(row, locate.Value{Texts: [][]byte{[]byte(cell)}})
	}
	for name, style := range map[string]format.Style{"TSV": format.TSV, "CSV": format.CSV, "JSONL": format.JSONL} {
		b.Run(name, func(b *testing.B) {
			table := format.Table{Style: style, Names: []string{"id", "title", "text"}}
			var line []byte
			for b.Loop() {
				line = table.AppendRow(line[:0], row)
			}
			b.SetBytes(int64(len(line)))
		})
	}
}
