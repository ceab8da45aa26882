package archive

import (
	"bufio"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/zip"
	"github.com/klauspost/compress/zstd"

	"github.com/pfgrep/pfgrep/stream/internal/inflate"
	"github.com/pfgrep/pfgrep/stream/internal/source"
)

const (
	zipMethodDeflate64 = 9
	zipMethodBzip2     = 12
)

// zipDecompressors has the compression methods other than store and deflate.
var zipDecompressors = map[uint16]zip.Decompressor{
	zipMethodDeflate64:   newDeflate64Reader,
	zipMethodBzip2:       func(r io.Reader) io.ReadCloser { return io.NopCloser(bzip2.NewReader(r)) },
	zstd.ZipMethodWinZip: zstd.ZipDecompressor(),
}

func newDeflate64Reader(r io.Reader) io.ReadCloser {
	return io.NopCloser(inflate.NewReader64(bufio.NewReaderSize(r, zipBufferSize)))
}

// refusedMethods names the other methods in section 4.4.5 of the specification, PKWARE's APPNOTE.
var refusedMethods = map[uint16]string{
	1: "Shrink", 2: "Reduce", 3: "Reduce", 4: "Reduce", 5: "Reduce", 6: "Implode", 7: "Tokenize",
	10: "DCL Implode", 14: "LZMA", 16: "CMPSC", 18: "TERSE", 19: "IBM LZ77", 20: "an early Zstandard",
	94: "MP3", 95: "XZ", 96: "JPEG", 97: "WavPack", 98: "PPMd", 99: "AES encryption",
}

// refusedMethod stands for the content of a member whose method has no decompressor.
func refusedMethod(method uint16) io.Reader {
	name, isKnown := refusedMethods[method]
	if !isKnown {
		name = "which is not known"
	}
	const format = "cannot read this member, whose compression method is %d, %s: %w"
	return source.Failed(fmt.Errorf(format, method, name, errors.ErrUnsupported))
}
