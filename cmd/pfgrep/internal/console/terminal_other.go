//go:build !windows

package console

import "os"

// enableVirtualTerminal has nothing to do where every terminal acts on escape sequences.
func enableVirtualTerminal(*os.File) bool { return true }
