//go:build unix

package source

import (
	"os"

	"golang.org/x/sys/unix"
)

// fileIsReady polls f without waiting. After any error, f counts as not ready.
func fileIsReady(f *os.File) bool {
	conn, err := f.SyscallConn()
	if err != nil {
		return false
	}
	ready := false
	err = conn.Control(func(fd uintptr) {
		n, _ := unix.Poll([]unix.PollFd{{Fd: int32(fd), Events: unix.POLLIN}}, 0)
		ready = n > 0
	})
	return ready && err == nil
}
