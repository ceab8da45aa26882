package archive

import (
	"errors"
	"io"

	"github.com/pfgrep/pfgrep/stream/internal/source"
)

// maxSmallSize bounds the memory of a detached member, of which each worker may have a few waiting.
const maxSmallSize = 1 << 20

// A Member is a file in an archive. Its content can be read once.
//
// A format sets exactly one of content and open. The reader content is valid only until the [Visitor] returns,
// unless the member is detached. The function open works for as long as the archive's [File] does.
type Member struct {
	Name string

	size    int64 // The size of the content, or zero if it is not known.
	content io.Reader
	open    func() io.ReadCloser
}

// IsSmall reports whether the member is known to be small enough for [Member.Detach].
func (m *Member) IsSmall() bool { return m.size != 0 && m.size <= maxSmallSize }

// Detach lets a small member be read after the [Visitor] has returned, and on any goroutine.
func (m *Member) Detach() {
	if m.open != nil {
		return
	}
	// Asking for one byte more also captures the end of the content, or the error that comes in its place.
	neverEnough := func([]byte) bool { return false }
	_, m.content = source.Peek(m.content, int(m.size)+1, neverEnough)
}

// WithContent calls use with the member's content. A member that cannot be read, as when it is encrypted,
// says so in the first Read.
func (m *Member) WithContent(use func(content io.Reader) error) error {
	if m.open == nil {
		return use(m.content)
	}
	content := m.open()
	err := use(content)
	return errors.Join(err, content.Close())
}
