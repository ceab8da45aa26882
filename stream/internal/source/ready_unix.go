//go:build unix

package source

import (
	"os"

	"golang.org/x/sys/unix"
)

func fileIsReady(f *os.File) (ready bool) {
	conn, err := f.SyscallConn()
	if err == nil {
		err = conn.Control(func(fd uintptr) {
			n, _ := unix.Poll([]unix.PollFd{{Fd: int32(fd), Events: unix.POLLIN}}, 0) // after an error it is not known to be
			ready = n > 0
		})
	}
	return ready && err == nil
}
