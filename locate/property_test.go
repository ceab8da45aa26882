package locate

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/stream"
)

// chunked gives its text in reads of at most size bytes.
type chunked struct {
	text string
	size int
}

func (c *chunked) Read(p []byte) (int, error) {
	if c.text == "" {
		return 0, io.EOF
	}
	n := copy(p[:min(len(p), c.size)], c.text)
	c.text = c.text[n:]
	return n, nil
}

// collect joins the pieces of each match.
func collect(found *[]Match) Handler {
	return func(m *Match) error {
		if !m.Continued {
			first := m.Clone()
			first.Source, first.Text, first.More, first.Attrs = nil, nil, false, append([]Attr(nil), m.Attrs...)
			*found = append(*found, *first)
		}
		whole := &(*found)[len(*found)-1]
		whole.Source, whole.Text, whole.End = append(whole.Source, m.Source...), append(whole.Text, m.Text...), m.End
		return nil
	}
}

type selected struct {
	*tree
	pattern int
}

func expectedMatches(nodes []selected, text string, o Options) []Match {
	var matches []Match
	for _, n := range nodes {
		inside := func(outer selected) bool {
			return outer.order < n.order && n.start < outer.end
		}
		if o.Outermost && slices.ContainsFunc(nodes, inside) {
			continue
		}
		m := Match{Pattern: n.pattern, Kind: n.kind, Name: n.name, Start: int64(n.start)}
		want := wantFor(o.Want, n.kind)
		if want&End != 0 || o.Outermost {
			m.End = int64(n.end)
		}
		if want&Source != 0 {
			m.Source = append(m.Source, text[n.start:n.end]...)
		}
		if want&Text != 0 {
			m.Text = append(m.Text, n.stringValue()...)
		}
		if o.Trim {
			m.Source, m.Text = append([]byte(nil), bytes.Join(bytes.Fields(m.Source), []byte(" "))...), append([]byte(nil), bytes.Join(bytes.Fields(m.Text), []byte(" "))...)
		}
		if want&Path != 0 {
			m.Path = n.path()
		}
		if before := strings.TrimPrefix(text[:n.start], "\ufeff"); want&Position != 0 {
			m.Line, m.Column = int64(1+strings.Count(before, "\n")), int64(len(before)-strings.LastIndexByte(before, '\n'))
		}
		for _, a := range n.attrs {
			if want&Attrs != 0 {
				m.Attrs = append(m.Attrs, Attr{a.name, a.value})
			}
		}
		matches = append(matches, m)
	}
	return matches
}

// inUTF16 also moves the places of matches.
func inUTF16(text string, matches []Match) string {
	encode := func(text string) string {
		wide, _ := unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().String(text)
		return wide
	}
	for i, m := range matches {
		matches[i].Start, matches[i].End = int64(len(encode(text[:m.Start]))), int64(len(encode(text[:m.End])))
		if m.Column > 0 {
			matches[i].Column = int64(1 + len(encode(text[m.Start-m.Column+1:m.Start])))
		}
	}
	return encode(text)
}

func byPlace(a, b Match) int {
	return cmp.Or(cmp.Compare(a.Start, b.Start), cmp.Compare(b.Kind, a.Kind), cmp.Compare(a.Pattern, b.Pattern))
}

// inEveryTuning returns p with a full table and with a cache, each once with room
// in memory and once with next to none. The kernels take turns.
func inEveryTuning(p *Pattern) (all []*Pattern) {
	kernels := stream.Kernels()
	for i, tuned := range []tuning{
		{0, 1 << 20, 1 << 20, 1 << 15, kernels[0], 0}, {0, 0, 16, 5, kernels[len(kernels)-1], 0},
		{0, 1 << 20, 1 << 20, 1 << 15, kernels[len(kernels)/2], 0}, {0, 0, 16, 5, kernels[0], 0},
	} {
		all = append(all, &Pattern{meaning: p.meaning, automaton: p.automaton, tuning: tuned})
		if p.prepass != nil {
			all[i].prepass = inEveryTuning(p.prepass)[i]
		}
		if i < 2 {
			all[i].table = p.table
		}
	}
	return all
}

// rapid fails a test that skips most of its cases.
func skipIfTooLarge(t *rapid.T, err error) {
	if refused, ok := errors.AsType[*PatternError](err); ok && refused.Code == constraint.TooLarge {
		t.Skip(err)
	}
}

// agree searches in every tuning, with random options and sizes of reads.
func agree(d dice, lang Lang, patterns []selector) {
	t := d.t
	document, text := randomDocument(d, false)
	var nodes []selected
	var sources []string
	for i, p := range patterns {
		sources = append(sources, p.text)
		for _, n := range p.eval(document) {
			nodes = append(nodes, selected{n, i})
		}
	}
	slices.SortStableFunc(nodes, func(a, b selected) int { return a.order - b.order })
	l, err := Syntax{Lang: lang}.lower(false, sources...)
	skipIfTooLarge(t, err)
	require.NoError(t, err)
	if d.oneIn(4) {
		l.system.Before(l.system.NewContext("forces the two-way construction"))
	}
	compiled, err := l.build(defaultTuning)
	skipIfTooLarge(t, err)
	require.NoError(t, err)

	for _, p := range inEveryTuning(compiled) {
		o := Options{
			Want:      pick(d, All, All, 0, Content, Text, Source|Position, Attrs),
			Outermost: d.oneIn(6), Unordered: d.oneIn(5), Pieces: d.oneIn(2), Trim: d.oneIn(5),
		}
		size := pick(d, 1, 1+d.below(len(text)), 1+d.below(16), len(text))
		note := fmt.Sprintf("%s\non %q\nin reads of %d with %+v, %+v", strings.Join(sources, "\n"), text, size, o, p.tuning)
		want, text := expectedMatches(nodes, text, o), text
		if d.oneIn(4) {
			text = inUTF16(text, want)
		}

		var found []Match
		err := p.Run(context.Background(), &chunked{text, size}, o, collect(&found))
		skipIfTooLarge(t, err)
		require.NoError(t, err, note)
		for i := range found {
			found[i].Label = ""
		}
		if o.Unordered {
			slices.SortFunc(found, byPlace)
		}
		require.Equal(t, want, found, note)
		count, err := p.Count(context.Background(), &chunked{text, size}, o)
		require.NoError(t, err, note)
		require.EqualValues(t, len(want), count, note)
	}
}

func TestXPathAgreesWithNaiveEvaluator(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m := xpathMaker{dice: dice{t}}
		patterns := []selector{m.pattern()}
		for m.oneIn(4) {
			patterns = append(patterns, m.pattern())
		}
		agree(m.dice, XPath, patterns)
	})
}

func TestAllAxesAgreeWithNaiveEvaluator(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const longest = 200 // longer ones can take seconds
		pattern := xpathMaker{dice: dice{t}, allAxes: true}.pattern()
		if len(pattern.text) > longest {
			t.Skip()
		}
		agree(dice{t}, XPath, []selector{pattern})
	})
}

func TestGrammarAgreesWithNaiveEvaluator(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) { agree(dice{t}, Grammar, []selector{randomGrammar(dice{t})}) })
}

func TestEveryReadSizeGivesTheSameMatches(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		d := dice{t}
		if !d.oneIn(16) { // each case is hundreds of runs
			return
		}
		document, text := randomDocument(d, false)
		everything := selector{"//node() | //@*", func(n *tree) []*tree {
			nodes := n.descendants()
			for _, e := range n.descendants() {
				nodes = append(nodes, e.attrs...)
			}
			return inOrder(nodes)
		}}
		pattern := pick(d, everything, xpathMaker{dice: d}.pattern())
		var nodes []selected
		for _, n := range pattern.eval(document) {
			nodes = append(nodes, selected{n, 0})
		}
		p, o := MustCompile(pattern.text), Options{Want: All}
		want := expectedMatches(nodes, text, o)
		for size := 1; size <= len(text); size++ {
			var found []Match
			require.NoError(t, p.Run(context.Background(), &chunked{text, size}, o, collect(&found)))
			require.Equal(t, want, found, "%s on %q in reads of %d", pattern.text, text, size)
		}
	})
}

func needXmllint(t *testing.T) {
	if _, err := exec.LookPath("xmllint"); err != nil {
		require.Empty(t, os.Getenv("CI"), "CI must have xmllint")
		t.Skip("xmllint is not installed; Debian has it in libxml2-utils")
	}
}

func TestXPathAgreesWithXmllint(t *testing.T) {
	needXmllint(t)
	file := filepath.Join(t.TempDir(), "document.xml")
	rapid.Check(t, func(t *rapid.T) {
		m := xpathMaker{dice: dice{t}, standard: true, allAxes: dice{t}.oneIn(2)}
		_, text := randomDocument(m.dice, true)
		pattern := m.pattern().text
		if strings.Contains(pattern, "following::") && strings.Contains(pattern, "@") {
			return // in libxml2, an element's content does not follow its attributes
		}
		if strings.Contains(text, "<!DOCTYPE") {
			return // libxml2 takes the comments in an internal subset for nodes
		}
		if len(pattern) > 300 {
			t.Skip()
		}
		p, err := Compile(pattern)
		skipIfTooLarge(t, err)
		require.NoError(t, err)
		var found []Match
		err = p.Run(context.Background(), strings.NewReader(text), Options{Want: Text}, collect(&found))
		skipIfTooLarge(t, err)
		require.NoError(t, err)

		// libxml2 sorts attributes and text unreliably, so their values are compared in any order.
		query := "concat(count(" + pattern + "), ''"
		ours := []string{strconv.Itoa(len(found))}
		for i, m := range found {
			query += fmt.Sprintf(", '¶', name((%[1]s)[%[2]d]), '=', string((%[1]s)[%[2]d])", pattern, i+1)
			ours = append(ours, m.Name+"="+string(m.Text))
		}
		require.NoError(t, os.WriteFile(file, []byte(text), 0o600))
		out, err := exec.CommandContext(context.Background(), "xmllint", "--nocdata", "--xpath", query+", '¶')", file).Output()
		require.NoError(t, err, query)
		theirs := strings.Split(string(out), "¶")
		require.ElementsMatch(t, theirs[:len(theirs)-1], ours, "%s on %q", pattern, text)
	})
}

// wantFor returns the parts that a match of a kind has.
func wantFor(want Want, kind Kind) Want {
	switch {
	case want&Content == 0:
	case kind == AttributeNode || kind == TextNode:
		want |= Text
	default:
		want |= Source
	}
	if want&(Source|Text) != 0 {
		want |= End
	}
	return want
}
