package stream

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/require"
)

func randomMarkup(random *rand.Rand, length int, parts ...string) string {
	var b strings.Builder
	for range length {
		b.WriteString(parts[random.IntN(len(parts))])
	}
	return b.String()
}

func TestKernelsListTheMarksByTheirDefinition(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	w, marks := new(window), new(markList)
	for round := range 300 {
		filler := strings.Repeat("x", round%7*round%5)
		copy(w[:], randomMarkup(random, 400, "<", ">", `"`, "'", "=", "\xbc", "\x00", filler))
		size := random.IntN(500)
		if round%50 == 0 {
			size = windowSize
			copy(w[:], strings.Repeat(`<>"`, len(w)))
		}
		want := []mark{}
		for i, c := range w[:size] {
			if c == '<' || c == '>' || c == '\'' {
				want = append(want, mark(2*i+strings.Count(string(w[:i]), `"`)%2))
			}
		}
		for _, kernel := range Kernels() {
			require.Equal(t, want, marks[:kernel.marks(w, size, marks)], kernel.Name)
		}
	}
}

// withoutFastLoop leaves all markup to the general code.
var withoutFastLoop = Kernel{"general", classifyPortable, func(s *Scanner, w *window, i, n int) int {
	for i < n && w[s.marks[i]>>1] != '<' {
		i++
	}
	return i
}, findNamePortable, formsPortable, utf8.Valid}

func allScanners() []*Scanner {
	scanners := []*Scanner{NewScanner(withoutFastLoop)}
	for _, kernel := range Kernels() {
		scanners = append(scanners, NewScanner(kernel))
	}
	return scanners
}

// Warnings come as a batch is scanned, and as it is asked for its text.
func sortedLines(text string) string { return strings.Join(slices.Sorted(strings.Lines(text)), "") }

func requireAgreement(t *testing.T, scanners []*Scanner, input string, size int, o Options) {
	want := transcribe(scanners[0], input, len(input), o)
	for _, s := range scanners[1:] {
		for _, size := range []int{size, len(input)} {
			got := transcribe(s, input, size, o)
			if want.err != "" {
				// How much of a broken section is given, and which fault in it is seen first, depends on the reads.
				got.events, got.warnings = want.events, want.warnings
			}
			if o.Strict && got.err != "" && want.err != "" {
				got.err, got.cause = want.err, want.cause
			}
			got.warnings, want.warnings = sortedLines(got.warnings), sortedLines(want.warnings)
			require.Equal(t, want, got, "%q on %s in reads of %d", input, s.kernel.Name, size)
		}
	}
}

func TestKernelsAgreeOnGoodAndBrokenMarkup(t *testing.T) {
	random, scanners := rand.New(rand.NewPCG(1, 2)), allScanners()
	for range 5000 {
		input := []byte("<r>" + randomMarkup(random, 8,
			"<a></a>", "<a/>", `<ab x="'>" y='">'>t</ab>`, `<a x="1"/>`, "<a-name-of-twenty-two\n/>", `"`, "'", ">", "&amp;", "\r\n",
			"<!--<a>'-->", "<![CDATA[<]]>", "<?p ?>", "<a><ab></ab ></a>") + "</r>")
		for range random.IntN(3) {
			input[random.IntN(len(input))] = "<>/\"'!- a\x00"[random.IntN(10)]
		}
		requireAgreement(t, scanners, string(input), 1+random.IntN(20), Options{Recover: random.IntN(2) == 0})
	}
}

func TestSeekFindsWhatNextFinds(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 3))
	for _, kernel := range Kernels() {
		s := NewScanner(kernel)
		var sought []Sought
		for _, name := range []string{"x", "size"} {
			prepared, ok := s.NewSought(name, 0)
			require.True(t, ok)
			sought = append(sought, prepared)
		}
		for range 10000 {
			tag := "<a" + randomMarkup(random, 1, ` x="1"`, ` y="2"`, " ") + randomMarkup(random, random.IntN(7),
				` x="1"`, ` size='2'`, ` size="3"`, "\n\tx = '4'", ` p:x="5"`, ` xx="6"`, ` y=' x="7" '`, ` z=" size='8'"`, ` y="'"`, ` y='"'`,
				` sage="a value that is longer than one vector"`, ` x`, ` y=`, ` y=9`, `x="0"`) + "/>"
			s.Reset(Options{})
			s.Filled(copy(s.Space(), tag))
			b, err := s.Next()
			require.NoError(t, err)
			list := func(next func(*Attributes) bool) (found []string) {
				for a := b.Attributes(&b.Tokens[0]); next(a); {
					if name := string(a.Name()); name == "x" || name == "size" || name == "p:x" {
						found = append(found, s.names.String(a.ID)+"="+string(a.Value()))
					}
				}
				return found
			}
			require.Equal(t, list((*Attributes).Next), list(func(a *Attributes) bool { return a.Seek(sought, 0) }), "%s on %s", tag, kernel.Name)
		}
	}
}

func TestKernelsAgreeOnUTF8(t *testing.T) {
	edges := []byte{0, 0x7F, 0x80, 0x8F, 0x90, 0x9F, 0xA0, 0xBF, 0xC0, 0xC1, 0xC2, 0xDF, 0xE0, 0xE1, 0xED, 0xEF, 0xF0, 0xF1, 0xF4, 0xF5, 0xFF}
	buffer, n := make([]byte, 200), len(edges)
	for _, k := range Kernels() {
		for i := range n * n * n * n {
			at := 27 + i%41
			clear(buffer)
			copy(buffer[at:], []byte{edges[i%n], edges[i/n%n], edges[i/n/n%n], edges[i/n/n/n], 0x80})
			for _, end := range []int{at + 2, at + 3, at + 4} {
				if text := buffer[:end]; k.isUTF8(text) != utf8.Valid(text) {
					t.Fatalf("%s is wrong about % x", k.Name, text)
				}
			}
		}
	}
}
