package stream

import (
	"bytes"
	"fmt"

	"github.com/pfgrep/pfgrep/stream/internal/buffer"
	"github.com/pfgrep/pfgrep/stream/internal/charset"
	"github.com/pfgrep/pfgrep/stream/internal/magic"
	"github.com/pfgrep/pfgrep/stream/internal/place"
	"github.com/pfgrep/pfgrep/stream/internal/xmltext"
)

// readSize is the size of a read that suits a scanner.
const readSize = buffer.ReadSize

// An input is what all front ends share of one document or stream of documents: its bytes as UTF-8, their
// places, the options, and the warnings that were given. It is reset as a whole, and then goes through
//
//	filling --begin--> filling, taking and releasing --close--> taking and releasing
//
// Until begin has chosen the encoding, the buffer has raw bytes and a front end takes none.
type input struct {
	options Options
	buffer  buffer.Buffer
	places  place.Tracker
	warned  warningKind

	isBegun        bool
	transcoder     *charset.Transcoder // nil while the input is read as UTF-8
	isEncodingSure bool                // an option or the first bytes have settled it, whatever is declared
	contentStart   int64               // the offset after the byte-order mark

	isClosed bool
	readErr  error // that has cut the input short

	// isSpeculative is set for a helper, which has no bytes in its buffer and whose errors are thrown away.
	isSpeculative bool
}

func (in *input) reset(o Options) {
	in.buffer.Reset()
	*in = input{options: o.withDefaults(), buffer: in.buffer}
}

// space returns room for more bytes. All that were taken must have been released.
func (in *input) space() []byte {
	in.buffer.Compact()
	if in.transcoder != nil {
		return in.transcoder.Space()
	}
	in.buffer.Reserve(buffer.MinRoom)
	free := in.buffer.Free()
	return free[:min(len(free), readSize)]
}

func (in *input) filled(n int) {
	if in.transcoder == nil {
		in.buffer.Fill(n)
		return
	}
	in.transcoder.Filled(n)
	in.transcode()
}

// release gives up the bytes that were taken.
func (in *input) release() {
	in.buffer.Release()
	in.places.Checkpoint(&in.buffer)
}

// place takes an index that counts from the first byte that is not released.
func (in *input) place(at int) Place {
	if in.isSpeculative {
		return Place{}
	}
	return Place(in.places.At(&in.buffer, in.buffer.Offset()+int64(at)))
}

func (in *input) head() []byte {
	unread := in.buffer.Unread()
	return unread[:min(len(unread), magic.HeadSize)]
}

// canBegin reports whether enough bytes have come to choose the encoding.
func (in *input) canBegin() bool {
	return len(in.head()) == magic.HeadSize || in.isClosed || looksLikeUTF8(in.head())
}

// looksLikeUTF8 reports whether head is enough to tell that the input begins as markup in UTF-8 does.
// That spares a live pipe the wait for a whole head.
func looksLikeUTF8(head []byte) bool {
	if bytes.HasPrefix(head, []byte(xmltext.ByteOrderMark)) {
		return true
	}
	return len(head) > 1 && (head[0] == '<' || xmltext.IsSpace(head[0])) && head[1] != 0
}

// begin chooses the encoding by the options and the first bytes.
func (in *input) begin() error {
	in.isBegun = true
	chosen, isWide := charset.UTF8, false
	if head := in.head(); !looksLikeUTF8(head) && magic.Describe(head) != magic.PBF {
		chosen, isWide = charset.Wide(head)
	}
	if label := in.options.Encoding; label != "" {
		given, ok := in.charsetByLabel(label)
		if !ok {
			return CheckEncoding(label)
		}
		// A label such as UTF-16 leaves the order of bytes to the input.
		if !isWide || given.Unit != chosen.Unit {
			chosen = given
		}
	}
	if !chosen.IsUTF8() {
		in.startTranscoding(chosen, false)
	}
	in.isEncodingSure = isWide || in.options.Encoding != ""
	if bytes.HasPrefix(in.buffer.Unread(), []byte(xmltext.ByteOrderMark)) {
		in.isEncodingSure = true
		in.contentStart = int64(len(xmltext.ByteOrderMark))
		in.places.StartLineAt(&in.buffer, in.contentStart)
	}
	return nil
}

func (in *input) charsetByLabel(label string) (c charset.Charset, ok bool) {
	if in.options.Syntax == HTML {
		return charset.ByWebLabel(label)
	}
	return charset.ByLabel(label)
}

// CheckEncoding returns an error unless a scanner knows the label of an encoding.
func CheckEncoding(label string) error {
	if _, ok := charset.ByLabel(label); !ok {
		return fmt.Errorf("the encoding %s is not known", excerpt(label))
	}
	return nil
}

// charset returns the encoding in which the input is being read.
func (in *input) charset() charset.Charset {
	if in.transcoder == nil {
		return charset.UTF8
	}
	return in.transcoder.Charset()
}

// startTranscoding reads all input from the unread bytes on in another encoding than UTF-8.
// If it is unsure, the bytes themselves may still show that they are UTF-8.
func (in *input) startTranscoding(c charset.Charset, unsure bool) {
	in.transcoder = charset.NewTranscoder(c, unsure, &in.buffer)
	in.transcode()
}

func (in *input) transcode() {
	fault := in.transcoder.Decode(&in.buffer, in.isClosed)
	if fault == nil {
		return
	}
	at, name := int(fault.Offset-in.buffer.Offset()), excerpt(fault.Charset)
	switch {
	case fault.IsUTF8:
		const format = "the input says that it is %s, but is read as UTF-8, which its bytes are; " +
			"--encoding overrides that"
		in.warn(badEncoding, at, format, name)
	case in.options.Strict:
		// This byte is not UTF-8, so the strict checker stops at it, after all that comes before.
		in.buffer.From(fault.Offset)[0] = 0xFF
	default:
		in.warn(badEncoding, at, "these bytes are not %s; --encoding names the right encoding", name)
	}
}
