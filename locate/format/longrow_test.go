package format

import (
	"math/rand/v2"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfgrep/pfgrep/locate"
)

// pieceWriter keeps each write apart.
type pieceWriter []string

func (w *pieceWriter) Write(piece []byte) (int, error) {
	*w = append(*w, string(piece))
	return len(piece), nil
}

func randomRow(random *rand.Rand) (row []locate.Value) {
	bits := []string{"", " ", "\t", "\n", "=", "-", "1", "a", `"`, ",", `\`, "é", "€", "\u00a0", "\x01"}
	pick := func() string { return bits[random.IntN(len(bits))] }
	for range 3 {
		field := locate.Value{Type: locate.Nodes}
		for range random.IntN(3) {
			text := pick() + pick()
			if random.IntN(3) == 0 {
				text += strings.Repeat(pick(), 70_000) + pick() + "."
			}
			field.Texts = append(field.Texts, []byte(text))
		}
		row = append(row, field)
	}
	return append(row, locate.Value{Type: locate.Number, Texts: [][]byte{[]byte("-1.5")}})
}

func TestALongRowIsWrittenInPiecesAndOtherwiseAsAnyRow(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	mostPieces := 0
	for i := range 300 {
		appending := Table{Style: Style(i % 3), Names: []string{"a", "b[]"}, Join: []string{"", "|", ", "}[i/3%3]}
		writing := appending
		row := randomRow(random)
		var pieces pieceWriter
		require.NoError(t, writing.WriteRow(&pieces, row))

		want := string(appending.AppendRow(nil, row))
		isSame := want == strings.Join(pieces, "") // A difference would be too long to show.
		require.True(t, isSame, "row %d", i)
		require.Equal(t, appending.Guarded, writing.Guarded, "row %d", i)
		for _, piece := range pieces {
			require.True(t, utf8.ValidString(piece), "row %d", i)
			require.Less(t, len(piece), 8*longPiece, "row %d", i)
		}
		mostPieces = max(mostPieces, len(pieces))
	}
	assert.Greater(t, mostPieces, 3)
}
