package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"time"

	"github.com/pfgrep/pfgrep/locate"
	"github.com/pfgrep/pfgrep/stream"
)

const standardInput = "(standard input)"

// patience is how long output may wait for more.
const patience = 50 * time.Millisecond

// errAnswered ends the search once nothing more can come of it.
var errAnswered = errors.New("answered")

// A searcher takes the pattern through the inputs. Its methods report trouble
// with an input and go on; an error that they return ends the whole search.
type searcher struct {
	*config
	job
	out   *printer
	meter *meter

	ctx    context.Context
	jobFor func(*searcher) job
	crowd  *crowd // nil until it is needed
	task   *task  // nil unless this is a worker of that

	matched, troubled, toldOfFormulas bool
}

func newSearcher(c *config) (s *searcher, err error) {
	if err := c.prepareReading(); err != nil {
		return nil, err
	}
	var o *output
	if c.outputName != "" || c.split > 0 {
		if o, err = newOutput(c.outputName, c.split > 0); err != nil {
			return nil, err
		}
		for path, info := range c.inputs(c.otherFiles()...) {
			if o.replaces(path, info) {
				return nil, fmt.Errorf("%s is an input, and cannot also be the output", path)
			}
		}
		if c.split == 0 {
			if err := o.open(); err != nil {
				return nil, err
			}
		}
	}
	return &searcher{config: c, ctx: context.Background(), out: newPrinter(c, o), meter: newMeter(c)}, nil
}

// finish takes the error that ended the search, and returns the exit status.
func (s *searcher) finish(err error) (int, error) {
	if clearProgress(); errors.Is(err, errAnswered) {
		err = nil
	}
	if err == nil && s.conclude != nil {
		err = s.conclude()
	}
	err = cmp.Or(err, s.out.flush())
	if o := s.out.output; o != nil && err == nil && !s.troubled {
		err = o.commit()
	} else if o != nil && o.discard() {
		complain("pfgrep: %s is not written, as it would not be complete; standard output would keep what was found", o.target)
	}
	switch {
	case s.matched && (s.quiet || !s.troubled):
		return statusMatch, err
	case s.troubled || err != nil:
		return statusTrouble, err
	}
	return statusNoMatch, nil
}

func (s *searcher) searchAll() error {
	err := s.searchOperands()
	if s.crowd != nil {
		if err == nil {
			err = s.takeTurn()
		}
		s.crowd.close()
	}
	return err
}

// document searches a file or a member of an archive.
func (s *searcher) document(name string, content io.Reader, walked, isMember bool) error {
	if err := s.takeTurn(); err != nil {
		return err
	}
	showName := walked || len(s.paths) > 1
	if s.filename != nil {
		showName = *s.filename
	}
	if s.delete && isMember {
		return cmp.Or(s.trouble(name, errors.New("--delete does not copy archives; give it one member, as from unzip -p")), errAnswered)
	}
	s.out.beginFile(name, showName && s.wrap == "")
	found, err := s.run(name, content)
	if isMember && errors.Is(err, stream.ErrNotMarkup) {
		// Only its checksum tells whether it was markup once.
		if _, damage := io.Copy(io.Discard, content); damage != nil {
			err = damage
		}
	}
	s.matched = s.matched || found > 0
	s.meter.endDocument(found)
	switch {
	case s.out.err != nil:
		return s.out.err
	case walked && (errors.Is(err, stream.ErrNotMarkup) || found == 0 && onlyResemblesMarkup(name, err)):
		return nil
	case s.quiet && found > 0:
		return errAnswered
	}
	s.out.endFile(found, err == nil)
	if err != nil {
		return s.trouble(name, err)
	}
	return nil
}

// onlyResemblesMarkup is for a file such as PHP, which begins with < and fails outside any element.
func onlyResemblesMarkup(name string, err error) bool {
	fault, ok := errors.AsType[*locate.SyntaxError](err)
	return ok && fault.Path == "" && !errors.Is(err, errors.ErrUnsupported) && !markupName().MatchString(name)
}

func (s *searcher) run(name string, r io.Reader) (found int64, err error) {
	if s.maxCount == 0 && s.delete {
		return 0, errors.New("--delete does not go with -m 0")
	} else if s.maxCount == 0 {
		return 0, nil
	}
	o := s.reading
	o.Format = s.formatOf(name)
	o.Want, o.Limit, o.Outermost, o.Pieces, o.Trim = s.out.want, s.maxCount, s.outermost, true, s.trim
	o.Warn = func(w *locate.SyntaxError) {
		s.tell(func(*searcher) { warn(name, w) })
	}
	o.Progress = func(bytes, matches int64) {
		s.meter.current.decompressed, s.meter.current.matches = bytes, matches
		s.showProgress()
	}
	if s.quiet || s.withMatch || s.withoutMatch {
		o.Limit = 1
	}
	return s.examine(r, o)
}

// showProgress sends the output on its way now and then.
func (s *searcher) showProgress() {
	if len(s.out.buffer) > 0 && time.Since(s.out.flushed) > patience {
		_ = s.out.flush() // the printer keeps its error
	}
	if s.meter.draws && !s.out.midLine {
		s.meter.draw()
	}
}

func (c *config) printsMatches() bool {
	return !c.quiet && !c.withMatch && !c.withoutMatch && !c.count && !c.sentence
}

// trouble reports an error after all that was found before it.
func (s *searcher) trouble(name string, err error) error {
	flushErr := s.out.flush()
	if s.task != nil || s.crowd != nil && len(s.crowd.pending) > 0 {
		return s.inOrder(func(leader *searcher) error { return leader.trouble(name, err) })
	}
	s.troubled = true
	if errors.As(err, new(*locate.SyntaxError)) || errors.As(err, new(*locate.ReadError)) || errors.As(err, new(*locate.LimitError)) {
		complain("%s:%v", name, err)
		return flushErr
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok && filepath.Clean(pathErr.Path) == filepath.Clean(name) {
		err = pathErr.Err
	}
	complain("pfgrep: %s: %v", name, err)
	return flushErr
}
