package locate

import (
	"bytes"
	"context"
	"encoding/xml"
	"fmt"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

// checkWellFormed returns xmllint's complaints as an error. Those about namespaces leave its exit status zero.
func checkWellFormed(t *rapid.T, document []byte) error {
	cmd := exec.CommandContext(t.Context(), "xmllint", "--noout", "-")
	cmd.Stdin = bytes.NewReader(document)
	out, err := cmd.CombinedOutput()
	if err != nil || bytes.Contains(out, []byte("error")) {
		return fmt.Errorf("%s", out)
	}
	return nil
}

// joinedCloser matches a ]]> with a cut in it, where NUL stands for a cut.
var joinedCloser = regexp.MustCompile("](\x00+]\x00*|]\x00+)>")

// without returns a text less some matches. A > that a cut brings after ]] is escaped.
func without(text string, matches []Match) string {
	marked, from := "", int64(0)
	for _, m := range matches {
		marked += text[from:m.Start] + "\x00"
		from = m.End
	}
	marked = joinedCloser.ReplaceAllString(marked+text[from:], "]]&gt;")
	return strings.ReplaceAll(marked, "\x00", "")
}

func TestDeleteLeavesAllOtherBytes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		d := dice{t}
		document, text := randomDocument(d, false)
		pattern := xpathMaker{dice: d, irregular: true}.pattern()
		p, err := Compile(pattern.text)
		skipIfTooLarge(t, err)
		require.NoError(t, err)
		matches := expectedMatches(selectAll(document, pattern), text, Options{Outermost: true})
		want := without(text, matches)
		if d.oneIn(3) {
			text = inUTF16(text, nil)
			want = inUTF16(want, nil)
		}

		var out strings.Builder
		p = pick(d, inEveryTuning(p)...)
		input := &chunked{text, pick(d, 1, 7, len(text))}
		deleted, err := p.Delete(context.Background(), &out, input, Options{})
		if err != nil {
			require.ErrorContains(t, err, "leaves no document")
		}
		require.Len(t, matches, int(deleted))
		require.Equal(t, want, out.String(), "%s on %q", pattern.text, text)
	})
}

func TestWhatIsCutPassesXmllint(t *testing.T) {
	needXmllint(t)
	rapid.Check(t, func(t *rapid.T) {
		d := dice{t}
		document, text := randomDocument(d, true)
		pattern := then(self, "//", xpathMaker{dice: d}.path(0))
		if !d.oneIn(3) || checkWellFormed(t, []byte(text)) != nil {
			return
		}
		p := pick(d, inEveryTuning(MustCompile(pattern.text))...)
		size := pick(d, 1, 7, len(text))
		var left bytes.Buffer
		if _, err := p.Delete(context.Background(), &left, &chunked{text, size}, Options{}); err == nil {
			require.NoError(t, checkWellFormed(t, left.Bytes()), "%s on %q", pattern.text, text)
		}
		// The standalone matches, put in one document, must be well-formed and keep their text.
		var matches []Match
		o := Options{Want: Standalone, Pieces: true}
		require.NoError(t, p.Run(context.Background(), &chunked{text, size}, o, collect(&matches)))
		wrapped, want := "<all>", ""
		for i, n := range pattern.eval(document) {
			wrapped += "<m>" + string(matches[i].Source) + "</m>"
			if n.kind&(ElementNode|TextNode) != 0 {
				want += n.stringValue()
			} else if n.kind == DocumentNode {
				return
			}
		}
		wrapped += "</all>"
		require.NoError(t, checkWellFormed(t, []byte(wrapped)), "%s on %q", pattern.text, text)
		v, err := MustCompile("string(/)").Evaluate(context.Background(), strings.NewReader(wrapped), Options{})
		require.NoError(t, err)
		require.Equal(t, want, v.String())
	})
}

// events writes a node much as markup, in the form that eventText gives.
func (n *tree) events() (all string) {
	switch n.kind {
	case ElementNode:
		all = "<" + n.name
		for _, a := range n.attrs {
			all += " " + a.name + "=" + a.value
		}
		all += ">"
	case TextNode:
		return n.value
	case DocumentNode:
	default:
		return "(" + n.name + " " + n.value + ")"
	}
	for _, c := range n.children {
		all += c.events()
	}
	if n.kind == ElementNode {
		all += "</" + n.name + ">"
	}
	return all
}

// eventText writes one event, without any namespace declaration.
func eventText(e *Event) (text string) {
	if e.Kind != ElementNode {
		if e.Begins {
			text = "(" + e.Name + " "
		}
		text += string(e.Text)
		if e.Ends {
			text += ")"
		}
		return text
	}
	if e.Begins {
		text = "<" + e.Name
	}
	for _, a := range e.Attrs {
		if !strings.HasPrefix(a.Name, "xmlns") {
			text += " " + a.Name + "=" + a.Value
		}
	}
	if e.Ends {
		text += "</" + e.Name
	}
	return text + ">"
}

func TestAVisitorGetsAllInsideEachMatch(t *testing.T) {
	tunings := inEveryTuning(MustCompile("/ | //node() | //@*"))
	rapid.Check(t, func(t *rapid.T) {
		d := dice{t}
		document, text := randomDocument(d, false)
		want := "[" + document.events() + "]"
		for _, n := range document.descendants() {
			want += "[" + n.events() + "]"
			for _, a := range n.attrs {
				want += "[" + a.events() + "]"
			}
		}
		got := ""
		writing := func(sign string) Handler {
			return func(*Match) error {
				got += sign
				return nil
			}
		}
		visitor := Visitor{
			Enter: writing("["),
			Leave: writing("]"),
			Event: func(e *Event) error {
				got += eventText(e)
				return nil
			},
		}
		p := pick(d, tunings...)
		input := &chunked{text, pick(d, 1, 7, len(text))}
		require.NoError(t, p.Visit(context.Background(), input, Options{}, visitor))
		require.Equal(t, want, got, "%q", text)
	})
}

// rawTokens gives the tokens of a decoder with their prefixes as written.
type rawTokens struct{ *xml.Decoder }

func (r rawTokens) Token() (xml.Token, error) { return r.RawToken() }

func TestTokensKeepTheirPrefixes(t *testing.T) {
	const document = `<r xmlns="urn:d" xmlns:p="urn:p"><p:a p:x="1" xml:lang="en">t<u:b/></p:a><a/></r>`
	decoder := func(text string) *xml.Decoder { return xml.NewDecoder(strings.NewReader(text)) }
	for _, r := range []xml.TokenReader{decoder(document), rawTokens{decoder(document)}} {
		var found []Match
		require.NoError(t, MustCompile("p:a | a").RunTokens(t.Context(), r, Options{Want: Source}, collect(&found)))
		require.Len(t, found, 2)
		require.Equal(t, `<p:a p:x="1" xml:lang="en">t<u:b></u:b></p:a>`, string(found[0].Source))
	}
	var found []Match
	err := MustCompile("a").RunTokens(t.Context(), decoder("<r><a/><"), Options{}, collect(&found))
	require.ErrorAs(t, err, new(*xml.SyntaxError))
	require.Len(t, found, 1)
}
