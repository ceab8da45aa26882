package main

import (
	"io"
	"io/fs"
	"os"
	"strconv"
	"time"

	"golang.org/x/term"

	"github.com/pfgrep/pfgrep/locate"
	"github.com/pfgrep/pfgrep/locate/format"
)

const outputSize = 128 << 10

// A printer writes what the search finds. After a failed write it keeps the error.
type printer struct {
	*config
	want              locate.Want
	colored, terminal bool
	ending            byte

	out     io.Writer
	output  *output     // nil for standard output
	midLine bool        // the terminal has a part of a line
	relayed bool        // out leads to another printer
	outInfo fs.FileInfo // nil if unknown
	buffer  []byte
	flushed time.Time
	err     error

	file        string
	showFile    bool
	found       int64
	highlighter highlighter
	unfinished  *locate.Match // the start of a match of which more pieces are to come
}

func newPrinter(c *config, o *output) *printer {
	p := &printer{config: c, out: o, output: o, want: locate.Content, ending: '\n', buffer: make([]byte, 0, 2*outputSize), flushed: time.Now()}
	if o == nil {
		p.outInfo, _ = os.Stdout.Stat()
		p.out, p.terminal = os.Stdout, term.IsTerminal(int(os.Stdout.Fd()))
	}
	p.colored = c.color == "always" || c.color == "auto" && p.terminal && os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb"
	if c.null {
		p.ending = 0
	}
	switch {
	case c.json:
		p.want = locate.All &^ locate.Source
	case c.fields != nil:
		p.want = 0
	case c.wrap != "":
		p.want = locate.Standalone
	case c.text || c.writesRows():
		p.want = locate.Text
	}
	if c.lineNumber {
		p.want |= locate.Position
	}
	if c.path {
		p.want |= locate.Path
	}
	return p
}

// writesTo reports whether searching a file would feed on its own matches.
func (p *printer) writesTo(file fs.FileInfo) bool {
	return p.printsMatches() && p.outInfo != nil && file.Mode().IsRegular() && os.SameFile(file, p.outInfo)
}

func (p *printer) flush() error {
	p.send(p.buffer)
	p.buffer = p.buffer[:0]
	return p.err
}

func (p *printer) send(data []byte) {
	if len(data) == 0 || p.err != nil {
		return
	}
	if p.terminal && !p.relayed {
		clearProgress()
		p.midLine = data[len(data)-1] != '\n'
	}
	_, p.err = p.out.Write(data)
	p.flushed = time.Now()
}

func (p *printer) beginFile(name string, show bool) { p.file, p.showFile, p.found = name, show, 0 }

// endFile prints what is said of a file as a whole. If it was not read to its
// end, nobody knows that it has no match.
func (p *printer) endFile(found int64, complete bool) {
	switch {
	case p.unfinished != nil:
		p.endMatch(p.unfinished)
	case p.quiet:
	case p.withMatch || p.withoutMatch:
		if p.withMatch && found > 0 || p.withoutMatch && found == 0 && complete {
			p.buffer = append(paint(p, nameColor, p.file), p.ending)
		}
	case p.count:
		if p.showFile {
			field(p, nameColor, p.file)
		}
		p.buffer = append(strconv.AppendInt(p.buffer, found, 10), '\n')
	}
}

func (p *printer) Write(data []byte) (int, error) {
	p.buffer = plain(p, data)
	return len(data), p.flushIfFull()
}

// pass takes what another printer has written.
func (p *printer) pass(printed []byte) error {
	if len(printed) < outputSize {
		p.buffer = append(p.buffer, printed...)
		return p.flushIfFull()
	}
	_ = p.flush() // it keeps its error
	p.send(printed)
	return p.err
}

func (p *printer) flushIfFull() error {
	if len(p.buffer) >= outputSize {
		return p.flush()
	}
	return nil
}

func contentOf(m *locate.Match) []byte {
	if m.Text != nil && m.Kind == locate.TextNode || m.Source == nil {
		return m.Text
	}
	return m.Source
}

// object prints a match as a line of JSON.
func (p *printer) object(_ *locate.Match, line []byte) error {
	p.found++
	_, err := p.Write(line)
	return err
}

// match prints a match or a piece of one.
func (p *printer) match(m *locate.Match) error {
	content := contentOf(m)
	if !m.Continued {
		if p.found++; p.showFile && !p.json {
			field(p, nameColor, p.file)
		}
		if m.Tuple != nil {
			p.tuple(m.Tuple)
			return p.flushIfFull()
		}
		p.beginMatch(m)
	}
	switch {
	case p.json:
		p.buffer = format.AppendEscaped(p.buffer, content)
	case p.colored && m.Source != nil && m.Kind != locate.TextNode:
		p.highlight(content)
	case len(content) > 0:
		p.buffer = paint(p, matchColor, content)
	}
	if !m.More {
		p.endMatch(m)
	} else if !m.Continued {
		p.unfinished = &locate.Match{Start: m.Start, More: true}
	}
	return p.flushIfFull()
}

func (p *printer) tuple(nodes []locate.Match) {
	separator := byte('\t')
	if p.json {
		p.buffer, separator = append(p.buffer, '['), ','
	}
	for i := range nodes {
		m := &nodes[i]
		if p.beginMatch(m); p.json {
			p.buffer = appendObjectEnd(format.AppendEscaped(p.buffer, contentOf(m)), m)
		} else {
			p.buffer = plain(p, format.AppendCell(nil, contentOf(m)))
		}
		p.buffer = append(p.buffer, separator)
	}
	if p.buffer = p.buffer[:len(p.buffer)-1]; p.json {
		p.buffer = append(p.buffer, ']')
	}
	p.buffer = append(p.buffer, p.ending)
}

// beginMatch prints what stands before the content.
func (p *printer) beginMatch(m *locate.Match) {
	if p.json {
		p.buffer = appendObjectStart(p.buffer, p.file, m)
		return
	}
	var digits [20]byte
	if p.lineNumber {
		field(p, numberColor, strconv.AppendInt(digits[:0], m.Line, 10))
	}
	if p.byteOffset {
		field(p, numberColor, strconv.AppendInt(digits[:0], m.Start, 10))
	}
	if p.path {
		field(p, numberColor, m.Path)
	}
	if p.labelled && p.wrap == "" {
		field(p, nameColor, m.Label)
	}
	p.highlighter = highlighter{}
}

func (p *printer) endMatch(m *locate.Match) {
	if p.json {
		p.buffer = appendObjectEnd(p.buffer, m)
	}
	p.buffer, p.unfinished = append(p.buffer, p.ending), nil
}

// paint returns p's buffer with text appended, in a colour if p uses them.
func paint[T string | []byte](p *printer, color string, text T) []byte {
	if !p.colored {
		return plain(p, text)
	}
	p.buffer = append(p.buffer, color...)
	return append(plain(p, text), noColor...)
}

// plain returns p's buffer with text from the input appended.
func plain[T string | []byte](p *printer, text T) []byte {
	if p.terminal {
		return appendHarmless(p.buffer, text)
	}
	return append(p.buffer, text...)
}

func field[T string | []byte](p *printer, color string, text T) {
	p.buffer = paint(p, color, text)
	p.buffer = paint(p, separatorColor, ":")
}
