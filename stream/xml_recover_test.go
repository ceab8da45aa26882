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

func TestNoWarningIsAboutATagPastALimit(t *testing.T) {
	got := everyWay(t, "<r></x><a><b></y></b></a></r>", Options{Recover: true, MaxDepth: 2})
	assert.Contains(t, got.err, "nest more than 2")
	assert.Equal(t, 1, strings.Count(got.warnings, "\n"), got.warnings)

	got = everyWay(t, "<r></toolong></x></r>", Options{Recover: true, MaxTag: 5})
	assert.Contains(t, got.err, "longer than 5")
	assert.Empty(t, got.warnings)
}
