package locate

import (
	"cmp"
	"errors"
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/xpath"
	"github.com/pfgrep/pfgrep/locate/internal/spool"
	"github.com/pfgrep/pfgrep/stream"
)

// A tee keeps the input of a run for something that comes after it.
type tee struct {
	stream.Intake
	space []byte
	lag   spool.Spool
	taken int64 // of the lag
	err   error
}

func (t *tee) Space() []byte {
	t.space = t.Intake.Space()
	return t.space
}

func (t *tee) Filled(n int) {
	t.err = cmp.Or(t.err, t.lag.Append(t.space[:n]))
	t.Intake.Filled(n)
}

func (t *tee) Adopt(b *stream.Block) bool {
	adopted := t.Intake.Adopt(b)
	if adopted {
		t.err = cmp.Or(t.err, t.lag.Append(b.Bytes()))
	}
	return adopted
}

// take reads on into p, but not past an offset.
func (t *tee) take(p []byte, end int64) (_ []byte, err error) {
	p, err = t.lag.Read(p[:0], t.taken, int(min(int64(len(p)), end-t.taken)))
	t.skipTo(t.taken + int64(len(p)))
	return p, err
}

func (t *tee) skipTo(offset int64) {
	t.taken = max(t.taken, offset)
	t.lag.Discard(t.taken)
}

// A lookahead answers the tests that are not regular. A scout, which is a run of its
// own, finds the nodes at which they matter, and has them as its fields. The main run
// gets the input only up to the first such node that the scout has not dealt with.
type lookahead struct {
	tee
	scout  *run
	marks  [][]mark // by test
	counts []int64
}

// A mark is a node at which a test holds.
type mark struct {
	start int64
	kind  Kind
	name  string
}

func (r *run) lookAhead() *lookahead {
	tests := r.pattern.evaluated
	l := &lookahead{marks: make([][]mark, len(tests)), counts: make([]int64, len(tests))}
	o := r.forReading()
	o.Warn, r.Warn = withoutRepeats(r.Warn)
	l.scout = r.pattern.scout.begin(r.ctx, job{Options: o, handler: func(m *Match) error {
		l.counts[m.Pattern]++
		if test := tests[m.Pattern]; test != nil && test.Has(l.counts[m.Pattern]) || test == nil && string(m.Fields[0].Texts[0]) == "true" {
			l.marks[m.Pattern] = append(l.marks[m.Pattern], mark{l.scout.queue.last.start, m.Kind, m.Name})
		}
		return nil
	}})
	l.Intake, l.lag = l.scout.intake(), r.newSpool()
	return l
}

// withoutRepeats is for two runs over one input, of which the second is behind.
func withoutRepeats(warn func(*SyntaxError)) (first, second func(*SyntaxError)) {
	const most = 1 << 10
	if warn == nil {
		return nil, nil
	}
	var given []string
	return func(w *SyntaxError) {
			if warn(w); len(given) < most {
				given = append(given, w.Message)
			}
		}, func(w *SyntaxError) {
			if len(given) < most && !slices.Contains(given, w.Message) {
				warn(w)
			}
		}
}

// holds answers a test for a node of the main run.
func (r *run) holds(test int, n *node) bool {
	start, marks := r.offset()+int64(n.start), r.ahead.marks[test]
	for len(marks) > 0 && marks[0].start < start {
		marks = marks[1:]
	}
	r.ahead.marks[test] = marks
	for ; len(marks) > 0 && marks[0].start == start; marks = marks[1:] {
		if marks[0].kind == n.kind && marks[0].name == string(r.nameOf(n)) {
			return true
		}
	}
	return false
}

// follow is drain for a run with a lookahead.
func (r *run) follow() (more bool, err error) {
	l := r.ahead
	scouting, trouble := l.scout.drain()
	end := l.scout.settled
	if trouble = cmp.Or(l.err, trouble); !scouting && trouble == nil {
		end = l.lag.End()
	}
	for more = true; more && l.err == nil && l.taken < end; {
		if l.taken == 0 {
			r.start()
		}
		piece, err := l.take(r.scanner.Space(), end)
		if r.scanner.Filled(len(piece)); err != nil {
			return false, err
		}
		if more, err = r.drainScanner(); err != nil {
			return false, err
		}
	}
	for i, marks := range l.marks {
		for len(marks) > 0 && marks[0].start < r.offset() {
			marks = marks[1:]
		}
		l.marks[i] = marks
	}
	switch {
	case !more:
		return false, nil
	case trouble != nil:
		if err = r.queue.salvage(); errors.Is(err, errEnough) {
			return false, nil
		}
		return false, cmp.Or(err, trouble)
	case scouting:
		return true, nil
	}
	r.scanner.Close(nil)
	return r.drainScanner()
}

// buildScout compiles the search for the nodes at which some tests matter.
func (p *Pattern) buildScout(tests []*xpath.Test) (err error) {
	l := &lowered{meaning: meaning{syntax: Syntax{html: p.syntax.html}}, system: constraint.NewSystem()}
	for i, test := range tests {
		if err := l.plan.LowerContext(l.system, test, i); err != nil {
			return err
		}
		l.outputs, p.evaluated = append(l.outputs, output{pattern: i}), append(p.evaluated, nil)
		if l.fields = append(l.fields, fields{}); test.Counts {
			p.evaluated[i] = test.Program()
		} else {
			l.fields[i] = newFields(test.Program())
		}
	}
	p.scout, err = l.build(p.tuning)
	return err
}
