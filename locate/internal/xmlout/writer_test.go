package xmlout

import (
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/held"
)

// written returns the output of a writer after some calls.
func written(calls func(*Writer)) string {
	var out strings.Builder
	w := &Writer{Out: &out}
	calls(w)
	w.EndLine()
	w.Flush()
	return out.String()
}

func TestEachResultOfAWriterHasALine(t *testing.T) {
	got := written(func(w *Writer) {
		w.Text([]byte("one "))
		w.Text([]byte("run\xff"))
		w.Start("a", nil)
		w.Start("b", nil)
		w.End()
		w.Instruction("p", nil)
		w.End()
		w.Comment([]byte("c"))
		w.Text([]byte("ends with a line feed\n"))
		w.Flush()
		w.EndLine()
		assert.EqualValues(t, 4, w.Results)
	})
	assert.Equal(t, "one run\ufffd\n<a><b/><?p?></a>\n<!--c-->\nends with a line feed\n", got)
}

func TestAWriterKeepsAttributesInTheirNamespaces(t *testing.T) {
	got := written(func(w *Writer) {
		w.Start("p:a", &held.Scope{Prefix: "p", URI: "u"})
		w.Attribute("k", []byte("replaced"), nil)
		w.Attribute("k", []byte("1"), nil)
		w.Attribute("p:k", []byte("replaced"), nil)
		w.Attribute("q:k", []byte("2"), &held.Scope{Prefix: "q", URI: "u"})
		w.Attribute("p:k", []byte("3"), &held.Scope{Prefix: "p", URI: "v"})
		assert.Empty(t, w.Unbound())
		w.Attribute("r:k", nil, nil)
		assert.Equal(t, "r:k", w.Unbound())
		w.End()
	})
	assert.Equal(t, `<p:a xmlns:p="u" k="1" q:k="2" xmlns:q="u" xmlns:p2="v" p2:k="3" r:k=""/>`+"\n", got)
}

func TestACopyDeclaresOnlyWhatTheOutputLacks(t *testing.T) {
	scope := &held.Scope{Prefix: "p", URI: "u"}
	got := written(func(w *Writer) {
		w.Start("new", &held.Scope{URI: "d"})
		w.StartCopy(&held.Node{Name: "a", Scope: scope})
		w.StartCopy(&held.Node{Name: "p:b", Scope: scope})
		for w.Depth() > 0 {
			w.End()
		}
	})
	assert.Equal(t, `<new xmlns="d"><a xmlns:p="u" xmlns=""><p:b/></a></new>`+"\n", got)
}

type closedPipe struct{}

func (closedPipe) Write([]byte) (int, error) { return 0, io.ErrClosedPipe }

func TestAWriterGivesUpInTheMiddleOfALongResult(t *testing.T) {
	write := func() (err error) {
		defer constraint.Catch(&err)
		w := &Writer{Out: closedPipe{}}
		w.Start("a", nil)
		for range 2 * flushSize {
			w.Text([]byte("x"))
		}
		return nil
	}
	assert.ErrorIs(t, write(), io.ErrClosedPipe)
}
