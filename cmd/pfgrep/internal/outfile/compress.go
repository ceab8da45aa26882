package outfile

import (
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dsnet/compress/bzip2"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
)

// zstdWindow bounds the memory of the encoder, and of every program that later reads the file.
const zstdWindow = 2 << 20

// compressors has the formats that can be written, by their extension.
var compressors = map[string]func(io.Writer) (io.WriteCloser, error){
	".gz": func(w io.Writer) (io.WriteCloser, error) { return gzip.NewWriter(w), nil },
	".bz2": func(w io.Writer) (io.WriteCloser, error) {
		return bzip2.NewWriter(w, &bzip2.WriterConfig{Level: bzip2.BestCompression})
	},
	".xz": func(w io.Writer) (io.WriteCloser, error) { return xz.NewWriter(w) },
	".zst": func(w io.Writer) (io.WriteCloser, error) {
		// Without a frame, empty output would not be a valid file.
		return zstd.NewWriter(w,
			zstd.WithEncoderConcurrency(1), zstd.WithWindowSize(zstdWindow), zstd.WithZeroFrames(true))
	},
}

// refusedExtensions promise a format that cannot be written. Plain text under such a name would mislead.
var refusedExtensions = []string{".zip", ".7z", ".tar", ".tgz", ".lz4", ".lz", ".br", ".z"}

func extension(name string) string { return strings.ToLower(filepath.Ext(name)) }

func checkExtension(name string) error {
	if slices.Contains(refusedExtensions, extension(name)) {
		return fmt.Errorf("-o cannot write %s; it compresses to .gz, .zst, .xz and .bz2", extension(name))
	}
	return nil
}
