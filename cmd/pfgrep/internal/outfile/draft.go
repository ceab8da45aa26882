package outfile

import (
	"crypto/rand"
	"io/fs"
	"os"
)

// A draft is a file under a temporary name, which is to take the place of a target. It is always closed before it
// is renamed or removed, since Windows does neither to an open file.
type draft struct {
	file   *os.File
	target target
}

// newDraft creates a file beside a target.
func newDraft(t target) (*draft, error) {
	if err := t.checkWritable(); err != nil {
		return nil, err
	}
	mode := fs.FileMode(0o666)
	if t.old != nil {
		mode = 0o600 // The old file may be private.
	}
	file, err := os.OpenFile(beside(t.path, ".pfgrep-"+rand.Text()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return nil, err
	}
	return &draft{file: file, target: t}, nil
}

// publish puts the draft in the place of its target, with the owner and the mode of an old file there.
func (d *draft) publish() error {
	if old := d.target.old; old != nil {
		// The mode comes last, since a write or a change of the owner clears some of its bits.
		unsafeBits := copyOwner(d.file, old)
		_ = d.file.Chmod(old.Mode() &^ unsafeBits) // Some file systems have no modes.
	}
	if err := d.file.Close(); err != nil {
		return err
	}
	return os.Rename(d.file.Name(), d.target.path)
}

// remove gives the draft up.
func (d *draft) remove() error {
	_ = d.file.Close() // It may be closed already, and its content does not matter.
	return os.Remove(d.file.Name())
}
