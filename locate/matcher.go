package locate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/pfgrep/pfgrep/locate/internal/xmlout"
	"github.com/pfgrep/pfgrep/stream"
)

// A Matcher searches a document that a program gives it event by event, as from
// a SAX parser, or writes to it. Its handler is called inside the method whose event settles and
// completes a match.
//
// Events have no bytes of their own, so a match's Source is their serialisation
// as XML, and offsets, lines and columns count in that. After an error every
// method returns that error; once [Options.Limit] is reached, events are ignored.
// A matcher belongs to one goroutine, and must be closed.
type Matcher struct {
	run    *run // nil once the search is over
	markup []byte
	err    error
}

// NewMatcher returns a matcher that calls h for each match.
func (p *Pattern) NewMatcher(ctx context.Context, o Options, h Handler) *Matcher {
	return p.newMatcher(ctx, job{Options: o, handler: h})
}

func (p *Pattern) newMatcher(ctx context.Context, j job) *Matcher {
	if p.IsValue() {
		return &Matcher{err: errIsValue}
	} else if j.Format == BrowserTree {
		return &Matcher{err: errors.New("a matcher cannot build the browser's tree")}
	}
	p, err := p.forFormat(j.Format)
	if err != nil {
		return &Matcher{err: err}
	}
	return &Matcher{run: p.begin(ctx, j)}
}

var errClosed = errors.New("the matcher is closed")

// Start begins an element. Namespace declarations are given as attributes.
func (m *Matcher) Start(name string, attrs ...Attr) error {
	m.markup = append(m.markup[:0], '<')
	m.appendName(name)
	for _, a := range attrs {
		m.check(a.Name)
		m.markup = xmlout.AppendAttribute(m.markup, a.Name, a.Value)
	}
	return m.push(">")
}

// End ends the innermost open element, which must have the given name.
func (m *Matcher) End(name string) error {
	m.markup = append(m.markup[:0], "</"...)
	m.appendName(name)
	return m.push(">")
}

// Text adds character data. Calls in a row make one text node.
func (m *Matcher) Text(text string) error {
	m.markup = xmlout.AppendText(m.markup[:0], text)
	return m.push("")
}

// Comment adds a comment.
func (m *Matcher) Comment(text string) error {
	m.markup = append(m.markup[:0], "<!--"...)
	return m.pushSection(text, "-->")
}

// Instruction adds a processing instruction. It ignores the XML declaration,
// which some parsers report as one.
func (m *Matcher) Instruction(target, text string) error {
	if target == "xml" {
		return m.err
	}
	m.markup = append(m.markup[:0], "<?"...)
	m.appendName(target)
	m.markup = append(m.markup, ' ')
	return m.pushSection(text, "?>")
}

// Close ends the document, gives the remaining matches and frees what the
// matcher holds. It fails if an element is still open.
func (m *Matcher) Close() error {
	if m.run != nil {
		m.run.intake().Close(nil)
		m.drain()
	}
	err := m.err
	if m.err = cmp.Or(err, errClosed); errors.Is(err, errClosed) {
		return nil
	}
	return err
}

func (m *Matcher) appendName(name string) {
	m.check(name)
	m.markup = append(m.markup, name...)
}

func (m *Matcher) check(name string) {
	if !stream.IsName([]byte(name)) {
		m.stop(fmt.Errorf("%q is not an XML name", name))
	}
}

func (m *Matcher) pushSection(text, closer string) error {
	if strings.Contains(text, closer) {
		m.stop(fmt.Errorf("a comment or processing instruction cannot contain its own end, %s", closer))
	}
	m.markup = append(m.markup, text...)
	return m.push(closer)
}

// push sends the markup and a last bit through the scanner, so that events and
// bytes take one path.
func (m *Matcher) push(last string) error {
	m.markup = append(m.markup, last...)
	_, err := m.Write(m.markup)
	return err
}

// Write takes uncompressed markup, cut anywhere, instead of events. [Options.Encoding] and
// [Options.Format] apply to it, and so must not be set for events.
func (m *Matcher) Write(p []byte) (taken int, err error) {
	for taken < len(p) && m.run != nil {
		n := copy(m.run.intake().Space(), p[taken:])
		m.run.intake().Filled(n)
		taken += n
		m.drain()
	}
	if m.err != nil {
		return taken, m.err
	}
	return len(p), nil
}

func (m *Matcher) drain() {
	if err := m.run.ctx.Err(); err != nil {
		m.stop(err)
	} else if more, err := m.run.drain(); !more {
		m.stop(err)
	}
}

func (m *Matcher) stop(err error) {
	if m.run != nil {
		m.err, m.run = cmp.Or(err, m.run.end()), nil
	}
}
