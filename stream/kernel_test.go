package stream

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/pfgrep/pfgrep/stream/internal/simd"
)

func randomMarkup(random *rand.Rand, length int, parts ...string) string {
	var b strings.Builder
	for range length {
		b.WriteString(parts[random.IntN(len(parts))])
	}
	return b.String()
}

// withoutFastLoop leaves all markup to the general code.
var withoutFastLoop = Kernel{"general", simd.Portable(), func(z *tokenizer, w *simd.Window, i, n int) int {
	for i < n && w[z.marks[i].At()] != '<' {
		i++
	}
	return i
}}

func allScanners() []*Scanner {
	scanners := []*Scanner{NewScanner(withoutFastLoop)}
	for _, kernel := range Kernels() {
		scanners = append(scanners, NewScanner(kernel))
	}
	return scanners
}

// sortedLines makes warnings comparable. Some come as a batch is scanned and others as it is asked for its text,
// so their order depends on the batches.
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

var markupParts = []string{
	"<a></a>", "<a/>", `<ab x="'>" y='">'>t</ab>`, `<a x="1"/>`, "<a-name-of-twenty-two\n/>", "<a><ab></ab ></a>",
	`"`, "'", ">", "&amp;", "\r\n", "<!--<a>'-->", "<![CDATA[<]]>", "<?p ?>",
}

func TestKernelsAgreeOnGoodAndBrokenMarkup(t *testing.T) {
	random, scanners := rand.New(rand.NewPCG(1, 2)), allScanners()
	for range 5000 {
		input := []byte("<r>" + randomMarkup(random, 8, markupParts...) + "</r>")
		for range random.IntN(3) {
			input[random.IntN(len(input))] = "<>/\"'!- a\x00"[random.IntN(10)]
		}
		requireAgreement(t, scanners, string(input), 1+random.IntN(20), Options{Recover: random.IntN(2) == 0})
	}
}

func TestSeekFindsWhatNextFinds(t *testing.T) {
	attributes := []string{
		` x="1"`, ` size='2'`, ` size="3"`, "\n\tx = '4'", ` p:x="5"`, ` xx="6"`, ` y=' x="7" '`, ` z=" size='8'"`,
		` y="'"`, ` y='"'`, ` sage="a value that is longer than one vector"`, ` x`, ` y=`, ` y=9`, `x="0"`,
	}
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
			first := randomMarkup(random, 1, ` x="1"`, ` y="2"`, " ")
			tag := "<a" + first + randomMarkup(random, random.IntN(7), attributes...) + "/>"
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
			seek := func(a *Attributes) bool { return a.Seek(sought, 0) }
			require.Equal(t, list((*Attributes).Next), list(seek), "%s on %s", tag, kernel.Name)
		}
	}
}
