package stream

import (
	"weak"

	"golang.org/x/text/encoding"

	"github.com/pfgrep/pfgrep/stream/internal/xmltext"
)

// A Scanner splits XML or HTML into tokens. The caller copies input to Space, reports it with Filled, and calls
// Next until that returns no batch. Close ends the input, which may hold any number of top-level elements.
// A scanner belongs to one goroutine.
type Scanner struct {
	// Bytes go from the input through the front end into the batch.
	input input
	front frontEnd
	batch Batch

	frontEnds  map[Syntax]frontEnd // all that were used, so that later inputs reuse their memory
	poolMemory weak.Pointer[poolMemory]
	kernel     Kernel
	names      Names
}

// NewScanner returns a scanner that runs on the given kernel.
func NewScanner(kernel Kernel) *Scanner {
	if kernel.commonTags == nil {
		kernel = Kernels()[0]
	}
	s := newBareScanner(kernel)
	s.Reset(Options{})
	return s
}

// newBareScanner returns a scanner without a buffer and without a front end.
func newBareScanner(kernel Kernel) *Scanner {
	s := &Scanner{kernel: kernel, frontEnds: map[Syntax]frontEnd{}}
	s.names.init()
	s.batch = Batch{names: &s.names, kernel: &s.kernel, input: &s.input}
	s.batch.attributes.batch = &s.batch
	return s
}

// Reset makes the scanner ready for another input. It keeps its [Names].
func (s *Scanner) Reset(o Options) {
	s.input.reset(o)
	s.batch.reset()
	s.front = s.frontEnds[o.Syntax]
	if s.front == nil {
		s.front = newFrontEnd(o.Syntax, &s.input, &s.batch)
		s.frontEnds[o.Syntax] = s.front
	}
	s.front.reset()
}

// Names returns the names that the scanner has met.
func (s *Scanner) Names() *Names { return &s.names }

// Space returns room for more input, at least one byte.
func (s *Scanner) Space() []byte {
	s.front.leave()
	return s.input.space()
}

// Filled reports that n bytes of input were copied to Space.
func (s *Scanner) Filled(n int) { s.input.filled(n) }

// Close ends the input, with the error that cut it short or nil.
func (s *Scanner) Close(err error) {
	s.input.isClosed, s.input.readErr = true, err
	if s.input.transcoder != nil {
		s.front.leave() // Decoding the last bytes may move the buffer.
		s.input.transcode()
	}
}

// Next returns the next batch, or nil if it needs more input. After the last
// batch it returns [io.EOF], a [*SyntaxError], a [*LimitError] or a [*ReadError].
func (s *Scanner) Next() (*Batch, error) { return s.front.next() }

// Place returns the place in the input of an offset in the current batch or in the bytes after it.
// It is fastest for rising offsets. What an entity expands to has the place of its reference.
func (s *Scanner) Place(offset int64) Place { return s.front.place(offset) }

// End is the Offset of Place for the end of a node, which in HTML need not be where the next begins.
func (s *Scanner) End(offset int64) int64 { return s.front.end(offset) }

// Expanded reports whether the byte at an offset in the current batch comes from an entity.
func (s *Scanner) Expanded(offset int64) bool { return s.front.expanded(offset) }

// Rewritten reports whether offsets in batches may differ from those in the input.
func (s *Scanner) Rewritten() bool { return s.front.rewritten() }

// Scanned returns how much of the input has gone into batches, once Next has returned none.
func (s *Scanner) Scanned() int64 { return s.front.scanned() }

// Encoding returns the encoding in which the input is being read, or nil for UTF-8.
func (s *Scanner) Encoding() encoding.Encoding { return s.input.charset().Encoding }

// UnitSize returns the number of bytes that the input takes for a character of ASCII.
func (s *Scanner) UnitSize() int { return max(s.input.charset().Unit, 1) }

// WholeRunes returns the length of text less an unfinished UTF-8 sequence at its end.
func WholeRunes(text []byte) int { return xmltext.WholeRunes(text) }

// scanPiece gives the scanner as much of an input in memory as it has room for, or the end if that is empty,
// and throws the batches away. It returns the rest of the input, and the error of Next.
func (s *Scanner) scanPiece(text []byte) (rest []byte, err error) {
	n := copy(s.Space(), text)
	s.Filled(n)
	if n == 0 {
		s.Close(nil)
	}
	for {
		if batch, err := s.Next(); batch == nil {
			return text[n:], err
		}
	}
}
