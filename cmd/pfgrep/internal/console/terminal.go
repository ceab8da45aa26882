package console

import (
	"errors"
	"os"
	"runtime"
	"syscall"

	"golang.org/x/term"
)

// IsTerminal reports whether a file is a terminal.
func IsTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) }

// EnableEscapes makes a terminal act on escape sequences, and reports whether f is one that does.
func EnableEscapes(f *os.File) bool {
	return IsTerminal(f) && os.Getenv("TERM") != "dumb" && enableVirtualTerminal(f)
}

// The errors of Windows for a write to a pipe whose reader has gone. Package syscall does not take them for EPIPE.
const (
	errBrokenPipe       syscall.Errno = 109
	errNoData           syscall.Errno = 232
	errPipeNotConnected syscall.Errno = 233
)

// IsClosedPipe reports whether a write has failed because nobody reads the output any more.
func IsClosedPipe(err error) bool { return isClosedPipeOn(runtime.GOOS, err) }

func isClosedPipeOn(system string, err error) bool {
	number, _ := errors.AsType[syscall.Errno](err)
	switch number {
	case syscall.EPIPE:
		return true
	case errBrokenPipe, errNoData, errPipeNotConnected:
		return system == "windows"
	default:
		return false
	}
}
