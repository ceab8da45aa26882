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
	t := &treeWriter{out: w, text: spool.Spool{Budget: p.tuning.waitingBytes, Disk: &spool.Disk{Dir: o.TempDir, Room: cmp.Or(o.MaxTemp, defaultMaxTemp)}}}
	o.Want, o.Pieces, o.Unordered = Text, true, false
	found, err := p.search(ctx, r, job{Options: o, handler: t.match, exactNesting: true})
	for len(t.open) > 0 && t.err == nil {
		t.end()
	}
	return found, errors.Join(cmp.Or(err, t.err), t.text.Close())
}

// A treeWriter holds back the text of a match until it knows that no other is inside.
type treeWriter struct {
	out    io.Writer
	open   []openMatch
	text   spool.Spool
	start  int64 // of the innermost match's text
	isLeaf bool  // the innermost has no match inside so far
	buffer []byte
	err    error
}

type openMatch struct {
	label string
	end   int64
}

func (t *treeWriter) match(m *Match) error {
	if !m.Continued {
		for len(t.open) > 0 && t.open[len(t.open)-1].end <= m.Start {
			t.end()
		}
		if t.isLeaf {
			t.write("\n")
		}
		label := cmp.Or(m.Label, "match")
		t.write(t.indent(), "<", label, ">")
		t.open, t.isLeaf, t.start = append(t.open, openMatch{label: label}), true, t.text.End()
		t.text.Discard(t.start)
	}
	t.open[len(t.open)-1].end = m.End
	return cmp.Or(t.err, t.text.Append(m.Text))
}

func (t *treeWriter) end() {
	const piece = 32 << 10
	label := t.open[len(t.open)-1].label
	if t.open = t.open[:len(t.open)-1]; !t.isLeaf {
		t.write(t.indent())
	}
	for at := t.start; t.isLeaf && at < t.text.End() && t.err == nil; at += piece {
		if t.buffer, t.err = t.text.Read(t.buffer[:0], at, int(min(piece, t.text.End()-at))); t.err == nil {
			t.write(string(xmlout.AppendText(nil, string(t.buffer))))
		}
	}
	t.write("</", label, ">\n")
	t.isLeaf = false
}

// indent stops growing, so that the output stays linear in the input.
func (t *treeWriter) indent() string {
	const blanks = "                                                                "
	return blanks[:min(2*len(t.open), len(blanks))]
}

func (t *treeWriter) write(parts ...string) {
	for _, part := range parts {
		if t.err == nil {
			_, t.err = io.WriteString(t.out, part)
		}
	}
}
