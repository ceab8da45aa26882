package xpath

import (
	"bytes"

	"github.com/pfgrep/pfgrep/constraint"
)

// longString is the size from which a new string is reserved. Shorter ones are soon garbage, and do not add up.
const longString = 1 << 20

// reserve comes before a function makes a string. Joining the values of nested nodes can make one far longer than
// the tree.
func (ev *Evaluator) reserve(size int64) {
	if size < longString || ev == nil || ev.Reserve == nil {
		return
	}
	if err := ev.Reserve(size); err != nil {
		constraint.Fail(err)
	}
}

// copied is for the argument of a function that makes a string of about the same length.
func copied(f function[[]byte]) function[[]byte] {
	return func(ev *Evaluator, at focus) []byte {
		text := f(ev, at)
		ev.reserve(int64(len(text)))
		return text
	}
}

// joined returns the function that joins some strings with a separator.
func joined(parts function[[][]byte], separator function[[]byte]) function[[]byte] {
	return func(ev *Evaluator, at focus) []byte {
		texts, between := parts(ev, at), separator(ev, at)
		if ev != nil && ev.awaited != Done {
			return nil // The value will be thrown away, and could be long.
		}
		var size int64
		for _, text := range texts {
			size += int64(len(text) + len(between))
		}
		ev.reserve(size)
		return bytes.Join(texts, between)
	}
}
