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

// collect returns a handler that appends each match to found, with its pieces joined.
func collect(found *[]Match) Handler {
	return func(m *Match) error {
		if !m.Continued {
			first := m.Clone()
			first.Source, first.Text = nil, nil
			first.More = false
			first.Attrs = append([]Attr(nil), m.Attrs...)
			*found = append(*found, *first)
		}
		whole := &(*found)[len(*found)-1]
		whole.Source = append(whole.Source, m.Source...)
		whole.Text = append(whole.Text, m.Text...)
		whole.End = m.End
		return nil
	}
}

func ignoreMatch(*Match) error { return nil }

// selected is a node that the naive evaluator found, with the number of its pattern.
type selected struct {
	*tree
	pattern int
}

// selectAll evaluates patterns naively, and returns their nodes in the order in which a search gives them.
func selectAll(document *tree, patterns ...selector) (nodes []selected) {
	for i, p := range patterns {
		for _, n := range p.eval(document) {
			nodes = append(nodes, selected{n, i})
		}
	}
	slices.SortStableFunc(nodes, func(a, b selected) int { return a.order - b.order })
	return nodes
}

// expectedMatches returns what a search of text with these options must give for the nodes.
func expectedMatches(nodes []selected, text string, o Options) []Match {
	var matches []Match
	for _, n := range nodes {
		encloses := func(outer selected) bool { return outer.order < n.order && n.start < outer.end }
		if o.Outermost && slices.ContainsFunc(nodes, encloses) {
			continue
		}
		matches = append(matches, expectedMatch(n, text, o))
	}
	return matches
}

func expectedMatch(n selected, text string, o Options) Match {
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
		m.Source, m.Text = collapseSpace(m.Source), collapseSpace(m.Text)
	}
	if want&Path != 0 {
		m.Path = n.path()
	}
	if want&Position != 0 {
		before := strings.TrimPrefix(text[:n.start], "\ufeff")
		m.Line = int64(1 + strings.Count(before, "\n"))
		m.Column = int64(len(before) - strings.LastIndexByte(before, '\n'))
	}
	if want&Attrs != 0 {
		for _, a := range n.attrs {
			m.Attrs = append(m.Attrs, Attr{a.name, a.value})
		}
	}
	return m
}

// collapseSpace does what normalize-space does. Like collect, it gives nil for empty text.
func collapseSpace(text []byte) []byte {
	return append([]byte(nil), bytes.Join(bytes.Fields(text), []byte(" "))...)
}

// inUTF16 returns text in UTF-16, and changes the offsets and columns of its matches to fit.
func inUTF16(text string, matches []Match) string {
	encode := func(text string) string {
		wide, _ := unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().String(text)
		return wide
	}
	for i, m := range matches {
		matches[i].Start = int64(len(encode(text[:m.Start])))
		matches[i].End = int64(len(encode(text[:m.End])))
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
	roomy := func(kernel stream.Kernel) tuning {
		return tuning{cacheBytes: 1 << 20, waitingBytes: 1 << 20, pieceBytes: 1 << 15, kernel: kernel}
	}
	tight := func(kernel stream.Kernel) tuning {
		return tuning{cacheBytes: 0, waitingBytes: 16, pieceBytes: 5, kernel: kernel}
	}
	for i, variant := range []struct {
		tuning    tuning
		fullTable bool
	}{
		{tuning: roomy(kernels[0]), fullTable: true},
		{tuning: tight(kernels[len(kernels)-1]), fullTable: true},
		{tuning: roomy(kernels[len(kernels)/2])},
		{tuning: tight(kernels[0])},
	} {
		tuned := &Pattern{meaning: p.meaning, automaton: p.automaton, tuning: variant.tuning}
		if p.prepass != nil {
			tuned.prepass = inEveryTuning(p.prepass)[i]
		}
		if variant.fullTable {
			tuned.table = p.table
		}
		all = append(all, tuned)
	}
	return all
}

// skipIfTooLarge skips a case whose pattern passes a size limit. This cannot empty a test, because rapid
// fails one that skips most of its cases.
func skipIfTooLarge(t *rapid.T, err error) {
	if refused, ok := errors.AsType[*PatternError](err); ok && refused.Code == constraint.TooLarge {
		t.Skip(err)
	}
}

// checkAgainstNaive requires that a search of a random document gives what the naive evaluator does,
// in every tuning, with random options and sizes of reads.
func checkAgainstNaive(d dice, lang Lang, patterns []selector) {
	checkOnWords(d, lang, patterns, d.words)
}

// checkOnWords is checkAgainstNaive for documents with the values that a function makes.
func checkOnWords(d dice, lang Lang, patterns []selector, words func() string) {
	t := d.t
	document, text := randomDocumentOf(d, false, words)
	nodes := selectAll(document, patterns...)
	var sources []string
	for _, p := range patterns {
		sources = append(sources, p.text)
	}
	lowered, err := Syntax{Lang: lang}.lower(false, sources...)
	skipIfTooLarge(t, err)
	require.NoError(t, err)
	if d.oneIn(4) {
		lowered.system.Before(lowered.system.NewContext("forces the two-way construction"))
	}
	compiled, err := lowered.build(defaultTuning)
	skipIfTooLarge(t, err)
	require.NoError(t, err)

	for _, p := range inEveryTuning(compiled) {
		o := Options{
			Want:      pick(d, All, All, 0, Content, Text, Source|Position, Attrs),
			Outermost: d.oneIn(6),
			Unordered: d.oneIn(5),
			Pieces:    d.oneIn(2),
			Trim:      d.oneIn(5),
		}
		size := pick(d, 1, 1+d.below(len(text)), 1+d.below(16), len(text))
		note := fmt.Sprintf("%s\non %q\nin reads of %d with %+v, %+v",
			strings.Join(sources, "\n"), text, size, o, p.tuning)
		want := expectedMatches(nodes, text, o)
		input := text
		if d.oneIn(4) {
			input = inUTF16(text, want)
		}

		var found []Match
		err := p.Run(context.Background(), &chunked{input, size}, o, collect(&found))
		skipIfTooLarge(t, err)
		require.NoError(t, err, note)
		for i := range found {
			found[i].Label = ""
		}
		if o.Unordered {
			slices.SortFunc(found, byPlace)
		}
		require.Equal(t, want, found, note)
		count, err := p.Count(context.Background(), &chunked{input, size}, o)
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
		checkAgainstNaive(m.dice, XPath, patterns)
	})
}

func TestAllAxesAgreeWithNaiveEvaluator(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const longest = 200 // longer ones can take seconds
		pattern := xpathMaker{dice: dice{t}, allAxes: true}.pattern()
		if len(pattern.text) > longest {
			t.Skip()
		}
		checkAgainstNaive(dice{t}, XPath, []selector{pattern})
	})
}

func TestGrammarAgreesWithNaiveEvaluator(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		d := dice{t}
		checkAgainstNaive(d, Grammar, []selector{randomGrammar(d)})
	})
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
		p, o := MustCompile(pattern.text), Options{Want: All}
		want := expectedMatches(selectAll(document, pattern), text, o)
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
		xmllint := exec.CommandContext(context.Background(), "xmllint", "--nocdata", "--xpath", query+", '¶')", file)
		out, err := xmllint.Output()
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
