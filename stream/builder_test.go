package stream

import (
	"io"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func newTestBuilder(t *testing.T, input string, o Options) *batchBuilder {
	s := NewScanner(Kernel{})
	s.Reset(o)
	s.Filled(copy(s.Space(), input))
	s.Close(nil)
	b := &batchBuilder{input: &s.input, batch: &s.batch}
	require.True(t, b.begin())
	return b
}

func TestABuiltBatchHasThePlacesOfTheInput(t *testing.T) {
	var warnings []string
	warn := func(w *SyntaxError) { warnings = append(warnings, w.Error()) }
	b := newTestBuilder(t, "\ufeff(a\n&e;)", Options{Warn: warn})
	b.token(Token{Kind: StartTag, Name: b.nameID("a")}, len("<a>"))
	b.replace(len("(a\n"), []byte("<a>"))
	b.take(len("&e;"))
	b.token(Token{Kind: EndTag}, len("</a>"))
	b.replace(len(")"), []byte("</a>"))
	batch, err := b.finish()
	require.NoError(t, err)

	assert.Equal(t, "<a>&e;</a>", string(batch.Data))
	assert.Equal(t, []Token{{End: 3, Name: FirstName}, {Start: 6, End: 10, Kind: EndTag}}, batch.Tokens)
	assert.Equal(t, Place{Offset: 3, Line: 1, Column: 1}, b.place(0))
	assert.Equal(t, Place{Offset: 6, Line: 2, Column: 1}, b.place(3))
	assert.EqualValues(t, 10, b.end(10))
	batch.Text(3, 6)
	require.Len(t, warnings, 1)
	assert.Contains(t, warnings[0], "2:1: the entity &e;")

	b.leave()
	assert.EqualValues(t, 10, b.scanned())
	_, err = b.finish()
	assert.Equal(t, io.EOF, err)
}

func TestAReplacementHasBothEndsOfWhatItReplaces(t *testing.T) {
	b := newTestBuilder(t, " (c) ", Options{})
	b.skip(1)
	b.token(Token{Kind: EmptyTag, Name: b.nameID("c")}, len("<c/>"))
	b.replace(len("(c)"), []byte("<c/>"))
	b.skip(1)
	require.Equal(t, "<c/>", string(b.flush().Data))
	assert.EqualValues(t, 1, b.place(0).Offset)
	assert.EqualValues(t, 4, b.end(4))
}

func TestABuiltInputMayNotEndWithUnreadBytes(t *testing.T) {
	b := newTestBuilder(t, " (a", Options{})
	b.skip(1)
	_, err := b.finish()
	assert.ErrorContains(t, err, "1:4: the input ends too soon")
}

func TestABuilderAddsNothingAfterItsFirstError(t *testing.T) {
	b := newTestBuilder(t, "<a><a><a>", Options{MaxDepth: 1, MaxTag: 3})
	for range 3 {
		b.token(Token{Kind: StartTag, Name: b.nameID("a")}, len("<a>"))
		b.take(len("<a>"))
	}
	b.checkLength(4)
	assert.Equal(t, "<a>", string(b.flush().Data))
	assert.ErrorContains(t, b.err, "1:4: elements nest more than 1 deep")
}
