package stream

import (
	"errors"
	"io"

	"github.com/pfgrep/pfgrep/stream/internal/charset"
	"github.com/pfgrep/pfgrep/stream/internal/simd"
	"github.com/pfgrep/pfgrep/stream/internal/xmltext"
)

// An xmlFrontEnd reads XML. Its batches are stretches of the input's buffer, which it does not copy.
// It makes each in three steps:
//
//  1. prepare brings the unread bytes into the form that is scanned: UTF-8, with entities spliced in.
//  2. The tokenizer makes the tokens. For a caller's event or a helper's block, it need not search for them.
//  3. review checks what the tokenizer's inner loops leave out, and cuts the batch before the first fault.
//
// An error is returned after the batch that has all that came before it.
type xmlFrontEnd struct {
	input *input
	batch *Batch

	prolog    prolog
	expansion expansion
	checker   strictChecker

	eventSize int    // if the unread bytes are one event from [Scanner.TakeEvent]; else zero
	adopted   *Block // whose bytes the buffer has borrowed, or nil
	err       error

	tokenizer tokenizer
}

func newXMLFrontEnd(in *input, batch *Batch) *xmlFrontEnd {
	x := &xmlFrontEnd{input: in, batch: batch}
	x.tokenizer.init(in, batch.names, batch.kernel)
	return x
}

func (x *xmlFrontEnd) reset() {
	x.checker = strictChecker{input: x.input, batch: x.batch, fragments: x.checker.fragments}
	x.expansion = expansion{input: x.input, batch: x.batch}
	x.prolog = prolog{input: x.input, batch: x.batch, checker: &x.checker, expansion: &x.expansion}
	x.eventSize = 0
	x.adopted = nil
	x.err = nil
	if x.tokenizer.tokens == nil {
		x.tokenizer.tokens = make([]Token, maxWindowTokens)
	}
	x.tokenizer.reset()
}

func (x *xmlFrontEnd) next() (*Batch, error) {
	if isNewlyAdopted := x.adopted != nil && x.batch.Data == nil; isNewlyAdopted {
		return x.adoptedBatch(), nil
	}
	x.leave()
	if x.err != nil {
		return nil, x.err
	}
	length, err := x.tokenize()
	if err != nil && !errors.Is(err, errEndBatch) {
		x.err = err
	}
	z, unread := &x.tokenizer, x.input.buffer.Unread()
	data, tokens, err := x.review(unread[:length], z.tokens[:z.count], z.stack.depth)
	if err != nil {
		x.err = err
	}
	switch {
	case len(data) > 0:
		x.input.buffer.Take(len(data))
		x.batch.Data, x.batch.Tokens = data, tokens
		return x.batch, nil
	case x.err != nil:
	case len(unread) > x.input.options.MaxTag+xmltext.MaxReference: // Text too may wait, for the end of a reference.
		x.err = x.input.tooLong(0)
	case x.input.isClosed:
		x.err = x.ending(unread)
	}
	return nil, x.err
}

func (x *xmlFrontEnd) leave() {
	if x.adopted != nil {
		x.leaveBlock()
	}
	x.tokenizer.beginBatch()
	x.batch.leave()
	x.input.release()
}

// tokenize makes tokens of a prefix of the unread bytes, and returns its length with the error that stopped it.
func (x *xmlFrontEnd) tokenize() (length int, err error) {
	eventSize := x.eventSize
	x.eventSize = 0
	size, err := x.prepare()
	data := x.input.buffer.Unread()
	if err != nil || len(data) == 0 {
		return 0, err
	}
	z := &x.tokenizer
	if len(data) == eventSize {
		return z.event(data)
	}
	followsMarkup := z.sawMarkup
	length, err = z.scan(data, min(size, len(data)))
	if z.isDeclaration {
		start := int(z.tokens[0].Start)
		if err := x.prolog.read(data[start:length], start, followsMarkup); err != nil {
			z.beginBatch() // The batch ends before the declaration.
			return start, err
		}
	}
	return length, err
}

// prepare brings the unread bytes into the form that is scanned, and returns how many of them the tokenizer may
// search for markup.
func (x *xmlFrontEnd) prepare() (size int, err error) {
	in := x.input
	if declared := x.prolog.nextCharset; !declared.IsUTF8() {
		x.prolog.nextCharset = charset.UTF8
		in.startTranscoding(declared, declared.KeepsASCII() && !in.options.Strict)
	}
	if !in.isBegun {
		if !in.canBegin() {
			return 0, errEndBatch
		}
		// The input has no DOCTYPE yet, but the DTD from the options applies even without one.
		if err := x.prolog.declare(nil, 0); err != nil {
			return 0, err
		}
		if err := in.begin(); err != nil {
			return 0, err
		}
	}
	if x.batch.doctype.HasSpliced && !x.tokenizer.isInMarkup() {
		return x.splice()
	}
	return simd.WindowSize, nil
}

// review looks for the faults that the tokenizer does not, in some data and its tokens, after which depth elements
// are open. It returns the part before the first fault. Each check sees only what the earlier ones have left.
func (x *xmlFrontEnd) review(data []byte, tokens []Token, depth int) (_ []byte, _ []Token, fault error) {
	cutAt := func(at int, err error) {
		if err == nil {
			return
		}
		for len(tokens) > 0 && int(tokens[len(tokens)-1].End) > at {
			at = min(at, int(tokens[len(tokens)-1].Start))
			tokens = tokens[:len(tokens)-1]
		}
		data, fault = data[:at], err
	}
	cutAt(x.checkLimits(data, tokens, depth))
	if !x.tokenizer.isDeclaration { // The references in a DOCTYPE are not expanded where they stand.
		cutAt(x.expansion.countReferences(data, tokens))
	}
	cutAt(x.expansion.countDefaults(data, tokens))
	if x.input.options.Strict {
		cutAt(x.checker.check(data, tokens))
	}
	return data, tokens, fault
}

// checkLimits finds the first token that is too deep or too long. Sections may be of any length.
func (x *xmlFrontEnd) checkLimits(data []byte, tokens []Token, depth int) (at int, err error) {
	o := &x.input.options
	// Each token changes the depth by one at most, so nearly all batches need no look at theirs.
	if depth+len(tokens) <= o.MaxDepth && len(data) <= o.MaxTag {
		return 0, nil
	}
	for _, t := range tokens {
		switch {
		case t.Kind == CData || t.Kind == Comment || t.Kind == Instruction:
		case int(t.End-t.Start) > o.MaxTag:
			return int(t.Start), x.input.tooLong(int(t.Start))
		case t.Name != Unnamed && int(t.Depth) >= o.MaxDepth:
			return int(t.Start), x.input.tooDeep(int(t.Start))
		}
	}
	return 0, nil
}

// ending returns the outcome for an input that ends with some bytes of which no token can be made.
func (x *xmlFrontEnd) ending(rest []byte) error {
	if x.input.readErr != nil {
		return x.input.readError(len(rest))
	}
	if err := x.tokenizer.checkEnd(rest); err != nil {
		return err
	}
	if x.input.options.Strict && !x.checker.sawRoot {
		return x.input.errorf(0, "the input has no root element")
	}
	return io.EOF
}

// isPlain reports whether further bytes of the input would be scanned as they are, without a prepare step.
func (x *xmlFrontEnd) isPlain() bool {
	isUTF8 := x.input.isBegun && x.prolog.nextCharset.IsUTF8()
	return isUTF8 && !x.input.buffer.HasWidths() && !x.batch.doctype.HasSpliced
}

// isCaughtUp reports whether all input so far has gone into batches, and ends between two tokens.
func (x *xmlFrontEnd) isCaughtUp() bool {
	return len(x.input.buffer.Unread()) == 0 && !x.tokenizer.isInMarkup() && x.err == nil
}

func (x *xmlFrontEnd) place(offset int64) Place   { return x.input.place(int(offset - x.batch.Offset)) }
func (x *xmlFrontEnd) end(offset int64) int64     { return x.place(offset).Offset }
func (x *xmlFrontEnd) expanded(offset int64) bool { return x.input.buffer.IsFromEntity(offset) }
func (x *xmlFrontEnd) rewritten() bool            { return x.input.buffer.HasWidths() }
func (x *xmlFrontEnd) scanned() int64             { return x.input.places.Released() }
