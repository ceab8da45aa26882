//go:build !unix

package source

import "os"

// fileIsReady has no way to poll here, so only a regular file counts as ready.
func fileIsReady(f *os.File) bool {
	info, err := f.Stat()
	return err == nil && info.Mode().IsRegular()
}
