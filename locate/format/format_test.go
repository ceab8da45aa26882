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
	random, pieces := rand.New(rand.NewPCG(1, 1)), []string{"a", `"`, ",", "\n", "\t", `\`, "😀", " ", "=", "\x01", "\u2028", "é"}
	for range 2000 {
		names, want := []string{"x", `"y"`, "z"}[:1+random.IntN(3)], map[string]string{}
		var cells []string
		var row []locate.Value
		for _, name := range names {
			want[name] = ""
			for range random.IntN(5) {
				want[name] += pieces[random.IntN(len(pieces))]
			}
			cells, row = append(cells, want[name]), append(row, locate.Value{Texts: [][]byte{[]byte(want[name])}})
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
	} {
		row := (&format.Table{}).AppendRow(nil, []locate.Value{{Texts: [][]byte{[]byte(cell)}}})
		require.Equal(t, guarded, row[0] == '\'', cell)
	}
}

func TestIndentingALongMatchGoesInPieces(t *testing.T) {
	const children = 100_000
	var out []byte
	pieces := 0
	err := locate.MustCompile("/r").Visit(t.Context(), strings.NewReader("<r>"+strings.Repeat(" <a><b/></a>", children)+"</r>"), locate.Options{MaxMemory: 1},
		format.Indented(func(m *locate.Match) error {
			out, pieces = append(out, m.Source...), pieces+1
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
	require.JSONEq(t, `{"1":"a"}`, string(table.AppendRow(nil, []locate.Value{{Type: locate.String, Texts: [][]byte{[]byte("a")}}})))
}
