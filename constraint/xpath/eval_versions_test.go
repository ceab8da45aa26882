package xpath

import (
	"cmp"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestVersionsAreInOrder(t *testing.T) {
	// The versions in a row are the same, and older than those in the next.
	rows := [][]string{
		{"0.9"}, {"1.0.0-alpha"}, {"1.0.0-alpha.1", "1.0-ALPHA1"}, {"1.0.0-alpha.beta"}, {"1.0.0-beta.2"},
		{"1.0.0-beta.11"}, {"1.0-M1"}, {"1.0rc1", "1.0~rc1"}, {"1.0-SNAPSHOT"},
		{"1", "1.0.0", " v1.00 ", "1.0+build.5", "1.0.0.Final"},
		{"1.0-1"}, {"1.0_10"}, {"1.0a"}, {"1.0k"}, {"1.0-sp1"},
		{"1.0.1"}, {"1.9"}, {"1.10"}, {"1.100000000000000000000"},
	}
	for i, row := range rows {
		for j, other := range rows {
			for _, a := range row {
				got := compareVersions([]byte(a), []byte(other[0]))
				assert.Equal(t, cmp.Compare(i, j), int(got), "%s, %s", a, other[0])
			}
		}
	}
	for _, text := range []string{"", "latest", "${log4j.version}", "[1.0,2.0)"} {
		assert.True(t, math.IsNaN(compareVersions([]byte(text), []byte("1"))), text)
	}
}
