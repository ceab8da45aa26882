package xmlout

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfgrep/pfgrep/locate/internal/enginetest"
	"github.com/pfgrep/pfgrep/stream"
)

// rewritten returns the copy of a text, and where each start tag is said to be in that.
func rewritten(t *testing.T, w *Rewriter, syntax stream.Syntax, text string, size int) (copied string, tags []int) {
	w.Reset()
	enginetest.Scan(t, enginetest.NewScanner(stream.Options{Syntax: syntax}), text, size, func(b *stream.Batch) {
		data := w.Rewrite(b)
		for _, token := range b.Tokens {
			if token.Name != stream.Unnamed {
				tags = append(tags, len(copied)+w.Moved(int(token.Start)))
			}
		}
		copied += string(data)
	})
	return copied, tags
}

func TestARewrittenInputIsXMLThatNeedsNoDTD(t *testing.T) {
	const dtd = `<!DOCTYPE r [<!ENTITY e "v"><!ATTLIST b k CDATA "d">]>`
	var w Rewriter
	for _, c := range []struct {
		syntax     stream.Syntax
		text, want string
	}{
		{stream.XML, "\ufeff<?xml version='1.0'?><r k = '&lt;'>&#65;<a /></r>", "<r k = '&lt;'>&#65;<a /></r>"},
		{stream.XML, dtd + `<r k='&e;'>&e;<b/><c k='1'/></r>`, `<r k="v">v<b k="d"/><c k='1'/></r>`},
		{
			stream.HTML, "<!doctype html><P a$=1 a%=2 b>&nbsp;\f<br><!--a--b--><script>1<2</script>",
			"<html><head></head><body><p a_=\"1\" b=\"\">\u00a0 <br/><!--a- -b--><script>1&lt;2</script></p></body></html>",
		},
	} {
		for _, size := range enginetest.ReadSizes {
			copied, tags := rewritten(t, &w, c.syntax, c.text, size)
			require.Equal(t, c.want, copied, "reads of %d", size)
			for _, at := range tags {
				assert.Regexp(t, "^<[a-z]", copied[at:])
			}
		}
	}
}

func TestPlainXMLIsNotCopied(t *testing.T) {
	var w Rewriter
	text := enginetest.RandomDocument(1, 20).Text
	enginetest.Scan(t, enginetest.NewScanner(stream.Options{}), text, enginetest.Whole, func(b *stream.Batch) {
		assert.Same(t, &b.Data[0], &w.Rewrite(b)[0])
	})
}
