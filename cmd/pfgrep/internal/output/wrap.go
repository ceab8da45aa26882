package output

import (
	"context"
	"io"

	"github.com/pfgrep/pfgrep/locate"
	"github.com/pfgrep/pfgrep/locate/format"
)

// openRoot prints the start of a document with the root element of --wrap.
func (b base) openRoot() {
	b.Printer.Buffer = append(b.Printer.Buffer, `<?xml version="1.0" encoding="UTF-8"?>`+"\n<"+b.Wrap+">\n"...)
}

// closeRoot prints the end of that document.
func (b base) closeRoot() { b.Printer.Buffer = append(b.Printer.Buffer, "</"+b.Wrap+">\n"...) }

// wrapped prints the matches inside a root element. With --split it completes a file after every so many.
// The root is opened by its first match, so that --split leaves no empty file at the end.
type wrapped struct {
	base
	lines     *lines
	inRoot    int64  // the matches in the open root; zero if none is open
	attribute []byte // scratch space for the element that stands for an attribute
}

func newWrapped(b base) Output {
	w := &wrapped{base: b, lines: &lines{base: b, bare: true}}
	w.lines.setHandler(w.print)
	return w
}

func (w *wrapped) Search(ctx context.Context, document io.Reader, options locate.Options) (int64, error) {
	return w.lines.Search(ctx, document, options)
}

// print prints a match, or a piece of one.
func (w *wrapped) print(m *locate.Match) error {
	if !m.Continued {
		if w.inRoot == 0 {
			w.openRoot()
		}
		w.inRoot++
	}
	markup := *m
	markup.Text = nil // Even a text node is printed with its references.
	if m.Kind == locate.AttributeNode {
		w.attribute = format.AppendContent(w.attribute[:0], m)
		markup.Source = w.attribute
	}
	if err := w.lines.print(&markup); err != nil {
		return err
	}
	// A part in which a match has broken off is no document. It is never completed, and so is not kept.
	if !m.More && w.inRoot == w.Split && !w.lines.hasBrokenMatch {
		w.endPart()
	}
	return w.Printer.Err()
}

// endPart completes a file of --split. The printer keeps a failure.
func (w *wrapped) endPart() {
	w.closeRoot()
	w.inRoot = 0
	if w.Printer.Flush() != nil {
		return
	}
	if err := w.EndPart(); err != nil {
		w.Printer.Fail(err)
	}
}

func (w *wrapped) End() (bool, error) {
	switch {
	case w.inRoot > 0:
		w.closeRoot()
	case w.Split == 0: // Without a match, the output is still a document.
		w.openRoot()
		w.closeRoot()
	}
	return false, nil
}
