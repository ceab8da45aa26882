package main

import (
	"encoding/json"
	"flag"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/require"

	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/console"
	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/flags"
	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/output"
	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/plan"
	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/printer"
	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/search"
	"github.com/pfgrep/pfgrep/locate"
)

var outputsSeed = flag.Uint64("outputs.seed", 1, "the seed of the random documents for all kinds of output")

// A form is what an output is meant to be.
type form int

const (
	anyText form = iota
	xmlDocuments
	xmlElements
	jsonLines
	copyOfInput
)

// anyPattern stands for one of randomPatterns among the arguments of a mode.
const anyPattern = "PATTERN"

var randomPatterns = []string{"a", "/", "/r", "b | p:c", "a[b]", "text()", "@*", "node()", "a[not(.//b)]/node()"}

// modes has each way to print, with semicolons between the arguments.
var modes = []struct {
	args string
	form form
}{
	{"PATTERN", anyText},
	{"-nb;--path;PATTERN", anyText},
	{"--text;-0;PATTERN", anyText},
	{"--trim;PATTERN", anyText},
	{"--color=always;PATTERN", anyText},
	{"--color=always;--pretty;PATTERN", anyText},
	{"-c;PATTERN", anyText},
	{"string(/)", anyText},
	{"--outline", anyText},
	{"--csv;PATTERN", anyText},
	{"-F;@k;-F;b;a", anyText},
	{"--tally;PATTERN", anyText},
	{"--json;PATTERN", jsonLines},
	{"--jsonl;PATTERN", jsonLines},
	{"--jsonl;-F;@*;-F;t[]=text();a", jsonLines},
	{"--jsonl;--tally;PATTERN", jsonLines},
	{"--wrap;w;PATTERN", xmlDocuments},
	{"--wrap;w;--trim;PATTERN", xmlDocuments},
	{"--wrap;w;--pretty;PATTERN", xmlDocuments},
	{"--split;50;-o;%d.xml;PATTERN", xmlDocuments},
	{"--pretty;/", xmlElements},
	{"--pretty;a", xmlElements},
	{"--tree;PATTERN", xmlElements},
	{"--delete;b[@k]", copyOfInput},
	{"--delete;a/@k | a/comment() | p:c", copyOfInput},
	{"-m;3;--wrap;w;PATTERN", xmlDocuments},
	{"--encoding;shift_jis;--wrap;w;PATTERN", xmlDocuments},
	{"--encoding;shift_jis;--delete;b[@k]", anyText},
	{"--html;--wrap;w;PATTERN", xmlDocuments},
	{"--html;--pretty;/", xmlElements},
	{"--html;--json;PATTERN", jsonLines},
	{"--html;--delete;p:c | a/@k | comment()", anyText},
	{"--lang;mtran;--each;a;{gather x :: x in <b> :: x}", xmlElements},
	{"--lang;mtran;--wrap;w;--each;a;{gather x :: x in <b> :: x}", xmlDocuments},
	{"--lang;unql;--each;a;select {k: B} where {a.b: B} in db", xmlElements},
	{"--lang;unql;--jsonl;--each;a;select {k: B} where {a.b: B} in db", jsonLines},
	{"--lang;rules;--each;a;n(V) :- link(X, Y, @k), atomic(Y, V).", anyText},
}

func planOf(t *testing.T, args ...string) *search.Plan {
	command, err := flags.Parse(args)
	require.NoError(t, err, args)
	program, err := command.ProgramLanguage()
	require.NoError(t, err, args)
	p, err := plan.New(command, program, console.New(os.Stderr))
	require.NoError(t, err, args)
	return p
}

// A printout is all that an output has made of some documents.
type printout struct {
	text     string
	outcomes string // the number of matches and the error of each document
	failed   bool
	warnings string
}

// partEnd stands between the files of --split.
const partEnd = "\x00part\x00"

// printAll takes one output through some documents, as a search does.
func printAll(t *testing.T, p *search.Plan, jobs int, documents ...io.Reader) (result printout) {
	var text strings.Builder
	out := printer.New(&text, printer.Style{Colored: p.Color == "always", Null: p.Null})
	warn := func(message string) { result.warnings += message + "\n" }
	o := p.Output.New(output.Destination{Printer: out, Notify: warn, EndPart: func() error {
		_, err := text.WriteString(partEnd)
		return err
	}})
	options := p.Reading
	options.Jobs = jobs
	options.Want = p.Output.Want()
	options.Pieces = true
	options.Warn = func(warning *locate.SyntaxError) { warn(warning.Error()) }

	o.Begin()
	for _, document := range documents {
		found, err := o.Search(t.Context(), document, options)
		result.outcomes += fmt.Sprintln(found, err)
		result.failed = result.failed || err != nil
	}
	_, err := o.End()
	require.NoError(t, err)
	require.NoError(t, out.Flush())
	result.text = text.String()
	return result
}

// A randomReader gives reads of random sizes.
type randomReader struct {
	io.Reader
	random  *rand.Rand
	longest int
}

func (r randomReader) Read(p []byte) (int, error) {
	return r.Reader.Read(p[:min(len(p), 1+r.random.IntN(r.longest))])
}

func checkXML(t *testing.T, document string) error {
	_, err := anyRoot.Count(t.Context(), strings.NewReader(document), locate.Options{Strict: true})
	return err
}

var anyRoot = locate.MustCompile("/*")

// checkForm returns an error unless a text is what it is meant to be.
func checkForm(t *testing.T, f form, text, input string) error {
	switch f {
	case xmlDocuments:
		for part := range strings.SplitSeq(text, partEnd) {
			if err := checkXML(t, part); err != nil && part != "" {
				return err
			}
		}
	case xmlElements:
		return checkXML(t, "<all>"+text+"</all>")
	case jsonLines:
		for line := range strings.Lines(text) {
			require.True(t, json.Valid([]byte(line)) && utf8.ValidString(line), "%.300q is not JSON", line)
		}
	case copyOfInput:
		if checkXML(t, input) == nil {
			return checkXML(t, text)
		}
	case anyText:
	}
	return nil
}

func requireSameText(t *testing.T, want, got string, about any) {
	at := 0
	for at < min(len(want), len(got)) && want[at] == got[at] {
		at++
	}
	const margin = 60
	near := func(text string) string { return text[max(at-margin, 0):min(at+margin, len(text))] }
	require.Equal(t, near(want), near(got), "at byte %d of %v", at, about)
}

func TestEveryOutputIsTheSameForAnyReadsAndIsWellFormedOrWarned(t *testing.T) {
	// The long document is past the point at which helpers begin to scan, and past the lookahead of --pretty.
	sizes := append(slices.Repeat([]int{150}, 40), 700<<10)
	for i, mode := range modes {
		m := documentMaker{Rand: rand.New(rand.NewPCG(*outputsSeed, uint64(i)))}
		for _, size := range sizes {
			args := strings.Split(strings.Replace(mode.args, anyPattern, m.pick(randomPatterns...), 1), ";")
			m.faultRate = m.IntN(3) * size / 10
			document := m.document(size)
			if m.oneIn(6) {
				document = document[:len(document)-m.IntN(size)]
			} else if size > 1000 && m.oneIn(2) { // Helpers scan no input whose entities have markup.
				document = strings.NewReplacer("<b>&e;</b>", "", "long long ", "").Replace(document)
			}
			checkMode(t, m, args, mode.form, document)
		}
	}
}

func checkMode(t *testing.T, m documentMaker, args []string, f form, document string) {
	p := planOf(t, args...)
	want := printAll(t, p, 1, strings.NewReader(document))
	for _, longest := range []int{1 + len(document)/5000, 1 + m.IntN(len(document)/50)} {
		got := printAll(t, p, 1+m.IntN(3), randomReader{strings.NewReader(document), m.Rand, longest})
		require.Equal(t, want.outcomes, got.outcomes, args)
		requireSameText(t, want.text, got.text, args)
		require.Equal(t, strings.Contains(want.warnings, illFormed), strings.Contains(got.warnings, illFormed), args)
	}
	if p.Reading.Format == locate.HTML { // Its tree may have a prefix outside the element that declares it.
		want.text = strings.ReplaceAll(want.text, "p:", "p-")
	}
	err := checkForm(t, f, want.text, document)
	switch {
	case want.failed:
	case err != nil:
		require.Regexp(t, illFormed+"|not UTF-8", want.warnings, "%v: %v", args, err)
	case f != anyText:
		require.NotContains(t, want.warnings, illFormed, args)
	}
}

// illFormed is in each warning about the output.
const illFormed = "not well-formed"

func TestWrappingKeepsTheText(t *testing.T) {
	m := documentMaker{Rand: rand.New(rand.NewPCG(*outputsSeed, 0))}
	wrap, textOfRoot := planOf(t, "--wrap", "w", "/r"), planOf(t, "--text", "r")
	for range 300 {
		document := m.document(150)
		wrapped := printAll(t, wrap, 1, randomReader{strings.NewReader(document), m.Rand, 20})
		want := printAll(t, textOfRoot, 1, strings.NewReader(document))
		got := printAll(t, textOfRoot, 1, strings.NewReader(wrapped.text))
		requireSameText(t, want.text, got.text, document)
		require.Empty(t, wrapped.warnings)
	}
}

func TestADocumentThatBreaksOffLeavesNothingForTheNext(t *testing.T) {
	const next = "<r><a><b>next</b></a></r>"
	for _, length := range []int{100 << 10, 300 << 10} {
		broken := "<r><a><a>inner</a><b>" + strings.Repeat("lost ", length/len("lost "))
		for _, mode := range modes {
			args := strings.Split(strings.Replace(mode.args, anyPattern, "a", 1), ";")
			p := planOf(t, args...)
			both := printAll(t, p, 1, strings.NewReader(broken), strings.NewReader(next))
			if mode.form == jsonLines {
				require.NoError(t, checkForm(t, mode.form, both.text, ""))
			}
			if p.Output.Split > 0 {
				p.Output.Split = 2
				require.NotContains(t, printAll(t, p, 1, strings.NewReader(broken)).text, partEnd)
			}
			if !p.Output.Kind().SpansInputs && !p.Output.Header {
				first := printAll(t, p, 1, strings.NewReader(broken))
				second := printAll(t, p, 1, strings.NewReader(next))
				requireSameText(t, first.text+second.text, both.text, args)
			}
		}
	}
}
