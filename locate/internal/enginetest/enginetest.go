// Package enginetest helps to test the engine and its sinks without package locate. It compiles patterns,
// drives a search in reads of a given size, and makes documents whose nodes are known without a scanner.
package enginetest

import (
	"errors"
	"io"
	"testing"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/xpath"
	"github.com/pfgrep/pfgrep/locate/internal/engine"
	"github.com/pfgrep/pfgrep/pfa"
	"github.com/pfgrep/pfgrep/stream"
)

// Whole is a size of reads with which a short document is one batch.
const Whole = 1 << 20

// ReadSizes cut a document at every place, at odd places, between some of its records, and nowhere.
var ReadSizes = []int{1, 7, 100, Whole}

// solverBudget is ample for the patterns of tests.
const solverBudget = 4 << 20

// XPath compiles patterns, each to the output with its index.
func XPath(t testing.TB, sources ...string) engine.Program {
	t.Helper()
	return Compile(t, new(xpath.Plan).Lower, sources...)
}

// Compile is [XPath] for any language.
func Compile(t testing.TB, lower constraint.Lowering, sources ...string) engine.Program {
	t.Helper()
	system := constraint.NewSystem()
	for i, source := range sources {
		query := &constraint.Query{Source: source, Output: func(string) int { return i }}
		if err := lower(system, query); err != nil {
			t.Fatal(err)
		}
	}
	automaton, err := system.Automaton()
	if err != nil {
		t.Fatal(err)
	}
	table := pfa.Solve(automaton, solverBudget)
	if table == nil {
		t.Fatalf("the solver gives up on %q", sources)
	}
	return engine.Program{Automaton: automaton, Table: table, Tuples: automaton.Columns() != 0}
}

// NewScanner returns a scanner that is ready for an input.
func NewScanner(o stream.Options) *stream.Scanner {
	scanner := stream.NewScanner(stream.Kernel{})
	scanner.Reset(o)
	return scanner
}

// Feed gives a text to an intake for a scanner, in reads of at most a size, and calls take for each batch.
// It returns the first error of the scanner or of take, and nil at the proper end.
func Feed(scanner *stream.Scanner, to stream.Intake, text string, size int, take func(*stream.Batch) error) error {
	for {
		batch, err := scanner.Next()
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		case batch != nil:
			if err := take(batch); err != nil {
				return err
			}
		case text == "":
			to.Close(nil)
		default:
			n := copy(to.Space(), text[:min(size, len(text))])
			to.Filled(n)
			text = text[n:]
		}
	}
}

// Scan calls visit for each batch of a text, and fails the test if the scanner refuses that.
func Scan(t testing.TB, scanner *stream.Scanner, text string, size int, visit func(*stream.Batch)) {
	t.Helper()
	err := Feed(scanner, scanner, text, size, func(b *stream.Batch) error {
		visit(b)
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}

// A Sink is an [engine.Sink] that does its work between batches.
type Sink interface {
	engine.Sink
	BeginBatch(*stream.Batch)
	EndBatch() error
	EndInput() error
}

// A Search is a scanner with an engine for its tokens.
type Search struct {
	Scanner *stream.Scanner
	Engine  *engine.Engine
	// Intake is where the input goes. At first it is the scanner.
	Intake stream.Intake
}

// NewSearch returns a search that is ready for one input. For another, the scanner must be reset.
func NewSearch(program engine.Program, o stream.Options) *Search {
	scanner := NewScanner(o)
	return &Search{Scanner: scanner, Engine: engine.New(program, scanner), Intake: scanner}
}

// Run searches a text in reads of at most a size. If the sink is nil, the engine only counts.
func (s *Search) Run(sink Sink, text string, size int) error {
	return s.RunTask(engine.Task{Sink: sink}, text, size)
}

// RunTask is [Search.Run] for a task whose sink is nil or a [Sink].
func (s *Search) RunTask(task engine.Task, text string, size int) error {
	sink, hasSink := task.Sink.(Sink)
	s.Engine.Reset()
	s.Engine.Begin(task)
	err := Feed(s.Scanner, s.Intake, text, size, func(b *stream.Batch) error {
		if !hasSink {
			return Walk(s.Engine, b)
		}
		sink.BeginBatch(b)
		if err := Walk(s.Engine, b); err != nil {
			return err
		}
		return sink.EndBatch()
	})
	if err != nil {
		return err
	}
	if wasDocument := s.Engine.EndInput(); wasDocument && hasSink {
		return sink.EndInput()
	}
	return nil
}

// Walk takes an engine through all of a batch.
func Walk(e *engine.Engine, b *stream.Batch) error {
	e.BeginBatch(b)
	if err := e.Walk(0, len(b.Tokens)); err != nil {
		return err
	}
	e.EndBatch()
	return nil
}
