// Package printer buffers the command's output, and knows what all kinds of output have in common: colours,
// the name of the file before a line, and how a line ends.
//
// Text from the input reaches a terminal only with its control characters spelled out. A printer has one
// buffer, which it writes out when that is full, so a warm printer allocates nothing.
package printer

import (
	"cmp"
	"io"
	"time"

	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/console"
	"github.com/pfgrep/pfgrep/stream"
)

// flushSize is how full the buffer gets before it is written. It is twice what a pipe holds on Linux, so that
// the cost of a system call is spread over many matches.
const flushSize = 128 << 10

// A Style says how text is printed.
type Style struct {
	Colored  bool
	Terminal bool // control characters from the input are spelled out
	Null     bool // matches and listed names end with NUL instead of a newline
}

// A Printer collects output for a writer. After a failure it keeps the error, and writes nothing more.
type Printer struct {
	// Buffer has the output that is not written yet. A caller may append bytes that are safe for a terminal,
	// and calls FlushIfFull after each match. Text from the input goes through Write, [Text] or [Paint].
	Buffer []byte

	style   Style
	w       io.Writer
	flushed time.Time
	err     error

	fileName  string
	showsName bool
}

// New returns a printer that writes to w.
func New(w io.Writer, style Style) *Printer {
	// The room beyond flushSize is for the match that fills the buffer.
	return &Printer{Buffer: make([]byte, 0, 2*flushSize), style: style, w: w, flushed: time.Now()}
}

// Style returns the style that p was made with.
func (p *Printer) Style() Style { return p.style }

// Err returns the failure that has stopped p, or nil.
func (p *Printer) Err() error { return p.err }

// Fail stops p as a failed write would, which ends the whole search and not only the current document.
func (p *Printer) Fail(err error) { p.err = err }

// Flush writes the buffer out.
func (p *Printer) Flush() error {
	p.send(p.Buffer)
	p.Buffer = p.Buffer[:0]
	return p.err
}

func (p *Printer) send(data []byte) {
	if len(data) == 0 || p.err != nil {
		return
	}
	_, p.err = p.w.Write(data)
	p.flushed = time.Now()
}

// FlushIfFull writes the buffer out if enough has been collected.
func (p *Printer) FlushIfFull() error {
	if len(p.Buffer) >= flushSize {
		return p.Flush()
	}
	return nil
}

// FlushIfOlder writes the buffer out if the last write is longer ago than age. A failure is kept for Err.
func (p *Printer) FlushIfOlder(age time.Duration) {
	if len(p.Buffer) > 0 && time.Since(p.flushed) > age {
		_ = p.Flush()
	}
}

// Write prints text from the input, without colour. A long text goes through the buffer in pieces.
func (p *Printer) Write(text []byte) (int, error) {
	rest := text
	for len(rest) > flushSize && p.err == nil {
		size := stream.WholeRunes(rest[:flushSize])
		Text(p, rest[:size])
		_ = p.Flush() // The error is kept.
		rest = rest[size:]
	}
	if p.err == nil {
		Text(p, rest)
	}
	return len(text), cmp.Or(p.FlushIfFull(), p.err)
}

// Forward prints what another printer of the same style has written. It does not copy a full buffer.
func (p *Printer) Forward(printed []byte) error {
	if len(printed) < flushSize {
		p.Buffer = append(p.Buffer, printed...)
		return p.FlushIfFull()
	}
	_ = p.Flush() // The error is kept.
	p.send(printed)
	return p.err
}

// BeginFile sets the name of the document that the next matches come from, and whether lines begin with it.
func (p *Printer) BeginFile(name string, show bool) { p.fileName, p.showsName = name, show }

// FileName returns the name of the current document.
func (p *Printer) FileName() string { return p.fileName }

// PrefixFileName prints the name of the current document and a colon, if names are shown.
func (p *Printer) PrefixFileName() {
	if p.showsName {
		Prefix(p, NameColor, p.fileName)
	}
}

// EndLine ends a match or a listed name.
func (p *Printer) EndLine() {
	ending := byte('\n')
	if p.style.Null {
		ending = 0
	}
	p.Buffer = append(p.Buffer, ending)
}

// Text prints text from the input, without colour.
func Text[T string | []byte](p *Printer, text T) {
	if p.style.Terminal {
		p.Buffer = console.AppendHarmless(p.Buffer, text)
		return
	}
	for len(text) > 2*flushSize { // A long tag must not grow the buffer.
		p.Buffer = append(p.Buffer, text[:flushSize]...)
		text = text[flushSize:]
		_ = p.Flush() // The error is kept.
	}
	p.Buffer = append(p.Buffer, text...)
}

// Paint prints text from the input, in a colour if p uses colours.
func Paint[T string | []byte](p *Printer, color Color, text T) {
	if !p.style.Colored || color == uncolored {
		Text(p, text)
		return
	}
	p.Buffer = append(p.Buffer, color...)
	Text(p, text)
	p.Buffer = append(p.Buffer, resetColor...)
}

// Prefix prints something that stands before a match, such as its line number, and a colon.
func Prefix[T string | []byte](p *Printer, color Color, text T) {
	Paint(p, color, text)
	Paint(p, separatorColor, ":")
}
