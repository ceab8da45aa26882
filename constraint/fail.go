package constraint

import (
	"errors"

	"github.com/pfgrep/pfgrep/pfa/bdd"
)

// A failure is the value with which [Fail] panics. It is a type of its own so that
// [Catch] can tell it from the panic of a bug.
type failure struct{ err error }

// Fail gives up a recursive computation, such as parsing a pattern or evaluating a program,
// from any depth. The nearest deferred [Catch] turns that into the error err.
//
// These two are the only way in which the languages use panics. A function that applications
// call never lets one out.
func Fail(err error) { panic(failure{err}) }

// Catch is deferred by code that may [Fail], that panics with an [*Error], or that runs an
// [Automaton], whose states may pass their limit on size. It stores the error in *err and lets
// any other panic go on.
func Catch(err *error) {
	switch caught := recover().(type) {
	case nil:
	case failure:
		*err = caught.err
	case *Error:
		*err = caught
	default:
		cause, isError := caught.(error)
		if !isError || !errors.Is(cause, bdd.ErrFull) {
			panic(caught)
		}
		*err = &Error{Code: TooLarge, Message: "the pattern is too large: one of its states passes the limit on size"}
	}
}
