package stream

import (
	"regexp"
	"sync"
)

// regexpOnFirstUse puts off compiling an expression, which keeps the start of a program short.
func regexpOnFirstUse(expression string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}
