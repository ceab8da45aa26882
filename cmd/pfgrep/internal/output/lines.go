package output

import (
	"context"
	"io"
	"strconv"

	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/printer"
	"github.com/pfgrep/pfgrep/locate"
	"github.com/pfgrep/pfgrep/locate/format"
)

// lines prints each match as grep prints a line: its place, and then its markup or its text.
type lines struct {
	base
	labelled bool // a match is printed with the predicate that holds
	bare     bool // not even the name of the file is printed

	// handle gets the matches, through indenter with --pretty. It is print, or a function that calls print.
	handle   locate.Handler
	indenter locate.Visitor

	found          int64 // in the current document
	unfinished     bool  // more pieces of the last match are to come
	hasBrokenMatch bool  // some document has broken off inside a match that was partly printed
	painter        painter
	check          xmlCheck
}

func newLines(b base) Output { return makeLines(b) }

func makeLines(b base) *lines {
	l := &lines{base: b, labelled: b.Labelled()}
	l.setHandler(l.print)
	return l
}

func (l *lines) setHandler(handle locate.Handler) {
	l.handle = handle
	if l.Pretty {
		l.indenter = format.Indented(handle)
	}
}

func (l *lines) Search(ctx context.Context, document io.Reader, options locate.Options) (found int64, err error) {
	l.found = 0
	if l.writesXML() {
		options.Want |= locate.Position // for the warning
		l.check.begin(&options)
	}
	if l.Pretty {
		err = l.Pattern.Visit(ctx, document, options, l.check.watch(l.indenter))
	} else {
		err = l.Pattern.Run(ctx, document, options, l.handle)
	}
	l.endBrokenMatch()
	return l.found, err
}

// writesXML reports whether the markup is meant for a parser, and is not just the input as it is written.
func (l *lines) writesXML() bool { return l.Pretty || l.Wrap != "" }

// endBrokenMatch ends the last match if the input has broken off inside it.
func (l *lines) endBrokenMatch() {
	if l.unfinished {
		l.hasBrokenMatch = true
		l.endMatch()
	}
}

// print prints a match, or a piece of one.
func (l *lines) print(m *locate.Match) error {
	out := l.Printer
	if !m.Continued {
		l.endBrokenMatch()
		l.found++
		if !l.bare {
			out.PrefixFileName()
		}
		if m.Tuple != nil {
			l.printTuple(m.Tuple)
			return out.FlushIfFull()
		}
		l.beginMatch(m)
	}
	content := contentOf(m)
	if l.writesXML() && m.Source != nil && (m.Text == nil || m.Kind != locate.TextNode) {
		l.check.match(m, content)
	}
	if out.Style().Colored {
		l.painter.take(out, m, content)
	} else {
		printer.Text(out, content)
	}
	if m.More {
		l.unfinished = true
	} else {
		l.endMatch()
	}
	return out.FlushIfFull()
}

// printTuple prints the nodes as cells of TSV, each with its place.
func (l *lines) printTuple(nodes []locate.Match) {
	for i := range nodes {
		if i > 0 {
			l.Printer.Buffer = append(l.Printer.Buffer, '\t')
		}
		l.beginMatch(&nodes[i])
		printer.Text(l.Printer, format.AppendCell(nil, contentOf(&nodes[i])))
	}
	l.Printer.EndLine()
}

// beginMatch prints what stands between the name of the file and the content.
func (l *lines) beginMatch(m *locate.Match) {
	var digits [20]byte // An int64 has no more.
	if l.LineNumber {
		printer.Prefix(l.Printer, printer.NumberColor, strconv.AppendInt(digits[:0], m.Line, 10))
	}
	if l.ByteOffset {
		printer.Prefix(l.Printer, printer.NumberColor, strconv.AppendInt(digits[:0], m.Start, 10))
	}
	if l.Path {
		printer.Prefix(l.Printer, printer.NumberColor, m.Path)
	}
	if l.labelled {
		printer.Prefix(l.Printer, printer.NameColor, m.Label)
	}
}

func (l *lines) endMatch() {
	l.painter.endMatch(l.Printer)
	l.Printer.EndLine()
	l.unfinished = false
}

// contentOf returns the markup of a match, or its text if it is a text node or has no markup.
func contentOf(m *locate.Match) []byte {
	if m.Text != nil && m.Kind == locate.TextNode || m.Source == nil {
		return m.Text
	}
	return m.Source
}
