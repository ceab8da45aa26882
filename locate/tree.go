package locate

import (
	"cmp"
	"context"
	"errors"
	"io"

	"github.com/pfgrep/pfgrep/locate/internal/spool"
	"github.com/pfgrep/pfgrep/locate/internal/xmlout"
)

// WriteTree writes the matches in r as XML: each as an element that is named by its
// label, or else "match", nested as in the input. A match without another inside it
// holds its string value. A node with several labels gives an element for each, one
// inside the other. It returns the number of matches, and ignores o.Want.
func (p *Pattern) WriteTree(ctx context.Context, w io.Writer, r io.Reader, o Options) (int64, error) {
	if p.columns != nil {
		return 0, errors.New("tuples do not form a tree")
	}
	budget := o.newBudget()
	t := &treeWriter{out: w, text: spool.Spool{Budget: p.tuning.waitingBytes, Disk: &budget.Disk}}
	o.Want = Text
	o.Pieces = true
	o.Unordered = false
	found, err := p.searchMatches(ctx, r, job{o, handling{handler: t.match, batchOffsets: true}.newSink})
	for len(t.open) > 0 && t.err == nil {
		t.endElement()
	}
	return found, errors.Join(cmp.Or(err, t.err), t.text.Close())
}

const (
	// maxTreeIndent is the level at which indentation stops growing, so that the output stays linear in the input.
	maxTreeIndent = 32
	// treeTextPiece is how much of a leaf's text is read back at a time, as all of it may not fit in memory.
	treeTextPiece = 32 << 10
)

// A treeWriter lays out the output of [Pattern.WriteTree]. It gets the matches in document order, and
// tells from their offsets how they nest. It holds back the text of a match until it knows that no
// other match is inside.
type treeWriter struct {
	out  io.Writer
	err  error       // the first error of out or of reading text back; nothing is written after it
	open []openMatch // the matches whose end tag is not written yet, the outermost first

	isLeaf    bool        // the innermost open match has no match inside so far
	text      spool.Spool // from textStart on, the text of the latest match
	textStart int64

	piece, markup []byte // buffers that are reused
}

// An openMatch is a match that may still have others inside.
type openMatch struct {
	label string
	end   int64 // the offset at which it ends in the input, as far as is known
}

// match is the [Handler] of the search. It takes a match or a further piece of one.
func (t *treeWriter) match(m *Match) error {
	if !m.Continued {
		for len(t.open) > 0 && t.open[len(t.open)-1].end <= m.Start {
			t.endElement()
		}
		t.beginElement(cmp.Or(m.Label, "match"))
	}
	t.open[len(t.open)-1].end = m.End
	err := t.text.Append(m.Text)
	return cmp.Or(t.err, err)
}

// beginElement writes a start tag on a new line, and drops the text of the match around it.
func (t *treeWriter) beginElement(label string) {
	markup := t.markup[:0]
	if t.isLeaf {
		markup = append(markup, '\n')
	}
	markup = t.appendIndent(markup)
	markup = xmlout.OpenTag(markup, label)
	t.write(xmlout.CloseTag(markup, false))

	t.open = append(t.open, openMatch{label: label})
	t.isLeaf = true
	t.textStart = t.text.End()
	t.text.Discard(t.textStart)
}

// endElement ends the innermost element: a leaf after its text, and any other on a line of its own.
func (t *treeWriter) endElement() {
	label := t.open[len(t.open)-1].label
	t.open = t.open[:len(t.open)-1]
	markup := t.markup[:0]
	if t.isLeaf {
		t.writeText()
	} else {
		markup = t.appendIndent(markup)
	}
	markup = xmlout.AppendEndTag(markup, label)
	t.write(append(markup, '\n'))
	t.isLeaf = false
}

// writeText writes the text that was held back.
func (t *treeWriter) writeText() {
	for at := t.textStart; at < t.text.End() && t.err == nil; at += treeTextPiece {
		size := min(treeTextPiece, t.text.End()-at)
		t.piece, t.err = t.text.Read(t.piece[:0], at, int(size))
		t.write(xmlout.AppendText(t.markup[:0], t.piece))
	}
}

func (t *treeWriter) appendIndent(dst []byte) []byte {
	return xmlout.AppendIndent(dst, min(len(t.open), maxTreeIndent))
}

// write passes markup on, and keeps its memory for the next.
func (t *treeWriter) write(markup []byte) {
	t.markup = markup
	if t.err == nil {
		_, t.err = t.out.Write(markup)
	}
}
