package stream

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"unicode/utf8"
	"weak"
)

const (
	// readSize keeps a read and its tokens within a core's own cache.
	readSize = 128 << 10
	padding  = len(window{})
)

// A Scanner splits XML or HTML into tokens. The caller copies input to Space, reports it
// with Filled, and calls Next until that returns no batch; Close ends the input.
// The input may hold any number of top-level elements.
type Scanner struct {
	kernel Kernel
	names  Names
	marks  markList
	tokens []Token // more than a window has room for
	batch  Batch

	attributes Attributes
	tags       uint64 // whose attributes were listed

	// buf[start:end] is the input after the last batch. The padding at its end is never filled.
	buf   []byte
	open  []NameID // from index 1
	inner *Scanner // for checkFragment

	supplies weak.Pointer[supplies] // of its last helpers

	html, idleHTML *htmlReader // the first is nil for XML
	input
}

// input is the part of a scanner that starts anew with each input.
type input struct {
	options Options

	start, end int
	bufOffset  int64
	count      int // of tokens
	depth      int
	eventSize  int      // of the event that TakeEvent has put in the buffer
	unlisted   []string // the names of the open elements that are Unlisted

	cursor, batchCursor cursor
	widths              []uint16 // beside buf, see trackWidths
	lineEnd             byte     // zero until the first line has ended
	contentStart        int64    // after the byte-order mark

	transcoder    *transcoder // nil for UTF-8
	nextCharset   charset     // that the last batch declared
	encodingKnown bool        // whatever a declaration says

	doctype  doctype
	declares bool  // the batch ends with a declaration
	expanded int64 // the bytes that entities have stood for
	checker  checker
	guess    guess

	begun, sawMarkup, sawElement bool
	inSection                    Kind // that the last batch cut; StartTag for none
	sectionPlace                 Place
	progress                     progress
	warned                       warning

	declarations int    // the number of times that the doctype has changed
	adopted      *Block // whose bytes and tokens stand in for its own
	own          ownBuffers
	ahead        *Block // that it scans as a helper
	windowStart  uint32 // in that block's batch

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
	s := newHelper(kernel)
	s.tokens = make([]Token, windowSize/2)
	s.Reset(Options{})
	return s
}

// newHelper returns a scanner without buffers.
func newHelper(kernel Kernel) *Scanner {
	s := &Scanner{kernel: kernel, open: make([]NameID, 1)}
	s.names.init()
	s.attributes.batch = &s.batch
	return s
}

// Reset makes the scanner ready for another input. It keeps its [Names].
func (s *Scanner) Reset(o Options) {
	if s.adopted != nil {
		s.buf, s.tokens = s.own.buf, s.own.tokens
	}
	if len(s.buf) != readSize+padding {
		s.buf = make([]byte, readSize+padding)
	}
	s.input = input{options: o.withDefaults(), cursor: cursor{line: 1}}
	s.batch, s.attributes.batch, s.html = Batch{scanner: s}, &s.batch, nil
	if o.Syntax != XML {
		if s.idleHTML == nil {
			s.idleHTML = &htmlReader{Scanner: s}
		}
		s.html, s.attributes.batch = s.idleHTML, &s.idleHTML.built
		s.html.reset()
	}
}

// Names returns the names that the scanner has met.
func (s *Scanner) Names() *Names { return &s.names }

// Space returns room for more input, at least one byte.
func (s *Scanner) Space() []byte {
	s.leaveBatch()
	if s.start > 0 {
		if s.widths != nil {
			copy(s.widths, s.widths[s.start:s.end])
		}
		s.end = copy(s.buf, s.buf[s.start:s.end])
		s.start, s.bufOffset = 0, s.batch.Offset
	}
	if t := s.transcoder; t != nil {
		t.raw = slices.Grow(t.raw, readSize/2)
		return t.raw[len(t.raw) : len(t.raw)+readSize/2]
	}
	s.reserve(readSize / 2)
	return s.buf[s.end:min(s.end+readSize, len(s.buf)-padding)]
}

// reserve makes room for n more bytes in the buffer.
func (s *Scanner) reserve(n int) {
	if missing := s.end + n + padding - len(s.buf); missing > 0 {
		s.buf = append(s.buf, make([]byte, max(missing, len(s.buf)/4))...)
		if s.widths != nil {
			s.widths = append(s.widths, make([]uint16, len(s.buf)-len(s.widths))...)
		}
	}
}

// Filled reports that n bytes of input were copied to Space.
func (s *Scanner) Filled(n int) {
	if t := s.transcoder; t != nil {
		t.raw = t.raw[:len(t.raw)+n]
		s.decodeRaw()
	} else {
		s.setWidths(n)
	}
}

// Close ends the input, with the error that cut it short or nil.
func (s *Scanner) Close(err error) {
	if s.closed, s.readErr = true, err; s.transcoder != nil {
		s.leaveBatch()
		s.decodeRaw()
	}
}

// Next returns the next batch, or nil if it needs more input. After the last
// batch it returns [io.EOF], a [*SyntaxError], a [*LimitError] or a [*ReadError].
func (s *Scanner) Next() (*Batch, error) {
	if s.adopted != nil && s.batch.Data == nil {
		return s.adoptedBatch(), nil
	}
	s.leaveBatch()
	if s.err != nil {
		return nil, s.err
	} else if s.html != nil {
		return s.html.next()
	}
	n := 0
	size, err := s.prepare()
	data := s.buf[s.start:s.end]
	if err == nil {
		n, err = s.scan(data, min(size, len(data)))
	}
	if err != nil && !errors.Is(err, errShort) {
		s.err = err
	}
	switch n = s.review(data[:n]); {
	case n > 0:
		s.batch.Data, s.batch.Tokens = data[:n], s.tokens[:s.count]
		s.start += n
		return &s.batch, nil
	case s.err != nil:
	case len(data) > s.options.MaxTag+maxReference:
		s.err = s.tooLong(0)
	case s.closed:
		s.err = s.ending(data)
	}
	return nil, s.err
}

// prepare brings the buffer into the form that is scanned, and returns the most that the next batch may take.
func (s *Scanner) prepare() (size int, err error) {
	if c := s.nextCharset; c.Encoding != nil {
		s.nextCharset = charset{}
		s.startDecoding(c, c.keepsASCII() && !s.options.Strict)
	}
	if !s.begun {
		err = s.begin()
	}
	if err != nil || !s.doctype.splices || s.inSection != StartTag || s.progress.scanned > 0 {
		return windowSize, err
	}
	return s.splice()
}

// review looks for the faults that the inner loops do not. It returns the length of
// the batch, which it cuts before the first.
func (s *Scanner) review(data []byte) int {
	for _, check := range [...]func(*Scanner, []byte) (int, error){(*Scanner).overLimit, (*Scanner).account, (*Scanner).accountDefaults, (*Scanner).checkStrictly} {
		at, err := check(s, data)
		if err == nil {
			continue
		}
		for ; s.count > 0 && int(s.tokens[s.count-1].End) > at; s.count-- {
			at = min(at, int(s.tokens[s.count-1].Start))
		}
		s.err, data = err, data[:at]
	}
	return len(data)
}

func (s *Scanner) leaveBatch() {
	if s.html != nil {
		s.html.leave()
	}
	s.batch.Offset += int64(len(s.batch.Data))
	s.batch.Data, s.batch.Tokens, s.count, s.declares = nil, nil, 0, false
	if s.adopted != nil {
		s.leaveBlock()
	}
	s.place(0)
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
	case s.options.Strict && !s.checker.sawRoot:
		return s.errorf(at, "the input has no root element")
	}
	return io.EOF
}

// scan makes tokens of a prefix of data and returns its length, with the error
// that stopped it, if any.
func (s *Scanner) scan(data []byte, size int) (int, error) {
	eventSize := s.eventSize
	s.eventSize = 0
	switch {
	case len(data) == 0:
		return 0, nil
	case len(data) == eventSize:
		return s.event(data)
	case s.inSection != StartTag:
		return s.section(data, s.inSection, 0, 0)
	case s.progress.scanned > 0:
		return s.markup(data, 0)
	}
	w := (*window)(data[:len(window{})])
	marks := s.kernel.marks(w, size, &s.marks)
	s.reserveLevels(marks)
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

func (s *Scanner) reserveLevels(marks int) {
	if need := s.depth + marks + 2; len(s.open) < need {
		s.open = slices.Grow(s.open, need-len(s.open))[:need]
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
	if whole := from + wholeReferences(data[from:end]); whole < end && (end == len(data) || end == windowSize) {
		return whole, nil
	}
	if end < len(data) && data[end] == '&' {
		return end, nil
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
