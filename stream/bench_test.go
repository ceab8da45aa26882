package stream

import (
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// benchRecords returns about a megabyte of records that have all common kinds of markup.
func benchRecords() []string {
	events := []string{"<list>"}
	for i := range 5000 {
		events = append(events,
			"\n  ", fmt.Sprintf(`<record id="%d" status='good' checksum="%032x">`, i, i),
			"<title>", "Tom &amp; Jerry in Köln", "</title>", "<!-- checked -->",
			"<description>", "A longer text, which is what most bytes are.", "</description>",
			`<part size="1024"/>`, "</record>")
	}
	return append(events, "</list>")
}

// decodeAll asks a batch for all its text and attributes.
func decodeAll(b *Batch) {
	from := uint32(0)
	for i := range b.Tokens {
		t := &b.Tokens[i]
		b.Text(from, t.Start)
		from = t.End
		if t.Name != Unnamed {
			for a := b.Attributes(t); a.Next(); {
				a.Value()
			}
		}
	}
}

func benchScan(b *testing.B, s *Scanner, o Options, visit func(*Batch)) {
	input := strings.Join(benchRecords(), "")
	b.SetBytes(int64(len(input)))
	b.ReportAllocs()
	for b.Loop() {
		s.Reset(o)
		require.ErrorIs(b, eachBatch(s, input, readSize, visit), io.EOF)
	}
}

func BenchmarkTokens(b *testing.B) {
	for _, kernel := range Kernels() {
		b.Run(kernel.Name, func(b *testing.B) { benchScan(b, NewScanner(kernel), Options{}, func(*Batch) {}) })
	}
}

func BenchmarkOptions(b *testing.B) {
	for _, c := range []struct {
		name    string
		options Options
	}{
		{"strict", Options{Strict: true}},
		{"latin1", Options{Encoding: "latin1"}},
		{"html", Options{Syntax: HTML}},
	} {
		b.Run(c.name, func(b *testing.B) { benchScan(b, NewScanner(Kernel{}), c.options, func(*Batch) {}) })
	}
}

func BenchmarkDecode(b *testing.B) { benchScan(b, NewScanner(Kernel{}), Options{}, decodeAll) }

func BenchmarkSeek(b *testing.B) {
	s := NewScanner(Kernel{})
	name, _ := s.NewSought("checksum", 0)
	names := []Sought{name}
	benchScan(b, s, Options{}, func(batch *Batch) {
		for i := range batch.Tokens {
			if t := &batch.Tokens[i]; t.Name != Unnamed {
				batch.Attributes(t).Seek(names, 0)
			}
		}
	})
}

func BenchmarkPlace(b *testing.B) {
	s := NewScanner(Kernel{})
	benchScan(b, s, Options{}, func(batch *Batch) {
		for _, t := range batch.Tokens {
			s.Place(batch.Offset + int64(t.Start))
		}
	})
}

func BenchmarkEvents(b *testing.B) {
	var events [][]byte
	for _, event := range benchRecords() {
		events = append(events, []byte(event))
	}
	s := NewScanner(Kernel{})
	b.SetBytes(int64(len(strings.Join(benchRecords(), ""))))
	for b.Loop() {
		s.Reset(Options{})
		for _, event := range events {
			if !s.TakeEvent(event) {
				s.Filled(copy(s.Space(), event))
			}
			for batch, _ := s.Next(); batch != nil; batch, _ = s.Next() {
				continue
			}
		}
	}
}
