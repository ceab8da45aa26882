package stream

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// A transcript is all that a scanner makes of an input, whatever the batches. Its events have [a x=1:text] for an
// element, [a] for an empty tag, {text} for a comment, {target?text} for an instruction and ! for a declaration.
type transcript struct {
	events, warnings, err string
	cause                 error
}

// An eventWriter writes the events of a transcript.
type eventWriter struct {
	strings.Builder
	depth int32
}

func (w *eventWriter) batch(b *Batch) {
	from := uint32(0)
	for i := range b.Tokens {
		t := &b.Tokens[i]
		w.text(b, from, t.Start)
		w.token(b, t)
		from = t.End
	}
	w.text(b, from, uint32(len(b.Data)))
}

func (w *eventWriter) text(b *Batch, from, to uint32) {
	if w.depth > 0 {
		w.Write(b.Text(from, to))
	}
}

func (w *eventWriter) token(b *Batch, t *Token) {
	w.depth = t.Depth
	switch t.Kind {
	case StartTag:
		w.tag(b, t)
		w.WriteString(":")
		w.depth++
	case EmptyTag:
		w.tag(b, t)
		w.WriteString("]")
	case EndTag:
		w.WriteString("]")
	case CData:
		w.Write(b.Body(t))
	case Comment, Instruction:
		w.section(b, t)
	case Declaration:
		w.WriteString("!")
	}
}

func (w *eventWriter) tag(b *Batch, t *Token) {
	w.WriteString("[" + string(b.Name(t)))
	if t.Name != Unlisted && b.names.String(t.Name) != string(b.Name(t)) {
		w.WriteString(" under a wrong number")
	}
	for a := b.Attributes(t); a.Next(); {
		fmt.Fprintf(&w.Builder, " %s=%s", a.Name(), a.Value())
	}
}

func (w *eventWriter) section(b *Batch, t *Token) {
	if t.Cut&CutStart == 0 {
		w.WriteString("{")
		if t.Kind == Instruction {
			w.WriteString(string(b.Name(t)) + "?")
		}
	}
	w.Write(b.Body(t))
	if t.Cut&CutEnd == 0 {
		w.WriteString("}")
	}
}

// eachBatch gives a scanner an input in reads of some size, and returns the error that ends it.
// It spoils the free part of the buffer, so that nothing can rely on that.
func eachBatch(s *Scanner, input string, size int, visit func(*Batch)) error {
	for {
		switch b, err := s.Next(); {
		case b != nil:
			visit(b)
		case err != nil:
			return err
		case input == "":
			s.Close(nil)
		default:
			space := s.Space()
			n := copy(space[:min(size, len(space))], input)
			copy(space[n:], `--></a>"'<a x="1">]]>;`)
			s.Filled(n)
			input = input[n:]
		}
	}
}

// record resets a scanner and returns the transcript of the batches that scan visits.
func record(s *Scanner, o Options, scan func(visit func(*Batch)) error) (result transcript) {
	o.Warn = func(w *SyntaxError) { result.warnings += w.Error() + "\n" }
	s.Reset(o)
	var events eventWriter
	err := scan(events.batch)
	result.events = events.String()
	if !errors.Is(err, io.EOF) {
		result.err, result.cause = err.Error(), errors.Unwrap(err)
	}
	return result
}

// transcribe returns the transcript of an input in reads of some size. It takes at most one value of options.
func transcribe(s *Scanner, input string, size int, options ...Options) transcript {
	var o Options
	if options != nil {
		o = options[0]
	}
	return record(s, o, func(visit func(*Batch)) error { return eachBatch(s, input, size, visit) })
}

// everyWay returns the transcript that all kernels and sizes of reads agree on.
func everyWay(t *testing.T, input string, options ...Options) transcript {
	t.Helper()
	first := transcribe(NewScanner(Kernel{}), input, len(input), options...)
	for _, kernel := range Kernels() {
		s := NewScanner(kernel)
		for size := 1; size <= len(input); size++ {
			got := transcribe(s, input, size, options...)
			require.Equal(t, first, got, "%q on %s in reads of %d", input, kernel.Name, size)
		}
	}
	return first
}
