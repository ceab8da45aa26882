package console

import (
	"os"

	"golang.org/x/sys/windows"
)

// enableVirtualTerminal switches a console to the mode in which it acts on escape sequences, and reports whether
// it has that mode.
func enableVirtualTerminal(f *os.File) bool {
	const wanted = windows.ENABLE_PROCESSED_OUTPUT | windows.ENABLE_VIRTUAL_TERMINAL_PROCESSING
	handle := windows.Handle(f.Fd())
	var mode uint32
	if windows.GetConsoleMode(handle, &mode) != nil {
		return false
	}
	return windows.SetConsoleMode(handle, mode|wanted) == nil
}
