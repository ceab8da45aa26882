//go:build unix

package outfile

import (
	"io/fs"
	"os"
	"syscall"

	"golang.org/x/sys/unix"
)

// duplicate returns a file that shares its offset with a descriptor which the process was given for writing.
func duplicate(number int, name string) (*os.File, error) {
	flags, err := unix.FcntlInt(uintptr(number), unix.F_GETFD, 0)
	if err != nil {
		return nil, err
	}
	mode, err := unix.FcntlInt(uintptr(number), unix.F_GETFL, 0)
	if err != nil {
		return nil, err
	}
	// What Go opens, for its runtime too, is closed on exec. An inherited descriptor cannot be.
	if flags&unix.FD_CLOEXEC != 0 || mode&unix.O_ACCMODE == unix.O_RDONLY {
		return nil, unix.EBADF
	}
	copied, err := unix.FcntlInt(uintptr(number), unix.F_DUPFD_CLOEXEC, 0)
	if err != nil {
		return nil, err
	}
	return os.NewFile(uintptr(copied), name), nil
}

// copyOwner gives a file the user and the group of an old one, as far as the process may. It returns the bits of
// the mode that would lend the rights of someone else than before.
func copyOwner(file *os.File, old fs.FileInfo) (unsafeBits fs.FileMode) {
	const unchanged = -1
	owner, ok := old.Sys().(*syscall.Stat_t)
	if !ok {
		return fs.ModeSetuid | fs.ModeSetgid
	}
	if file.Chown(unchanged, int(owner.Gid)) != nil {
		unsafeBits |= fs.ModeSetgid
	}
	if file.Chown(int(owner.Uid), unchanged) != nil {
		unsafeBits |= fs.ModeSetuid
	}
	return unsafeBits
}
