//go:build !unix

package source

import "os"

func fileIsReady(f *os.File) bool {
	info, err := f.Stat()
	return err == nil && info.Mode().IsRegular()
}
