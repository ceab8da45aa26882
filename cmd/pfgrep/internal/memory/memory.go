// Package memory keeps the whole process near what --max-memory allows.
//
// The library counts what a search holds. Two things are left to the process: garbage, which by default may grow
// as large as what is held, and the sum over the files that are searched at once.
package memory

import (
	"cmp"
	"math"
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"

	"github.com/pfgrep/pfgrep/locate"
)

const (
	// fixedHeap covers the buffers of a search that holds little, with room for garbage.
	fixedHeap = 16 << 20
	// leastRoom is how much may be allocated between two collections, however much is live.
	leastRoom = 8 << 20
	// fixedPerWorker covers the buffers of one search with its read-ahead, and its output that waits.
	fixedPerWorker = 8 << 20
)

// Confine has the collector keep the process under twice a limit and a fixed amount, unless GOMEMLIMIT is set.
// It lasts as long as the process. Here and below, a limit of zero stands for the default.
func Confine(limit int64) {
	limit = cmp.Or(limit, locate.DefaultMaxMemory)
	if os.Getenv("GOMEMLIMIT") == "" && limit < math.MaxInt64/4 {
		// The runtime's limit is soft, and the program goes on allocating while it collects. So it aims lower.
		adjust(limit + limit/4 + fixedHeap)
	}
}

// adjust sets the runtime's limit, and does so again after each collection.
func adjust(bound int64) {
	debug.SetMemoryLimit(ceiling(bound, liveHeap()))
	// Nothing refers to the new object, so the next collection runs its cleanup.
	runtime.AddCleanup(new(*byte), adjust, bound)
}

// ceiling returns the runtime's limit. A long tag or a decompressor's window may take more than the bound on its own.
// The collector would then run all the time, so it always gets some room above what is live.
func ceiling(bound, live int64) int64 { return max(bound, live+live/8+leastRoom) }

// IsTight reports whether so much is held that only one search should go on. That one may take twice the limit,
// so the others have to stop while they hold little.
func IsTight(limit int64, workers int) bool {
	limit = cmp.Or(limit, locate.DefaultMaxMemory)
	return liveHeap() > limit/16+int64(workers)*fixedPerWorker
}

// liveHeap returns the bytes that the last collection found in use.
func liveHeap() int64 {
	samples := [...]metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(samples[:])
	return int64(samples[0].Value.Uint64())
}
