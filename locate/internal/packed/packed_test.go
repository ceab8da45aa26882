package packed

import (
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAReaderGivesBackWhatWasAppended(t *testing.T) {
	long := strings.Repeat("x", 300)
	data := AppendNumber(nil, 0)
	data = AppendNumber(data, math.MaxInt64)
	data = AppendBool(data, true)
	data = AppendBool(data, false)
	data = AppendPair(data, "", long)
	data = AppendString(data, []byte("last"))

	r := Reader{Data: data}
	assert.Zero(t, r.Number())
	assert.Equal(t, int64(math.MaxInt64), r.Number())
	assert.True(t, r.Bool())
	assert.False(t, r.Bool())
	assert.Empty(t, r.Bytes())
	assert.Equal(t, long, string(r.Bytes()))
	require.True(t, r.More())
	from, to := r.Bounds()
	assert.Equal(t, "last", string(data[from:to]))
	assert.False(t, r.More())
}

func TestAppendingToAResultSparesTheData(t *testing.T) {
	r := Reader{Data: AppendPair(nil, "name", "value")}
	assert.Equal(t, "name!", string(append(r.Bytes(), '!')))
	assert.Equal(t, "value", string(r.Bytes()))
}
