package stream

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestRecovery(t *testing.T) {
	for _, c := range []struct {
		input, events string
		warnings      int
	}{
		{"<r><a><b>1</a><a>2</a></r>", "[r:[a:[b:1]][a:2]]", 1},
		{"<r><a>1</x><a>2</a></r>", "[r:[a:1][a:2]]", 1},
		{"<r><a>1</br></a><a>2</a></r>", "[r:[a:1]![a:2]]", 2},
		{"<r><a>1</a></a><a>2</a></r></r>", "[r:[a:1]![a:2]]!", 2},
	} {
		got := everyWay(t, c.input, Options{Recover: true})
		assert.Equal(t, c.events, got.events, c.input)
		assert.Empty(t, got.err, c.input)
		assert.Equal(t, c.warnings, strings.Count(got.warnings, "\n"), got.warnings)
	}
}
