package stream

import (
	"io"

	"github.com/pfgrep/pfgrep/stream/internal/unpack"
)

// Decompress returns the content of r, which it decodes if it begins like gzip, zstd, bzip2 or xz.
//
// Decoding runs on a goroutine of its own. Where the input has parts that stand alone, such as the blocks of
// bzip2, it runs on as many goroutines as there are jobs. But r is only ever read inside the result's Read.
// With one job, r is read only once all that was decoded has been returned. With more, r is read ahead, as
// a [Feeder] does.
//
// Close ends the goroutines, and does not close r. If r is compressed and can seek, Close leaves it at its end.
func Decompress(r io.Reader, jobs int) io.ReadCloser { return unpack.New(r, jobs) }
