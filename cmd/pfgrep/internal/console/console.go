// Package console writes what the command says beside its output: messages, the progress line and the
// figures of --stats. It also knows how terminals and closed pipes differ between systems.
//
// A message never runs into the progress line, and never holds a control character that a terminal would
// act on, since it may quote names from the input. Nothing here is on the path of a match.
package console

import (
	"fmt"
	"io"
	"os"

	"golang.org/x/term"

	"github.com/pfgrep/pfgrep/locate"
)

const eraseToLineEnd = "\x1b[K"

// A Console is standard error. Only one goroutine at a time may use it.
type Console struct {
	w             io.Writer
	progressShown bool // the last line on the terminal is the progress line
	midLine       bool // the output has left an unfinished line on the terminal
}

// New returns a console that writes to w.
func New(w io.Writer) *Console { return &Console{w: w} }

// Printf writes a message, and ends its line.
func (c *Console) Printf(format string, args ...any) {
	c.ClearProgress()
	c.write(AppendHarmless(nil, withoutGoOptions(fmt.Sprintf(format+"\n", args...))))
}

// Warn writes a warning about a place in a file.
func (c *Console) Warn(file string, warning *locate.SyntaxError) {
	c.Printf("%s:%v: warning: %s", file, warning.Place, warning.Message)
}

// WarnOfPatterns writes the warnings from compiling some patterns, of which any may be nil.
func (c *Console) WarnOfPatterns(patterns ...*locate.Pattern) {
	for _, pattern := range patterns {
		if pattern == nil {
			continue
		}
		for _, warning := range pattern.Warnings() {
			c.Printf("pfgrep: warning: %v", warning)
		}
	}
}

func (c *Console) write(text []byte) {
	_, _ = c.w.Write(text) // There is nowhere to report a failure.
}

// CanShowProgress reports whether the console is a terminal on which a line can be redrawn.
func (c *Console) CanShowProgress() bool {
	f, ok := c.w.(*os.File)
	return ok && EnableEscapes(f)
}

// showProgress replaces the progress line. It cuts the line short, as one that wraps could not be erased.
func (c *Console) showProgress(line string) {
	if f, ok := c.w.(*os.File); ok {
		if width, _, err := term.GetSize(int(f.Fd())); err == nil && width > 1 {
			line = line[:min(len(line), width-1)]
		}
	}
	c.progressShown = true
	c.write([]byte("\r" + line + eraseToLineEnd))
}

// ClearProgress erases the progress line, if one is shown.
func (c *Console) ClearProgress() {
	if c.progressShown {
		c.progressShown = false
		c.write([]byte("\r" + eraseToLineEnd))
	}
}

// Share returns a writer for output that goes to the console's own terminal. It keeps the progress line
// out of the way of that output.
func (c *Console) Share(terminal io.Writer) io.Writer { return sharedTerminal{c, terminal} }

type sharedTerminal struct {
	console  *Console
	terminal io.Writer
}

func (s sharedTerminal) Write(data []byte) (int, error) {
	if len(data) > 0 {
		s.console.ClearProgress()
		s.console.midLine = data[len(data)-1] != '\n'
	}
	return s.terminal.Write(data)
}
