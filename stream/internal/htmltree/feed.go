package htmltree

import (
	"bytes"
	"io"
	"unicode/utf8"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
)

// A tokenizerInput gives the tokenizer the bytes at hand, and notes when it wants more.
type tokenizerInput struct {
	prelude   []byte // A start tag that comes first, to put a new tokenizer in the state for raw text.
	data      []byte
	exhausted bool // The tokenizer has read past the end of data, so its last token may be incomplete.
}

func (in *tokenizerInput) Read(p []byte) (n int, err error) {
	if len(in.prelude) > 0 {
		n = copy(p, in.prelude)
		in.prelude = in.prelude[n:]
		return n, nil
	}
	in.exhausted = len(in.data) == 0
	if in.exhausted {
		return 0, io.EOF
	}
	n = copy(p, in.data)
	in.data = in.data[n:]
	return n, nil
}

// Feed takes the tokens in data that no later bytes could change, or all of them if data is final. It reports
// whether it has got that far before the sink was full. The next call must begin with the bytes that the sink
// was not given.
func (b *Builder) Feed(data []byte, final bool) (done bool) {
	b.input = tokenizerInput{data: data}
	b.hasNUL = bytes.IndexByte(data, 0) >= 0
	if found, done := b.feedLongTag(data, final); found {
		return done
	}
	// A tokenizer cannot wait for input, so each call has a new one.
	tokenizer := html.NewTokenizer(&b.input)
	if b.rawTag != nil {
		b.input.prelude = b.rawTag.startMarkup
		tokenizer.Next()
	}
	for !b.sink.Full() {
		tokenizer.AllowCDATA(b.top().space != HTML)
		kind := tokenizer.Next()
		size := len(tokenizer.Raw())
		b.token, data = data[:size], data[size:]
		switch {
		case b.input.exhausted && !final:
			if kind == html.TextToken && !b.isCDATA() {
				b.token = b.token[:b.settledText()]
				b.text()
			}
			return true
		case kind == html.ErrorToken:
			b.take(Ignored, len(b.token))
			b.finish()
			return true
		}
		b.process(kind)
		if b.rawTag == nil {
			tokenizer.NextIsNotRawText()
		}
	}
	return false
}

// process gives the whole of the current token to the sink.
func (b *Builder) process(kind html.TokenType) {
	if kind == html.TextToken {
		b.text()
		return
	}
	b.skipsNewline = false
	foldCase := b.mode != inWrittenTree
	switch kind {
	case html.StartTagToken, html.SelfClosingTagToken:
		b.selfClosed = kind == html.SelfClosingTagToken
		t := b.tags.named(TagName(b.token), foldCase)
		for reprocess := true; reprocess; {
			reprocess = b.startTag(t)
		}
		b.sawStartTag = true
	case html.EndTagToken:
		t := b.tags.named(TagName(b.token[1:]), foldCase) // The slash takes the place of a start tag's <.
		for reprocess := true; reprocess; {
			reprocess = b.endTag(t)
		}
	case html.CommentToken:
		b.comment()
	default: // The token is a doctype.
		if b.mode == initial {
			b.mode = beforeHTML
			b.noQuirks = !isQuirky(b.token)
		}
	}
	b.take(Ignored, len(b.token))
}

// settledText returns how much of a text token at the end of the bytes at hand can be taken. That part is sure
// to be text, decodes the same whatever follows, and leaves the tokenizer in the state that it began in.
func (b *Builder) settledText() int {
	text := b.token
	if b.rawTag != nil && b.rawTag.atom == atom.Script {
		text, _, _ = bytes.Cut(text, []byte("<!--")) // What follows is read in the states for escaped scripts.
	}
	if i := lastIndexWithin(text, '<', len("</plaintext")); i >= 0 { // No end tag of raw text is longer.
		text = text[:i]
	}
	if i := lastIndexWithin(text, '&', maxReferenceLength); i >= 0 && i+referenceLength(text[i:]) == len(text) {
		text = text[:i]
	}
	text = bytes.TrimSuffix(text, []byte("\r")) // A line feed may follow.
	for i := len(text) - 1; i >= 0 && i > len(text)-utf8.UTFMax; i-- {
		if utf8.RuneStart(text[i]) && !utf8.FullRune(text[i:]) {
			return i
		}
	}
	return len(text)
}

// lastIndexWithin returns the index of the last c among the last n bytes of text, or -1.
func lastIndexWithin(text []byte, c byte, n int) int {
	from := max(len(text)-n, 0)
	if i := bytes.LastIndexByte(text[from:], c); i >= 0 {
		return from + i
	}
	return -1
}
