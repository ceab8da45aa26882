package htmltree

import (
	"bytes"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/net/html"
)

func TestMeasureTagAgreesWithTheTokenizer(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	parts := []string{"b", " ", "\n", "=", `"`, "'", "/", ">", "<", " c=", "/>"}
	for range 50_000 {
		var tag strings.Builder
		tag.WriteString([]string{"<a", "</a"}[random.IntN(2)])
		for range random.IntN(10) {
			tag.WriteString(parts[random.IntN(len(parts))])
		}
		tokenizer := html.NewTokenizer(strings.NewReader(tag.String()))
		want := tokenizer.Next()
		kind, size := measureTag([]byte(tag.String()))
		// The tokenizer takes <a b=1 b=2/> for self-closed, though the slash belongs to the value.
		mayDiffer := want == html.SelfClosingTagToken && bytes.Contains(tokenizer.Raw(), []byte("="))
		if !mayDiffer {
			require.Equal(t, want, kind, tag.String())
		}
		require.Len(t, tokenizer.Raw(), size, tag.String())
	}
}
