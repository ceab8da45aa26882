package engine

import "github.com/pfgrep/pfgrep/pfa"

const (
	// A cache that is full again within thrashDistance bytes of input is too small for the states in
	// steady use: building them anew would take far longer than scanning that much.
	thrashDistance = 512 << 10
	// maxCacheGrowth is how many times its first size such a cache may become. With the default size,
	// that keeps it to a quarter of a gigabyte.
	maxCacheGrowth = 32
)

// makeRoomInCache empties a table that is built on demand and is full, or else lets it grow. The states
// on the stacks survive under new numbers, since a pipe cannot be read again.
func (e *Engine) makeRoomInCache() error {
	limit := e.table.Limit()
	if e.batch.Offset < e.thrashesBefore && limit < maxCacheGrowth*e.program.CacheBytes {
		e.table.SetLimit(2 * limit)
		return nil
	}
	e.thrashesBefore = e.batch.Offset + thrashDistance
	e.skipSets = e.skipSets[:0]
	e.attrFilters = e.attrFilters[:0]
	defer e.settler.restart(e.table)
	return e.table.Flush(func(keep func(pfa.State) pfa.State) {
		for i, q := range e.states[:e.depth+1] {
			e.states[i] = keep(q)
		}
		for i, g := range e.groups {
			e.groups[i].class = keep(g.class)
		}
	})
}
