package budget

import (
	"reflect"
	"runtime/debug"
)

// LargeSlice is the number of bytes up to which a slice may be left to append, as its garbage does not matter.
const LargeSlice = 1 << 20

// Grow returns list with room for more elements, for a list that is not to pass about maxBytes.
//
// Append grows a large slice by a quarter, and so leaves old copies of four times its size, which the collector
// may not have freed by the next step. Here the capacities are maxBytes and its half, its quarter and so on. So all
// old copies together are smaller than the newest, and none is made close to the limit.
func Grow[T any](list []T, more int, maxBytes int64) []T {
	need := int64(len(list) + more)
	if need <= int64(cap(list)) {
		return list
	}
	elementSize := int64(reflect.TypeFor[T]().Size())
	capacity := maxBytes / elementSize
	for capacity/2 >= need {
		capacity /= 2
	}
	if capacity < need { // The caller will find the list too large, or lets it pass the limit a little.
		capacity = need + need/4
	}
	Reclaim(capacity*elementSize, maxBytes)
	return append(make([]T, 0, capacity), list...)
}

// leastReclaimed is the size below which garbage of the same size fits the fixed amount of memory.
const leastReclaimed = 8 << 20

// Reclaim comes before so many bytes are allocated at once. If they are much of the limit, it has the garbage
// returned to the system, which otherwise begins only after the allocation. With the default limit, that is at most
// once in 256 MB.
func Reclaim(bytes, limit int64) {
	if bytes > max(limit/4, leastReclaimed) {
		debug.FreeOSMemory()
	}
}
