package simd

import (
	"bytes"
	"math/rand/v2"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/require"
)

func allLoops() []Loops { return append(Vector(), Portable()) }

// fill overwrites data with parts that are chosen at random.
func fill(random *rand.Rand, data []byte, parts ...string) {
	for len(data) > 0 {
		data = data[copy(data, parts[random.IntN(len(parts))]):]
	}
}

func newNeedle(name string) *Needle {
	needle := &Needle{Length: uint32(len(name))}
	copy(needle.Bytes[:], name)
	return needle
}

func marksByDefinition(text []byte) []Mark {
	marks, quotes := []Mark{}, 0
	for i, c := range text {
		switch c {
		case '<', '>', '\'':
			marks = append(marks, Mark(2*i+quotes%2))
		case '"':
			quotes++
		}
	}
	return marks
}

func TestMarksAreAsDefined(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	w, marks := new(Window), new(Marks)
	for round := range 300 {
		size := random.IntN(500)
		if round%50 == 0 {
			size = WindowSize
		}
		filler := strings.Repeat("x", 1+round%30)
		fill(random, w[:size+Overread], "<", ">", `"`, "'", "=", "\xbc", "\x00", filler)
		for _, loops := range allLoops() {
			require.Equal(t, marksByDefinition(w[:size]), marks[:loops.Classify(w, size, marks)], loops.Name)
		}
	}
}

func TestAllLoopsFindTheSameForms(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 4))
	for range 5000 {
		buffer := bytes.Repeat([]byte("x"), 150+Overread)
		for range random.IntN(4) {
			buffer[random.IntN(len(buffer))] = []byte{'&', '\r', '\n', '\t', 0, byte(random.Int())}[random.IntN(6)]
		}
		raw := buffer[:random.IntN(150)]
		for _, loops := range allLoops() {
			require.Equal(t, FormsPortable(raw), loops.Forms(raw), "%q on %s", raw, loops.Name)
		}
	}
}

func TestAllLoopsFindTheSameName(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 5))
	buffer := make([]byte, 150+Overread)
	for round := range 5000 {
		name := "abcdefghijklmnopqrstuvwxyz01234"[:1+round%31]
		fill(random, buffer, name, name[1:], name[:len(name)-1], `"`, `"`, "'", " = ", "some other bytes")
		data, needle := buffer[:1+random.IntN(150)], newNeedle(name)
		wantAt, wantOutside := findNamePortable(data, needle)
		for _, loops := range Vector() {
			at, outside := loops.FindName(data, needle)
			require.Equal(t, wantAt, at, "%s in %q on %s", name, data, loops.Name)
			require.Equal(t, wantOutside, outside, "%s in %q on %s", name, data, loops.Name)
		}
	}
}

func TestAllLoopsAgreeOnUTF8(t *testing.T) {
	// These are the bytes at which the rules of UTF-8 change. All sequences of four are tried.
	edges := []byte("\x00\x7f\x80\x8f\x90\x9f\xa0\xbf\xc0\xc1\xc2\xdf\xe0\xe1\xed\xef\xf0\xf1\xf4\xf5\xff")
	buffer, n := make([]byte, 200), len(edges)
	for _, loops := range allLoops() {
		for i := range n * n * n * n {
			at := 27 + i%41 // The sequence comes to lie across the ends of the first two vectors.
			clear(buffer)
			copy(buffer[at:], []byte{edges[i%n], edges[i/n%n], edges[i/n/n%n], edges[i/n/n/n], 0x80})
			for _, end := range []int{at + 2, at + 3, at + 4} {
				if text := buffer[:end]; loops.IsUTF8(text) != utf8.Valid(text) {
					t.Fatalf("%s is wrong about % x", loops.Name, text)
				}
			}
		}
	}
}

func benchLoops(b *testing.B, run func(loops *Loops, w *Window)) {
	w := new(Window)
	fill(rand.New(rand.NewPCG(1, 6)), w[:], `<record id="1234">`, "</record>\n", "some text of a common length")
	copy(w[:], "é")
	for _, loops := range allLoops() {
		b.Run(loops.Name, func(b *testing.B) {
			b.SetBytes(WindowSize)
			for b.Loop() {
				run(&loops, w)
			}
		})
	}
}

func BenchmarkClassify(b *testing.B) {
	marks := new(Marks)
	benchLoops(b, func(loops *Loops, w *Window) { loops.Classify(w, WindowSize, marks) })
}

func BenchmarkFindName(b *testing.B) {
	needle := newNeedle("size")
	benchLoops(b, func(loops *Loops, w *Window) { loops.FindName(w[:WindowSize], needle) })
}

func BenchmarkForms(b *testing.B) {
	benchLoops(b, func(loops *Loops, w *Window) { loops.Forms(w[:WindowSize]) })
}

func BenchmarkIsUTF8(b *testing.B) {
	benchLoops(b, func(loops *Loops, w *Window) { loops.IsUTF8(w[:WindowSize]) })
}
