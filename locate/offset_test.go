package locate

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// recordsOfAnySize returns a document of some megabyte, without its last end tag. A few of its tags are longer than
// a read.
func recordsOfAnySize(random *rand.Rand) (document []byte, records int) {
	document = []byte("<r>")
	for ; len(document) < 1<<20; records++ {
		size := random.IntN(200)
		if random.IntN(1000) == 0 {
			size = random.IntN(150_000)
		}
		document = fmt.Appendf(document, `<a n="%s"><b>%d</b></a>`, strings.Repeat("x", size), records)
	}
	return document, records
}

// unreadAfter searches an input that follows some other bytes, and returns how much of it is left in the reader.
func unreadAfter(t *testing.T, p *Pattern, input []byte, o Options, hasReadAt bool) int {
	const before = "read by another program"
	file := bytes.NewReader(append([]byte(before), input...))
	_, err := file.Seek(int64(len(before)), io.SeekStart)
	require.NoError(t, err)
	var r io.Reader = file
	if !hasReadAt {
		r = struct{ io.ReadSeeker }{file}
	}
	_ = p.Run(t.Context(), r, o, func(*Match) error { return nil }) // Some inputs are damaged on purpose.
	offset, err := file.Seek(0, io.SeekCurrent)
	require.NoError(t, err)
	return int(file.Size() - offset)
}

func TestJobsLeaveAReaderAtTheSameOffset(t *testing.T) {
	random := rand.New(rand.NewPCG(14, 1))
	patterns := []*Pattern{MustCompile("a"), MustCompile("a[b]/@n"), MustCompile("a[b != @n]")}
	for round := range 18 {
		input, records := recordsOfAnySize(random)
		input = append(input, "</r>"...)
		var o Options
		switch round / 3 % 3 {
		case 1:
			o.Limit = 1 + random.Int64N(int64(records))
		case 2:
			from := random.IntN(len(input) / 2)
			input[from+bytes.Index(input[from:], []byte("</b>"))+len("</")] = 'c'
		}
		p := patterns[round%3]
		want := unreadAfter(t, p, input, o, true)
		if round/3%3 == 0 {
			assert.Zero(t, want)
		}
		for o.Jobs = 2; o.Jobs <= 3; o.Jobs++ {
			assert.Equal(t, want, unreadAfter(t, p, input, o, true), "round %d", round)
			assert.Equal(t, want, unreadAfter(t, p, input, o, false), "round %d, without ReadAt", round)
		}
	}
}

func TestJobsLeaveACompressedReaderAtItsEnd(t *testing.T) {
	document, _ := recordsOfAnySize(rand.New(rand.NewPCG(14, 2)))
	var packed bytes.Buffer
	w, err := gzip.NewWriterLevel(&packed, gzip.NoCompression)
	require.NoError(t, err)
	_, err = w.Write(document)
	require.NoError(t, err)
	require.NoError(t, w.Close())
	for jobs := 1; jobs <= 2; jobs++ {
		assert.Zero(t, unreadAfter(t, MustCompile("a"), packed.Bytes(), Options{Jobs: jobs, Limit: 1}, true))
	}
}
