package stream

import (
	"io"

	"github.com/pfgrep/pfgrep/stream/internal/unpack"
)

// Decompress returns the content of r, which it decodes if it begins like gzip, zstd, bzip2 or xz.
// That work is done on a goroutine of its own, and with several jobs on that many where the input
// has parts that stand alone. But r is only ever read inside the result's Read: with one job only
// when all that came before was returned, and else ahead of that, as a [Feeder] does.
// Close ends the goroutines, and does not close r.
func Decompress(r io.Reader, jobs int) io.ReadCloser { return unpack.New(r, jobs) }
