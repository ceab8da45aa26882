//go:build !unix

package outfile

import (
	"errors"
	"io/fs"
	"os"
)

// duplicate is never needed where no path names a descriptor.
func duplicate(int, string) (*os.File, error) { return nil, errors.ErrUnsupported }

// copyOwner does nothing where package os cannot change an owner.
func copyOwner(*os.File, fs.FileInfo) (unsafeBits fs.FileMode) { return 0 }
