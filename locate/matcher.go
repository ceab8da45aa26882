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
	ctx    context.Context
	search search // nil once it is over
	markup []byte // of the latest event
	err    error
}

// NewMatcher returns a matcher that calls h for each match.
func (p *Pattern) NewMatcher(ctx context.Context, o Options, h Handler) *Matcher {
	return p.newMatcher(ctx, job{o, handling{handler: h}.newSink})
}

func (p *Pattern) newMatcher(ctx context.Context, j job) *Matcher {
	if p.IsValue() {
		return &Matcher{err: errIsValue}
	}
	if j.Format == BrowserTree {
		return &Matcher{err: errors.New("a matcher cannot build the browser's tree")}
	}
	p, err := p.forFormat(j.Format)
	if err != nil {
		return &Matcher{err: err}
	}
	return &Matcher{ctx: ctx, search: p.begin(ctx, j)}
}

var errClosed = errors.New("the matcher is closed")

// Start begins an element. Namespace declarations are given as attributes.
func (m *Matcher) Start(name string, attrs ...Attr) error {
	m.checkName(name)
	tag := xmlout.OpenTag(m.markup[:0], name)
	for _, a := range attrs {
		m.checkName(a.Name)
		tag = xmlout.AppendAttribute(tag, a.Name, a.Value)
	}
	return m.takeEvent(xmlout.CloseTag(tag, false))
}

// End ends the innermost open element, which must have the given name.
func (m *Matcher) End(name string) error {
	m.checkName(name)
	return m.takeEvent(xmlout.AppendEndTag(m.markup[:0], name))
}

// Text adds character data. Calls in a row make one text node.
func (m *Matcher) Text(text string) error {
	return m.takeEvent(xmlout.AppendText(m.markup[:0], text))
}

// Comment adds a comment.
func (m *Matcher) Comment(text string) error {
	m.checkSection(text, "-->")
	comment := xmlout.OpenComment(m.markup[:0])
	comment = append(comment, text...)
	return m.takeEvent(xmlout.CloseComment(comment))
}

// Instruction adds a processing instruction. It ignores the XML declaration,
// which some parsers report as one.
func (m *Matcher) Instruction(target, text string) error {
	if target == "xml" {
		return m.err
	}
	m.checkName(target)
	m.checkSection(text, "?>")
	instruction := xmlout.OpenInstruction(m.markup[:0], target)
	instruction = append(instruction, text...)
	return m.takeEvent(xmlout.CloseInstruction(instruction))
}

// Close ends the document, gives the remaining matches and frees what the
// matcher holds. It fails if an element is still open.
func (m *Matcher) Close() error {
	m.endInput(nil)
	if m.err == nil || errors.Is(m.err, errClosed) {
		m.err = errClosed
		return nil
	}
	return m.err
}

// endInput ends the document, with the error that cut it short or nil.
func (m *Matcher) endInput(cause error) {
	if m.search != nil {
		m.search.intake().Close(cause)
		m.drain()
	}
}

func (m *Matcher) checkName(name string) {
	if !stream.IsName([]byte(name)) {
		m.stop(fmt.Errorf("%q is not an XML name", name))
	}
}

func (m *Matcher) checkSection(text, closer string) {
	if strings.Contains(text, closer) {
		m.stop(fmt.Errorf("a comment or processing instruction cannot contain its own end, %s", closer))
	}
}

// takeEvent gives the search one event with its serialisation, which a match's source and offsets refer to.
// The scanner makes a token of it as it is, and only where it cannot do that is the markup scanned.
func (m *Matcher) takeEvent(markup []byte) error {
	m.markup = markup
	if m.search != nil && m.search.takeEvent(markup) {
		m.drain()
		return m.err
	}
	_, err := m.Write(markup)
	return err
}

// Write takes uncompressed markup, cut anywhere, instead of events. [Options.Encoding] and
// [Options.Format] apply to it, and so must not be set for events.
func (m *Matcher) Write(p []byte) (taken int, err error) {
	for taken < len(p) && m.search != nil {
		intake := m.search.intake()
		n := copy(intake.Space(), p[taken:])
		intake.Filled(n)
		taken += n
		m.drain()
	}
	if m.err != nil {
		return taken, m.err
	}
	return len(p), nil
}

func (m *Matcher) drain() {
	if err := m.ctx.Err(); err != nil {
		m.stop(err)
	} else if more, err := m.search.drain(); !more {
		m.stop(err)
	}
}

// stop ends the search, if it is not over yet.
func (m *Matcher) stop(cause error) {
	if m.search != nil {
		m.err = cmp.Or(cause, m.search.end())
		m.search = nil
	}
}
