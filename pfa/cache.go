package pfa

import "errors"

// ErrTooManyStates says that a run holds more states at once than a table can number.
var ErrTooManyStates = errors.New("the input nests too deeply for this pattern")

// maxSurvivors bounds the states that a flush may keep. A [State] has room for four times as many,
// so that the cache can still grow until the next flush.
const maxSurvivors = int(Missing>>flagBits) / 4

// NewCache returns a table that computes transitions as a run asks for them.
// The run keeps it near limit bytes by calling Flush whenever it is Full.
func NewCache(a Automaton, limit int) *Table {
	t := newTable(a)
	t.limit = limit
	return t
}

// Complete reports whether t came from [Solve].
func (t *Table) Complete() bool { return t.solution != nil }

// Version is a positive number that changes when the table has gained transitions.
func (t *Table) Version() int { return t.work + 1 }

// Full reports whether a cache has outgrown its limit.
func (t *Table) Full() bool { return t.solution == nil && t.size() > t.limit }

// Limit returns the size in bytes at which a cache is full.
func (t *Table) Limit() int { return t.limit }

// SetLimit changes the size in bytes at which a cache is full.
func (t *Table) SetLimit(limit int) { t.limit = limit }

// Flush empties a cache. The input cannot be read again, so the run's states
// have to survive: visit must replace each of them with the result of keep.
// All other states and tree states become invalid.
func (t *Table) Flush(visit func(keep func(State) State)) error {
	old := *t
	*t = *newTable(old.automaton)
	kept := map[State]State{Accept: Accept, Reject: Reject}
	visit(func(q State) State {
		return memo(kept, q, func() State {
			base := t.state(old.Key(old.base(q)))
			if q&isClass != 0 {
				return t.class(base, old.Key(q))
			}
			return base
		})
	})
	// Without room beyond the survivors, every step would flush again.
	t.limit = max(old.limit, t.size()+t.size()/2)
	if len(t.states) > maxSurvivors {
		return ErrTooManyStates
	}
	return nil
}
