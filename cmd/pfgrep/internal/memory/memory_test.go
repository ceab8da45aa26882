package memory

import (
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestTheCollectorAlwaysHasRoom(t *testing.T) {
	const bound = 100 << 20
	assert.EqualValues(t, bound, ceiling(bound, 10<<20))
	assert.Greater(t, ceiling(bound, 3*bound), int64(3*bound+leastRoom))
}

func TestMemoryIsTightWhileMuchOfTheLimitIsHeld(t *testing.T) {
	held := make([]byte, 4*fixedPerWorker)
	runtime.GC()
	assert.True(t, IsTight(1<<20, 2))
	assert.False(t, IsTight(0, 2), "the default limit is far away")
	runtime.KeepAlive(held)

	runtime.GC()
	assert.False(t, IsTight(1<<20, 2))
}
