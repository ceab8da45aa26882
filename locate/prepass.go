package locate

import (
	"cmp"
	"context"
	"errors"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/xpath"
	"github.com/pfgrep/pfgrep/locate/internal/fields"
	"github.com/pfgrep/pfgrep/locate/internal/pending"
	"github.com/pfgrep/pfgrep/locate/internal/prepass"
	"github.com/pfgrep/pfgrep/locate/internal/tee"
	"github.com/pfgrep/pfgrep/stream"
)

// compilePrepass compiles the search for the nodes at which the conditions that are not regular matter.
// It has an output for each condition, and that as its field unless counting the nodes is enough.
func compilePrepass(tests []*xpath.Test, forHTML bool, t tuning) (*Pattern, error) {
	l := &lowered{meaning: meaning{syntax: Syntax{html: forHTML}}, system: constraint.NewSystem()}
	for i, test := range tests {
		if err := l.plan.LowerContext(l.system, test, i); err != nil {
			return nil, err
		}
		var set fields.Set
		if !test.Counts {
			set = fields.NewSet(test.Program())
		}
		l.outputs = append(l.outputs, output{pattern: i})
		l.fields = append(l.fields, set)
	}
	return l.build(t)
}

// A delayedRun is the [search] for a pattern with a prepass. The input goes to the prepass, and reaches
// the main run only as far as the prepass has settled it:
//
//	input ──> tee ──> prepass ──> answers
//	           └────> main run <─────┘
type delayedRun struct {
	main    *run
	prepass search
	answers *prepass.Answers
	tee     *tee.Tee
}

func (p *Pattern) beginDelayed(ctx context.Context, j job) *delayedRun {
	d := &delayedRun{}
	ahead := job{j.forReading(), d.newPrepassSink}
	ahead.Warn, j.Warn = prepass.SplitWarnings(j.Warn)
	d.main = p.prepareRun(ctx, j)
	d.answers = prepass.NewAnswers(p.plan.Tests, &d.main.budget.Disk)
	d.prepass = p.prepass.begin(ctx, ahead)
	d.tee = tee.New(d.prepass.intake(), d.main.newSpool())
	return d
}

func (d *delayedRun) newPrepassSink(r *run) sink {
	r.reporter.Given = d.main.reporter.Given // The two runs read one input, which gets each warning once.
	r.budget.ShareMemory(&d.main.budget)
	needs := make([]pending.Need, len(r.pattern.fields))
	for output, set := range r.pattern.fields {
		if set.Programs != nil {
			needs[output] = pending.Fields
		}
	}
	return r.beginQueue(pending.Options{Consumer: d.answers.Take, NeedByOutput: needs})
}

func (d *delayedRun) intake() stream.Intake { return d.tee }

// takeEvent declines, because the tee needs the bytes.
func (d *delayedRun) takeEvent([]byte) bool { return false }

func (d *delayedRun) newFeeder() *stream.Feeder {
	feeder := d.prepass.newFeeder()
	feeder.Gently = d.main.pattern.table == nil
	return feeder
}

func (d *delayedRun) found() int64 { return d.main.found() }

func (d *delayedRun) settled() int64 { return d.main.settled() }

func (d *delayedRun) drain() (more bool, err error) {
	defer constraint.Catch(&err)
	prepassGoesOn, trouble := d.prepass.drain()
	trouble = cmp.Or(d.tee.Err(), trouble)
	end := d.prepass.settled()
	if !prepassGoesOn && trouble == nil {
		end = d.tee.End()
	}
	if d.tee.Err() == nil {
		more, err = d.catchUp(end)
		if !more {
			return false, err
		}
	}

	switch {
	case trouble != nil:
		return false, d.main.outcome(cmp.Or(d.main.sink.Salvage(), trouble))
	case prepassGoesOn:
		return true, nil
	}
	d.main.scanner.Close(nil)
	return d.main.drain()
}

// catchUp gives the main run the input up to an offset, and reports whether that run goes on.
func (d *delayedRun) catchUp(end int64) (more bool, err error) {
	for d.tee.Taken() < end {
		if d.tee.Taken() == 0 { // Only now are there answers for the document node.
			d.main.start(d.answers)
		}
		piece, err := d.tee.Take(d.main.scanner.Space(), end)
		if err != nil {
			return false, err
		}
		d.main.scanner.Filled(len(piece))
		if more, err := d.main.drain(); !more {
			return false, err
		}
	}
	err = d.answers.DropBefore(d.main.batchOffset)
	return err == nil, err
}

func (d *delayedRun) end() error {
	errFiles := errors.Join(d.tee.Remove(), d.answers.Close()) // These come first, as the main run has their disk.
	return errors.Join(d.main.end(), errFiles, d.prepass.end())
}
