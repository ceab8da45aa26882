package locate

import (
	"bytes"
	"context"
	"encoding/xml"
	"fmt"
	"os/exec"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

func lint(t *rapid.T, document []byte) error {
	cmd := exec.CommandContext(t.Context(), "xmllint", "--noout", "-")
	cmd.Stdin = bytes.NewReader(document)
	if out, err := cmd.CombinedOutput(); err != nil || bytes.Contains(out, []byte("error")) {
		return fmt.Errorf("%s", out)
	}
	return nil
}

func TestDeleteLeavesAllOtherBytes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		d := dice{t}
		document, text := randomDocument(d, false)
		pattern := xpathMaker{dice: d, irregular: true}.pattern()
		p, err := Compile(pattern.text)
		skipIfTooLarge(t, err)
		require.NoError(t, err)
		var nodes []selected
		for _, n := range pattern.eval(document) {
			nodes = append(nodes, selected{n, 0})
		}
		matches := expectedMatches(nodes, text, Options{Outermost: true})
		if d.oneIn(3) {
			text = inUTF16(text, matches)
		}
		want, from := "", int64(0)
		for _, m := range matches {
			want, from = want+text[from:m.Start], m.End
		}
		var out strings.Builder
		deleted, err := pick(d, inEveryTuning(p)...).Delete(context.Background(), &out, &chunked{text, pick(d, 1, 7, len(text))}, Options{})
		if err != nil {
			require.ErrorContains(t, err, "leaves no document")
		}
		require.Len(t, matches, int(deleted))
		if strings.Count(out.String(), "g") == strings.Count(want+text[from:], "g") { // no > is escaped
			require.Equal(t, want+text[from:], out.String(), "%s on %q", pattern.text, text)
		}
	})
}

func TestWhatIsCutPassesXmllint(t *testing.T) {
	needXmllint(t)
	rapid.Check(t, func(t *rapid.T) {
		d := dice{t}
		document, text := randomDocument(d, true)
		pattern := then(self, "//", xpathMaker{dice: d}.path(0))
		if !d.oneIn(3) || lint(t, []byte(text)) != nil {
			return
		}
		p, size := pick(d, inEveryTuning(MustCompile(pattern.text))...), pick(d, 1, 7, len(text))
		var less bytes.Buffer
		if _, err := p.Delete(context.Background(), &less, &chunked{text, size}, Options{}); err == nil {
			require.NoError(t, lint(t, less.Bytes()), "%s on %q", pattern.text, text)
		}
		var matches []Match
		require.NoError(t, p.Run(context.Background(), &chunked{text, size}, Options{Want: Standalone, Pieces: true}, collect(&matches)))
		wrapped, want := "<all>", ""
		for i, n := range pattern.eval(document) {
			if wrapped += "<m>" + string(matches[i].Source) + "</m>"; n.kind&(ElementNode|TextNode) != 0 {
				want += n.stringValue()
			} else if n.kind == DocumentNode {
				return
			}
		}
		require.NoError(t, lint(t, []byte(wrapped+"</all>")), "%s on %q", pattern.text, text)
		v, err := MustCompile("string(/)").Evaluate(context.Background(), strings.NewReader(wrapped+"</all>"), Options{})
		require.NoError(t, err)
		require.Equal(t, want, v.String())
	})
}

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

func TestAVisitorGetsAllInsideEachMatch(t *testing.T) {
	p := inEveryTuning(MustCompile("/ | //node() | //@*"))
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
		write := func(when bool, text string) {
			if when {
				got += text
			}
		}
		require.NoError(t, pick(d, p...).Visit(context.Background(), &chunked{text, pick(d, 1, 7, len(text))}, Options{}, Visitor{
			Enter: func(*Match) error { got += "["; return nil },
			Leave: func(*Match) error { got += "]"; return nil },
			Event: func(e *Event) error {
				if e.Kind != ElementNode {
					write(e.Begins, "("+e.Name+" ")
					got += string(e.Text)
					write(e.Ends, ")")
					return nil
				}
				write(e.Begins, "<"+e.Name)
				for _, a := range e.Attrs {
					write(!strings.HasPrefix(a.Name, "xmlns"), " "+a.Name+"="+a.Value)
				}
				write(e.Ends, "</"+e.Name)
				got += ">"
				return nil
			},
		}))
		require.Equal(t, want, got, "%q", text)
	})
}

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
