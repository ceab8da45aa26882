package stream

import (
	"io"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// eachFedBatch is eachBatch for the input of a feeder.
func eachFedBatch(f *Feeder, visit func(*Batch)) error {
	defer f.Close()
	for {
		switch b, err := f.Scanner.Next(); {
		case b != nil:
			visit(b)
		case err != nil:
			return err
		default:
			f.Feed(f.Scanner)
		}
	}
}

func TestJobsChangeNoEventAndNoError(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 9))
	alone, helped := NewScanner(Kernel{}), NewScanner(Kernel{})
	for round := range 300 {
		inner := func() string { return randomMarkup(random, 50, markupParts...) }
		input := "<r>" + inner() + "<s><t>" + inner() + "</t></s>" + inner() + "<u>" + inner() + "</r>"
		o := []Options{{}, {Recover: true}, {MaxDepth: 4}}[round%3]
		var reader io.Reader = strings.NewReader(input)
		if round%2 == 0 {
			reader = io.MultiReader(reader) // This can only be read in order.
		}
		feeder := &Feeder{Reader: reader, Scanner: helped, Jobs: 3, BlockSize: 20 + random.IntN(200)}
		got := record(helped, o, func(visit func(*Batch)) error { return eachFedBatch(feeder, visit) })
		require.Equal(t, transcribe(alone, input, len(input), o), got, "%q in blocks of %d", input, feeder.BlockSize)
	}
}

func TestJobsBringTheNotesOfExaminersToTheirBatches(t *testing.T) {
	feeder := &Feeder{
		Reader:      strings.NewReader("<r>" + strings.Repeat("<a>text</a>\n", 1000) + "</r>"),
		Scanner:     NewScanner(Kernel{}),
		Jobs:        2,
		BlockSize:   500,
		NewExaminer: func(*Scanner) Examiner { return func(b *Block) { b.Note = string(b.Batch.Data) } },
	}
	noted := 0
	err := eachFedBatch(feeder, func(b *Batch) {
		if note := b.Note(); note != nil {
			assert.Equal(t, string(b.Data), note)
			noted++
		}
	})
	require.ErrorIs(t, err, io.EOF)
	assert.Greater(t, noted, 20, "nearly all of the 24 blocks are adopted")
}
