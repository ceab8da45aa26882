package stream

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"unicode/utf8"
)

const (
	// readSize keeps a read and its tokens within a core's own cache.
	readSize = 128 << 10
	// maxMarkup bounds a tag or a DOCTYPE, which are held whole.
	maxMarkup = 256 << 20
	padding   = len(window{})
)

// A Scanner splits XML into tokens. The caller copies input to Space, reports it
// with Filled, and calls Next until that returns no batch; Close ends the input.
// The input may hold any number of top-level elements.
type Scanner struct {
	// Warn, if set, is told once about each kind of input that is let pass
	// although it may not be read as intended.
	Warn func(*SyntaxError)

	kernel Kernel
	names  Names
	marks  markList
	tokens [1 << 14]Token // more than a window has room for
	batch  Batch

	attributes Attributes
	tags       uint64 // whose attributes were listed

	// buf[start:end] is the input after the last batch. The padding at its end is never filled.
	buf  []byte
	open []NameID // from index 1
	input
}

// input is the part of a scanner that starts anew with each input.
type input struct {
	start, end int
	bufOffset  int64
	count      int // of tokens
	depth      int
	unlisted   []string // the names of the open elements that are Unlisted

	cursor, batchCursor lineCursor

	begun, sawMarkup bool
	inSection        Kind // that the last batch cut; StartTag for none
	sectionPlace     Place
	progress         progress
	warned           warning

	closed  bool
	readErr error
	err     error
}

// errShort says that more input is needed.
var errShort = errors.New("short input")

// NewScanner returns a scanner that runs on the given kernel.
func NewScanner(kernel Kernel) *Scanner {
	if kernel.classify == nil {
		kernel = Kernels()[0]
	}
	s := &Scanner{kernel: kernel, open: make([]NameID, 1)}
	s.names.init()
	s.attributes.batch = &s.batch
	s.Reset()
	return s
}

// Reset makes the scanner ready for another input. It keeps its [Names].
func (s *Scanner) Reset() {
	if len(s.buf) != readSize+padding {
		s.buf = make([]byte, readSize+padding)
	}
	s.input = input{cursor: lineCursor{line: 1}}
	s.batch = Batch{scanner: s}
}

// Names returns the names that the scanner has met.
func (s *Scanner) Names() *Names { return &s.names }

// Space returns room for more input, at least one byte.
func (s *Scanner) Space() []byte {
	s.leaveBatch()
	if s.start > 0 {
		s.end = copy(s.buf, s.buf[s.start:s.end])
		s.start, s.bufOffset = 0, s.batch.Offset
	}
	if room := len(s.buf) - padding; s.end > room/2 {
		s.buf = append(s.buf, make([]byte, room)...)
	}
	return s.buf[s.end:min(s.end+readSize, len(s.buf)-padding)]
}

// Filled reports that n bytes of input were copied to Space.
func (s *Scanner) Filled(n int) { s.end += n }

// Close ends the input, with the error that cut it short or nil.
func (s *Scanner) Close(err error) { s.closed, s.readErr = true, err }

// Next returns the next batch, or nil if it needs more input. After the last
// batch it returns [io.EOF], a [*SyntaxError] or a [*ReadError].
func (s *Scanner) Next() (*Batch, error) {
	s.leaveBatch()
	if s.err != nil {
		return nil, s.err
	}
	data := s.buf[s.start:s.end]
	n, err := s.scan(data)
	if err != nil && !errors.Is(err, errShort) {
		s.err = err
	}
	switch {
	case n > 0:
		s.batch.Data, s.batch.Tokens = data[:n], s.tokens[:s.count]
		s.start += n
		return &s.batch, nil
	case s.err != nil:
	case len(data) > maxMarkup:
		s.err = s.errorf(0, "this markup is longer than %d MiB; is a quote missing?", maxMarkup>>20)
	case s.closed:
		s.err = s.ending(data)
	}
	return nil, s.err
}

func (s *Scanner) leaveBatch() {
	s.batch.Offset += int64(len(s.batch.Data))
	s.batch.Data, s.batch.Tokens, s.count = nil, nil, 0
	s.position(s.batch.Offset)
	s.batchCursor = s.cursor
}

// ending returns the outcome for an input that ends with the unscanned rest.
func (s *Scanner) ending(rest []byte) error {
	switch at := len(rest); {
	case s.readErr != nil:
		return &ReadError{s.place(at), s.readErr}
	case s.inSection != StartTag:
		return s.errorf(at, "the input ends inside %s that begins at %v", sections[s.inSection].description, s.sectionPlace)
	case at > 0:
		return s.errorf(at, "the input ends inside the markup that begins at %v with %s", s.place(0), excerpt(rest))
	case s.depth > 0:
		return s.errorf(at, "the input ends before </%s>", excerpt(s.innermost()))
	}
	return io.EOF
}

// scan makes tokens of a prefix of data and returns its length, with the error
// that stopped it, if any.
func (s *Scanner) scan(data []byte) (int, error) {
	switch {
	case len(data) == 0:
		return 0, nil
	case !s.begun:
		if n, err := s.begin(data); n > 0 || err != nil {
			return n, err
		}
	case s.inSection != StartTag:
		return s.section(data, s.inSection, 0, 0)
	case s.progress.scanned > 0:
		return s.markup(data, 0)
	}
	size := min(len(data), windowSize)
	w := (*window)(data[:len(window{})])
	marks := s.kernel.marks(w, size, &s.marks)
	if need := s.depth + marks + 2; len(s.open) < need {
		s.open = slices.Grow(s.open, need-len(s.open))[:need]
	}
	for i := 0; ; {
		if i = s.kernel.commonTags(s, w, i, marks); i == marks {
			return s.text(data, size, false)
		}
		at, err := s.text(data, int(s.marks[i]>>1), true)
		if err != nil {
			return at, err
		}
		end, err := s.markup(data, at)
		if err != nil || end >= size || s.inSection != StartTag {
			return end, err
		}
		for i < marks && int(s.marks[i]>>1) < end {
			i++
		}
	}
}

// text checks the text from the last token up to end, and returns how far a
// batch may take it.
func (s *Scanner) text(data []byte, end int, beforeMarkup bool) (int, error) {
	from := 0
	if s.count > 0 {
		from = int(s.tokens[s.count-1].End)
	}
	if s.depth == 0 {
		return s.betweenDocuments(data, from, end)
	}
	if beforeMarkup || s.closed && end == len(data) {
		return end, nil
	}
	tail := data[max(from, end-maxReference):end]
	if i := bytes.LastIndexByte(tail, '&'); i >= 0 && referenceLength(tail[i:]) == len(tail)-i {
		return end - (len(tail) - i), nil
	}
	return from + wholeCharacters(data[from:end]), nil
}

// wholeCharacters returns the length of text less a CR or a part of a UTF-8
// sequence at its end.
func wholeCharacters(text []byte) int {
	if bytes.HasSuffix(text, []byte{'\r'}) {
		return len(text) - 1
	}
	return WholeRunes(text)
}

// WholeRunes returns the length of text less an unfinished UTF-8 sequence at its end.
func WholeRunes(text []byte) int {
	for i := len(text) - 1; i >= 0 && i > len(text)-utf8.UTFMax; i-- {
		if utf8.RuneStart(text[i]) && !utf8.FullRune(text[i:]) {
			return i
		}
	}
	return len(text)
}

func (s *Scanner) add(t Token) {
	t.Depth = int32(s.depth)
	s.tokens[s.count] = t
	s.count++
	s.sawMarkup = true
}

func (s *Scanner) innermost() string {
	if id := s.open[s.depth]; id != Unlisted {
		return s.names.String(id)
	}
	return s.unlisted[len(s.unlisted)-1]
}
