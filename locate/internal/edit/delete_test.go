package edit

import (
	"cmp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/locate/internal/budget"
	"github.com/pfgrep/pfgrep/locate/internal/enginetest"
	"github.com/pfgrep/pfgrep/locate/internal/pending"
	"github.com/pfgrep/pfgrep/locate/internal/spool"
	"github.com/pfgrep/pfgrep/locate/internal/tee"
	"github.com/pfgrep/pfgrep/stream"
)

// A follower copies the input after each batch, as far as no match may still come.
type follower struct{ *Deleter }

func (f follower) EndBatch() error {
	if err := f.Deleter.EndBatch(); err != nil {
		return err
	}
	origin, isWaiting, err := f.FirstWaiting()
	if !isWaiting {
		return err
	}
	return f.CopyTo(origin)
}

// without returns a text less the matches of a pattern, and their number.
func without(t *testing.T, pattern, text string, size int, o Options) (left string, deleted int64, err error) {
	return withoutIn(t, "", pattern, text, size, o)
}

// withoutIn is without for a text in the encoding of a label.
func withoutIn(t *testing.T, label, pattern, text string, size int, o Options) (string, int64, error) {
	var syntax stream.Syntax
	if o.IsHTML {
		syntax = stream.HTML
	}
	s := enginetest.NewSearch(enginetest.XPath(t, pattern), stream.Options{Syntax: syntax, Encoding: label})
	const plenty = 1 << 20
	b := budget.New(plenty, 0, "")
	var out strings.Builder
	o.Scanner, o.Out = s.Scanner, &out
	d := NewDeleter(pending.New(s.Scanner, &b, pending.Sizes{Waiting: plenty}), o)
	d.Input = tee.New(s.Scanner, spool.Spool{Budget: plenty, Disk: &b.Disk})
	s.Intake = d.Input

	err := s.Run(follower{d}, text, size)
	err = cmp.Or(err, d.CopyTo(d.Input.End()), d.Finish(), d.CheckRoot())
	return out.String(), d.Found(), err
}

func TestAllButTheOutermostMatchesIsCopied(t *testing.T) {
	for i, c := range enginetest.Cases {
		document := enginetest.RandomDocument(uint64(i), 25)
		matches := document.Select(c.Matches)
		if len(matches) == 0 || matches[0].Kind == constraint.Document || matches[0].Is("r") {
			continue
		}
		var want strings.Builder
		var copiedTo, outermost int64
		for _, n := range matches {
			if n.Start >= copiedTo {
				want.WriteString(document.Text[copiedTo:n.Start])
				copiedTo = n.End
				outermost++
			}
		}
		want.WriteString(document.Text[copiedTo:])
		for _, size := range enginetest.ReadSizes {
			left, deleted, err := without(t, c.Pattern, document.Text, size, Options{})
			require.NoError(t, err)
			assert.Equal(t, want.String(), left, c.Pattern)
			assert.Equal(t, outermost, deleted, c.Pattern)
		}
	}
}

func TestWhatIsLeftAtTheEdges(t *testing.T) {
	for _, c := range []struct {
		pattern, text, want string
		options             Options
	}{
		{"a", "<r><a>1</a><a>2</a><a>3</a></r>", "<r><a>3</a></r>", Options{Limit: 2}},
		{"a", "<a/>\n<b/>", "\n<b/>", Options{}},
		{"a", "<r>]]<a/>></r>", "<r>]]&gt;</r>", Options{}},
		{"a", "<r>]<a/>]<a/>]>></r>", "<r>]]]&gt;></r>", Options{}},
		{"a", "<r>]<a/>>]]<a/> ></r>", "<r>]>]] ></r>", Options{}},
		{"head | i", "<p>]]<i>1</i>>", "<p>]]>", Options{IsHTML: true}},
	} {
		for _, size := range enginetest.ReadSizes {
			left, _, err := without(t, c.pattern, c.text, size, c.options)
			require.NoError(t, err)
			assert.Equal(t, c.want, left)
		}
	}
}

func TestSomeMatchesCannotBeDeleted(t *testing.T) {
	const text = `<!DOCTYPE r [<!ENTITY e "<a/>"><!ATTLIST r k CDATA "d">]><r>&e;</r>`
	for pattern, want := range map[string]string{
		"a": "has no bytes to delete", "@k": "has no bytes to delete", "r": "leaves no document",
	} {
		_, _, err := without(t, pattern, text, enginetest.Whole, Options{})
		assert.ErrorContains(t, err, want, pattern)
	}
}

func TestACutIsGuardedByWholeCharactersInWideEncodings(t *testing.T) {
	for _, wide := range []encoding.Encoding{
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		unicode.UTF16(unicode.BigEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
	} {
		encode := func(content string) string {
			text, err := wide.NewEncoder().String("<r>" + content + "</r>")
			require.NoError(t, err)
			return text
		}
		// The escaped characters have the bytes of > or ] in them.
		for content, want := range map[string]string{
			"]]<a/>>":      "]]&gt;",
			"]<a/>]>":      "]]&gt;",
			"]]<a/>\u4e3e": "]]\u4e3e",
			"]]<a/>\u3e00": "]]\u3e00",
			"\u5d5d<a/>>":  "\u5d5d>",
		} {
			for _, size := range enginetest.ReadSizes {
				left, _, err := without(t, "a", encode(content), size, Options{})
				require.NoError(t, err)
				require.Equal(t, encode(want), left, "%s in %v", content, wide)
			}
		}
	}
}
