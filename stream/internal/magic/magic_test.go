package magic

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestEachFormatIsToldByItsHead(t *testing.T) {
	for _, format := range formats {
		assert.LessOrEqual(t, len(format.magic), HeadSize)
		assert.Equal(t, format.description, Describe([]byte(format.magic+"more")))
	}
	assert.Equal(t, "plain text", Describe([]byte("PK")))
	assert.Equal(t, "binary data", Describe([]byte("a\x01")))
}
