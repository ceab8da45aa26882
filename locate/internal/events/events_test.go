package events

import (
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/locate/internal/enginetest"
	"github.com/pfgrep/pfgrep/locate/internal/packed"
	"github.com/pfgrep/pfgrep/stream"
)

func whole(b *stream.Batch) *Span { return &Span{Batch: b, To: uint32(len(b.Data))} }

// collect returns lasting copies of the events of a span.
func collect(t *testing.T, r *Reader, span *Span) (all []Event) {
	require.NoError(t, r.Each(span, func(e *Event) error {
		copied := *e
		copied.Data = append([]byte{}, e.Data...)
		all = append(all, copied)
		return nil
	}))
	return all
}

// written puts each node but text in parentheses, so that it does not show where events were cut.
func written(all []Event) (text string) {
	for _, e := range all {
		if e.Begins {
			text += "(" + e.Name + ":"
		}
		if e.Kind != constraint.Element {
			text += string(e.Data)
		}
		for attrs := (packed.Reader{Data: e.Data}); e.Kind == constraint.Element && attrs.More(); {
			text += string(attrs.Bytes()) + "=" + string(attrs.Bytes()) + " "
		}
		if e.Ends {
			text += ")"
		}
	}
	return text
}

var longName = strings.Repeat("n", 500)

var samples = []struct {
	syntax     stream.Syntax
	text, want string
}{
	{
		stream.XML, `<?xml version="1.0"?><r k="&lt;" l=''>é&amp;<![CDATA[<]]><a/><!--remark--><?p data?></r>`,
		"(r:k=< l= é&<(a:)(:remark)(p:data))",
	},
	{stream.XML, "<" + longName + "/>", "(" + longName + ":)"},
	{stream.HTML, "<P$ a$=1 a%=2>\f<!--a--b-->", "(html:(head:)(body:(p_:a_=1  (:a- -b))))"},
}

func TestEventsAreDecodedAndComeBackFromALog(t *testing.T) {
	for _, c := range samples {
		for _, size := range enginetest.ReadSizes {
			scanner := enginetest.NewScanner(stream.Options{Syntax: c.syntax})
			r := &Reader{Names: scanner.Names()}
			var direct []Event
			var log []byte
			enginetest.Scan(t, scanner, c.text, size, func(b *stream.Batch) {
				direct = append(direct, collect(t, r, whole(b))...)
				log = r.AppendLog(log, whole(b))
			})
			assert.Equal(t, c.want, written(direct), "reads of %d", size)
			assert.Equal(t, direct, collect(t, r, &Span{Log: log}))
		}
	}
}

// withBatch calls use for the first batch of a text that is read at once.
func withBatch(t testing.TB, text string, use func(*Reader, *stream.Batch)) {
	scanner := enginetest.NewScanner(stream.Options{})
	err := enginetest.Feed(scanner, scanner, text, enginetest.Whole, func(b *stream.Batch) error {
		use(&Reader{Names: scanner.Names()}, b)
		return io.ErrShortBuffer
	})
	require.ErrorIs(t, err, io.ErrShortBuffer)
}

func TestARangeMayBeginAndEndInText(t *testing.T) {
	withBatch(t, "<r>12<a/>34</r>", func(r *Reader, b *stream.Batch) {
		assert.Equal(t, "2(a:)3", written(collect(t, r, &Span{Batch: b, From: 4, To: 10})))
		assert.Equal(t, "(a:)", written(collect(t, r, &Span{Batch: b, From: 5, To: 9})))
	})
}

func TestAFailureEndsTheEvents(t *testing.T) {
	withBatch(t, "<r>12<a/>34</r>", func(r *Reader, b *stream.Batch) {
		for _, span := range []*Span{whole(b), {Log: r.AppendLog(nil, whole(b))}} {
			calls := 0
			err := r.Each(span, func(*Event) error {
				calls++
				return io.ErrClosedPipe
			})
			require.ErrorIs(t, err, io.ErrClosedPipe)
			assert.Equal(t, 1, calls)
		}
	})
}

func TestALogMayBeCutOffAnywhere(t *testing.T) {
	withBatch(t, "<r>"+strings.Repeat("x", 200)+"<a k='1'/></r>", func(r *Reader, b *stream.Batch) {
		log := r.AppendLog(nil, whole(b))
		logUpTo := func(end int64) string { return string(r.AppendLog(nil, &Span{Batch: b, To: uint32(end)})) }
		for size := range len(log) + 1 {
			entries, end := WholeEntries(log[:size], 0, int64(len(b.Data)))
			require.Equal(t, logUpTo(end), string(entries))
			if rest := log[len(entries):]; len(rest) > 0 {
				next := EntrySize(rest[:min(len(rest), HeaderSize)])
				require.Greater(t, len(entries)+next, size, "a whole entry is left out")
			}
		}
		entries, end := WholeEntries(log, 0, 3)
		assert.EqualValues(t, 3, end)
		assert.Equal(t, logUpTo(3), string(entries))
	})
}

func BenchmarkEvents(b *testing.B) {
	withBatch(b, enginetest.Records(), func(r *Reader, batch *stream.Batch) {
		log := r.AppendLog(nil, whole(batch))
		ignore := func(*Event) error { return nil }
		measure := func(name string, work func()) {
			b.Run(name, func(b *testing.B) {
				b.SetBytes(int64(len(batch.Data)))
				b.ReportAllocs()
				for b.Loop() {
					work()
				}
			})
		}
		measure("FromBatch", func() { _ = r.Each(whole(batch), ignore) })
		measure("ToLog", func() { log = r.AppendLog(log[:0], whole(batch)) })
		measure("FromLog", func() { _ = r.Each(&Span{Log: log}, ignore) })
	})
}
