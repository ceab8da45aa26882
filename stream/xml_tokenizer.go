package stream

import (
	"errors"

	"github.com/pfgrep/pfgrep/stream/internal/magic"
	"github.com/pfgrep/pfgrep/stream/internal/simd"
	"github.com/pfgrep/pfgrep/stream/internal/xmltext"
)

// errEndBatch is no fault. It says that the batch must end here, mostly because the next token needs more input.
var errEndBatch = errors.New("end of the batch")

// maxWindowTokens is more than the tokens that begin in one window, as the shortest has three bytes.
const maxWindowTokens = simd.WindowSize / 2

// A tokenizer splits XML into tokens, and checks that the tags nest. It does not look inside attributes or text.
//
// It works on one window at a time. The kernel lists the marks in that, and its loop commonTags makes the tokens of
// plain tags and comments. Where that loop stops, the method markup takes one piece of markup of any kind. Only
// markup and its helpers give errors, so all kernels give the same.
//
// Its methods take all unread bytes as data, and return the index up to which the batch may take them.
// Between two batches, the tokenizer is in one of three states:
//
//	between tokens    The next byte is text or a <.
//	in a section      A comment, CDATA section or instruction was cut, and the next batch goes on with its body.
//	searching         The next bytes begin a tag or a declaration, which is never cut, and whose end has not come.
type tokenizer struct {
	input  *input
	names  *Names
	kernel *Kernel

	// The assembly reads and writes these, and the marks.
	tokens      []Token // of which the first count are the batch's; the others are room
	count       int
	stack       elementStack
	windowStart uint32 // the index of the window in the batch; zero except in a helper

	isDeclaration bool  // the batch's one token is an XML declaration or a DOCTYPE
	unmatched     []int // in a helper, the indexes of the end tags whose elements began before the block
	tokenizerState

	marks simd.Marks
}

// tokenizerState is what a tokenizer carries from one batch to the next, besides its stack.
type tokenizerState struct {
	section    cutSection
	search     search
	misspelled misspelling

	sawMarkup, sawElement bool
}

func (z *tokenizer) init(in *input, names *Names, kernel *Kernel) {
	z.input = in
	z.names = names
	z.kernel = kernel
	z.stack = elementStack{names: names, open: []NameID{Unnamed}}
}

// reset begins an input.
func (z *tokenizer) reset() {
	z.stack = elementStack{names: z.names, open: z.stack.open}
	z.tokenizerState = tokenizerState{}
	z.beginBatch()
}

func (z *tokenizer) beginBatch() {
	z.count = 0
	z.isDeclaration = false
}

// isInMarkup reports whether the tokenizer is in a section or searching.
func (z *tokenizer) isInMarkup() bool { return z.section.isOpen || z.search.scanned > 0 }

// scan makes tokens of the markup that begins in the first size bytes of data, which are at most a window.
// Data is not empty, and has the buffer's padding.
func (z *tokenizer) scan(data []byte, size int) (int, error) {
	switch {
	case z.section.isOpen:
		return z.sectionBody(data, z.section.kind, 0, 0)
	case z.search.scanned > 0:
		return z.markup(data, 0)
	}
	window, marks := z.classify(data, size)
	for i := 0; ; {
		i = z.kernel.commonTags(z, window, i, marks)
		if i == marks {
			return z.text(data, size, false)
		}
		at, err := z.text(data, int(z.marks[i].At()), true)
		if err != nil {
			return at, err
		}
		end, err := z.markup(data, at)
		if err != nil || end >= size || z.section.isOpen {
			return end, err
		}
		i = z.firstMarkFrom(end, i, marks)
	}
}

// classify lists the marks in the first size bytes of data, and returns the window and their number.
func (z *tokenizer) classify(data []byte, size int) (window *simd.Window, marks int) {
	window = (*simd.Window)(data[:len(window)])
	marks = z.kernel.loops.Classify(window, size, &z.marks)
	z.stack.reserve(marks)
	return window, marks
}

// firstMarkFrom returns the index of the first of marks[i:n] that is not before a position, or n.
func (z *tokenizer) firstMarkFrom(position, i, n int) int {
	for i < n && int(z.marks[i].At()) < position {
		i++
	}
	return i
}

// add appends a token at the current depth.
func (z *tokenizer) add(t Token) {
	t.Depth = int32(z.stack.depth)
	z.tokens[z.count] = t
	z.count++
	z.sawMarkup = true
}

// text checks the text from the last token up to end. A batch may take all of that, unless it would split a
// reference, a CRLF or a UTF-8 sequence.
func (z *tokenizer) text(data []byte, end int, beforeMarkup bool) (int, error) {
	from := 0
	if z.count > 0 {
		from = int(z.tokens[z.count-1].End)
	}
	if z.stack.depth == 0 {
		return z.outerText(data, from, end)
	}
	if beforeMarkup || z.input.isClosed && end == len(data) {
		return end, nil
	}
	// Any other end is the & of an entity that is to be spliced, and cuts nothing.
	mayCutReference := end == len(data) || end == simd.WindowSize
	if whole := from + xmltext.WholeReferences(data[from:end]); whole < end && mayCutReference {
		return whole, nil
	}
	if end < len(data) && data[end] == '&' {
		return end, nil
	}
	return from + xmltext.WholeCharacters(data[from:end]), nil
}

// outerText is text for what lies outside any element. That must be white space or byte-order marks, which files
// keep when they are joined.
func (z *tokenizer) outerText(data []byte, from, end int) (int, error) {
	in := z.input
	for at := xmltext.SkipSpace(data[:end], from); at < end; {
		isFirstByte := in.buffer.Offset()+int64(at) == 0
		if !xmltext.StartsLike(data[at:], xmltext.ByteOrderMark) || in.options.Strict && !isFirstByte {
			return at, z.misplaced(data, at, "text outside any element")
		}
		afterMark := at + len(xmltext.ByteOrderMark)
		if afterMark > end {
			return at, nil
		}
		at = xmltext.SkipSpace(data[:end], afterMark)
	}
	if end == len(data) && end > from && data[end-1] == '\r' && !in.isClosed {
		return end - 1, nil
	}
	return end, nil
}

// checkEnd returns an error unless the input may end here, with some bytes of which no token can be made.
func (z *tokenizer) checkEnd(rest []byte) error {
	switch at := len(rest); {
	case z.section.isOpen:
		description := sections[z.section.kind].description
		return z.errorf(at, "the input ends inside %s that begins at %v", description, z.section.start)
	case at > 0:
		const format = "the input ends inside the markup that begins at %v with %s"
		return z.errorf(at, format, z.input.place(0), excerpt(rest))
	case z.stack.depth > 0:
		return z.errorf(at, "the input ends before </%s>", excerpt(z.stack.innermost()))
	}
	return nil
}

// errorf returns a syntax error with the path of the open elements.
func (z *tokenizer) errorf(at int, format string, args ...any) *SyntaxError {
	err := z.input.errorf(at, format, args...)
	err.Path = z.stack.path()
	return err
}

// misplaced returns the error for bytes that cannot be XML. Before any markup, they mean that the input is
// something else altogether, and it waits for enough of them to say what.
func (z *tokenizer) misplaced(data []byte, at int, message string) error {
	head := data[at:min(at+magic.HeadSize, len(data))]
	switch {
	case z.sawMarkup:
		return z.errorf(at, "%s", message)
	case len(head) < magic.HeadSize && !z.input.isClosed:
		return errEndBatch
	}
	return z.notMarkup(at, magic.Describe(head))
}

func (z *tokenizer) notMarkup(at int, description string) error {
	err := z.errorf(at, "%v: it seems to be %s", ErrNotMarkup, description)
	err.cause = ErrNotMarkup
	return err
}
