package locate

import (
	"context"
	"errors"
	"io"
	"sync"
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
	compiled *Pattern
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
	m.patterns, m.wants, m.handlers = append(m.patterns, pattern), append(m.wants, want), append(m.handlers, h)
	m.compiled = nil
	return nil
}

// check keeps its work for the first search, unless an error or a search has come between.
func (m *Mux) check(pattern string) (err error) {
	syntax := m.Syntax
	if syntax.Union = false; len(m.patterns) == 0 {
		if m.lowered, err = syntax.beginLowering(false); err != nil {
			return err
		}
	}
	if m.lowered == nil || syntax.Fields != nil || m.lowered.add(pattern) != nil || m.lowered.plan.Whole != nil {
		m.lowered = nil
		_, err = syntax.lower(false, pattern)
	}
	return err
}

// Run searches r as [Pattern.Run] does. The first search compiles the patterns.
func (m *Mux) Run(ctx context.Context, r io.Reader, o Options) error {
	p, j, err := m.prepare(o)
	if err == nil {
		_, err = p.search(ctx, r, j)
	}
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

func (m *Mux) prepare(o Options) (_ *Pattern, _ job, err error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if l := m.lowered; l != nil {
		m.lowered = nil
		m.compiled, err = l.build(defaultTuning)
	} else if m.compiled == nil {
		syntax := m.Syntax
		syntax.Union = false
		m.compiled, err = syntax.Compile(m.patterns...)
	}
	handlers := m.handlers
	return m.compiled, job{Options: o, handler: func(match *Match) error { return handlers[match.Pattern](match) }, wants: m.wants}, err
}
