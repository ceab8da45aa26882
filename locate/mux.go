package locate

import (
	"context"
	"errors"
	"io"
	"sync"

	"github.com/pfgrep/pfgrep/locate/internal/pending"
)

// A Mux runs several patterns in one pass, each with its own handler. The zero
// value takes XPath. It is safe for concurrent use, if its handlers are.
type Mux struct {
	// Syntax applies to all patterns, and must not change after the first. Its
	// Union is ignored.
	Syntax Syntax

	mu       sync.Mutex
	patterns []string
	wants    []Want
	handlers []Handler
	lowered  *lowered // all patterns so far, or nil
	compiled *Pattern // all patterns so far, or nil
}

// Handle registers h for the matches of a pattern, which come with the parts in
// want. A node that several patterns match goes to their handlers in the order
// of registration.
func (m *Mux) Handle(pattern string, want Want, h Handler) error {
	if h == nil {
		return errors.New("the handler is nil")
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	if err := m.check(pattern); err != nil {
		return err
	}
	m.patterns = append(m.patterns, pattern)
	m.wants = append(m.wants, want)
	m.handlers = append(m.handlers, h)
	m.compiled = nil
	return nil
}

// syntax returns the syntax in which the patterns keep their own numbers.
func (m *Mux) syntax() Syntax {
	syntax := m.Syntax
	syntax.Union = false
	return syntax
}

// check lowers a new pattern in order to refuse it at once if it is wrong. It adds the pattern to the
// earlier ones where it can, so that the first search need not do the same work again.
func (m *Mux) check(pattern string) (err error) {
	if len(m.patterns) == 0 {
		m.lowered, err = m.syntax().beginLowering(false)
		if err != nil {
			return err
		}
	}
	if m.lowered != nil && m.Syntax.Fields == nil {
		errTogether := m.lowered.add(pattern)
		if errTogether == nil && m.lowered.plan.Whole == nil {
			return nil
		}
	}
	m.lowered = nil
	_, err = withFallback(m.syntax(), func(s Syntax) (*lowered, error) { return s.lower(false, pattern) })
	return err
}

// Run searches r as [Pattern.Run] does. The first search compiles the patterns.
func (m *Mux) Run(ctx context.Context, r io.Reader, o Options) error {
	p, j, err := m.prepare(o)
	if err != nil {
		return err
	}
	_, err = p.searchMatches(ctx, r, j)
	return err
}

// NewMatcher returns a matcher that calls the handlers.
func (m *Mux) NewMatcher(ctx context.Context, o Options) (*Matcher, error) {
	p, j, err := m.prepare(o)
	if err != nil {
		return nil, err
	}
	return p.newMatcher(ctx, j), nil
}

// prepare compiles the patterns if that is still to do, and returns the job that calls their handlers.
func (m *Mux) prepare(o Options) (_ *Pattern, _ job, err error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.lowered != nil {
		m.compiled, err = m.lowered.build(defaultTuning)
		m.lowered = nil
	}
	if m.compiled == nil { // That includes a failure just above, for which Compile may have a way out.
		m.compiled, err = m.syntax().Compile(m.patterns...)
	}
	if err != nil {
		return nil, job{}, err
	}

	handlers := m.handlers
	h := handling{handler: func(match *Match) error { return handlers[match.Pattern](match) }}
	if !m.compiled.IsValue() { // A value has outputs that are no patterns, and the search refuses it.
		h.needByOutput = make([]pending.Need, len(m.compiled.outputs))
		for i, output := range m.compiled.outputs {
			h.needByOutput[i] = m.wants[output.pattern].need()
		}
	}
	return m.compiled, job{o, h.newSink}, nil
}
