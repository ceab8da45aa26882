package stream

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/net/html"
	"golang.org/x/text/encoding/htmlindex"
)

// A dump is a tree in the format of html5lib's tests, less doctypes and the line for a template's content.
type dump struct {
	strings.Builder
	text     []byte
	depth    int
	warnings []string
}

// endText writes the text node that has been gathered, if there is one.
func (d *dump) endText() {
	if text := d.text; text != nil {
		d.text = nil
		d.line(d.depth, `"%s"`, text)
	}
}

func (d *dump) line(depth int, format string, args ...any) {
	d.endText()
	fmt.Fprintf(&d.Builder, "| "+strings.Repeat("  ", depth)+format+"\n", args...)
}

var inNamespace = regexp.MustCompile(
	`^(xlink:(actuate|arcrole|href|role|show|title|type)|xml:(lang|space)|xmlns:xlink)$`)

func (d *dump) element(b *Batch, t *Token) {
	d.line(d.depth, "<%s%s>", [...]string{"", "svg ", "math ", ""}[t.namespace()], b.Name(t))
	values := map[string]string{}
	for a := b.Attributes(t); a.Next(); {
		name := string(a.Name())
		if t.namespace() != 0 && inNamespace.MatchString(name) {
			name = strings.Replace(name, ":", " ", 1)
		}
		values[name] = string(a.Value())
	}
	for _, name := range slices.Sorted(maps.Keys(values)) {
		d.line(d.depth+1, `%s="%s"`, name, values[name])
	}
}

func (d *dump) take(b *Batch) {
	from := uint32(0)
	for i := range b.Tokens {
		t := &b.Tokens[i]
		d.text = append(d.text, b.Text(from, t.Start)...)
		from = t.End
		switch t.Kind {
		case StartTag:
			d.element(b, t)
			d.depth++
		case EmptyTag:
			d.element(b, t)
		case EndTag:
			d.endText()
			d.depth--
		case CData:
			d.text = append(d.text, b.Body(t)...)
		case Comment:
			d.line(d.depth, "<!-- %s -->", b.Body(t))
		default:
		}
	}
	d.text = append(d.text, b.Text(from, uint32(len(b.Data)))...)
}

// htmlScanner serves all tests of HTML, which so also test that a scanner can be reused.
var htmlScanner = NewScanner(Kernel{})

func dumpHTML(t testing.TB, input string, size int, o Options) *dump {
	d := &dump{}
	o.Syntax, o.Warn = max(o.Syntax, HTML), func(w *SyntaxError) { d.warnings = append(d.warnings, w.Error()) }
	htmlScanner.Reset(o)
	require.ErrorIs(t, eachBatch(htmlScanner, input, size, d.take), io.EOF, "%q", input)
	require.Zero(t, d.depth, "%q", input)
	return d
}

// html5libCases returns the sections of each case in some files.
func html5libCases(t *testing.T, folder string) (cases []map[string]string) {
	dir := filepath.Join("../../shared/suites/html5lib-tests", folder)
	if _, err := os.Stat(dir); errors.Is(err, fs.ErrNotExist) && os.Getenv("CI") == "" {
		t.Skip("the suite is not in " + dir)
	}
	files, _ := filepath.Glob(filepath.Join(dir, "*.dat"))
	require.NotEmpty(t, files)
	for _, file := range files {
		data, err := os.ReadFile(file)
		require.NoError(t, err)
		section := ""
		for line := range strings.Lines(string(data)) {
			switch name := strings.TrimSuffix(line, "\n"); name {
			case "#data":
				cases = append(cases, map[string]string{"file": filepath.Base(file)})
				fallthrough
			case "#errors", "#new-errors", "#document-fragment", "#script-off", "#script-on", "#document", "#encoding":
				section, cases[len(cases)-1][name] = name, ""
			default:
				cases[len(cases)-1][section] += line
			}
		}
	}
	return cases
}

// plainDump brings the tree of a case into the form of a dump.
func plainDump(document string) string {
	var b strings.Builder
	var contents []int // the indents of the templates' contents around
	for node := range strings.SplitSeq(strings.TrimRight("\n"+document, "\n"), "\n| ") {
		text := strings.TrimLeft(node, " ")
		indent := len(node) - len(text)
		for len(contents) > 0 && contents[len(contents)-1] >= indent {
			contents = contents[:len(contents)-1]
		}
		text = strings.Replace(text, "xmlns xmlns=", "xmlns=", 1)
		if text == "content" {
			contents = append(contents, indent)
		} else if text != "" && !strings.HasPrefix(text, "<!DOCTYPE") {
			b.WriteString("| " + strings.Repeat(" ", indent-2*len(contents)) + text + "\n")
		}
	}
	return b.String()
}

func TestHTMLTreesAreHtml5libsOrComeWithAWarning(t *testing.T) {
	var total, exact int
	for _, c := range html5libCases(t, "tree-construction") {
		_, isFragment := c["#document-fragment"]
		_, needsNoScript := c["#script-off"]
		input := strings.TrimSuffix(c["#data"], "\n")
		if isFragment || needsNoScript || input == "" {
			continue
		}
		total++
		d := dumpHTML(t, input, len(input), Options{})
		piecewise := dumpHTML(t, input, 1, Options{})
		assert.Equal(t, d.String(), piecewise.String(), "%q in single bytes", input)
		assert.Equal(t, d.warnings, piecewise.warnings, "%q in single bytes", input)
		if d.warnings != nil {
			assert.Contains(t, d.warnings[0], "--browser-tree")
			assert.Len(t, d.warnings, 1)
		} else if assert.Equal(t, plainDump(c["#document"]), d.String(), "%s: %q", c["file"], input) {
			exact++
		}
	}
	// The documentation gives these figures, and must change with them.
	assert.Equal(t, 1489, total, "cases that apply")
	assert.Equal(t, 1319, exact, "trees that are exact and come without a warning")
}

func TestHTMLEncodingsAreHtml5libs(t *testing.T) {
	cases := html5libCases(t, "encoding")
	for _, c := range cases {
		want, err := htmlindex.Get(strings.TrimSpace(c["#encoding"]))
		require.NoError(t, err)
		name, _ := htmlindex.Name(want)
		// Undeclared ASCII has no encoding until a byte that is not UTF-8 asks for the fallback.
		input := c["#data"] + "\xa3 "
		for _, size := range []int{1, len(input)} {
			dumpHTML(t, input, size, Options{})
			label := htmlScanner.front.(*htmlFrontEnd).encoding.label
			assert.Equal(t, name, strings.Replace(label, givenLabel, "utf-8", 1), "%.200q", input)
		}
	}
	assert.Len(t, cases, 79)
}

// In soup, _ stands for a blank, and CR, LF and NUL for those bytes.
var soup = strings.Fields(`
	<p> </p> <div> </div> <b> </b> <i> </i> <a> </a> <b_x=1> <nobr> <li> </li> <ul> </ul> <dd> <dt> <h1> </h2>
	<br> </br> <hr> <img/> <table> </table> <tr> </tr> <td> </td> <th> <tbody> </tbody> <caption> </caption>
	<col> <colgroup> <form> </form> <input_type=hidden> <input> <button> </button> <object> </object> <span> </span>
	<X-Y_A="&amp;"_a=2_@b> </x-y> <pre> </pre> <textarea> </textarea> <title> </title> <script> </script>
	<style> </style> <head> </head> <body> </body> </html> <html> <meta> <ruby> <rt> <select> </select> <option>
	<optgroup> <!--c--> --> <?p?> <!doctype_html> x x y _ _ _ &amp &not &notin; &#10; &#x80; & ; < é CR LF LF NUL`)

func randomSoup(random *rand.Rand, parts []string) string {
	text := "<!--start-->"
	for range 1 + random.IntN(14) {
		text += parts[random.IntN(len(parts))]
	}
	return strings.NewReplacer("_", " ", "CR", "\r", "LF", "\n", "NUL", "\x00").Replace(text)
}

func browserDump(t testing.TB, input string) string {
	root, err := ParseHTML([]byte(input), Options{})
	require.NoError(t, err)
	written, err := AppendTree(nil, root, func(*html.Node, int) {})
	require.NoError(t, err)
	return dumpHTML(t, string(written), 5, Options{Syntax: Tree, Encoding: "UTF-8"}).String()
}

func TestHTMLAgreesWithPackageHTMLOrWarns(t *testing.T) {
	random, warned := rand.New(rand.NewPCG(1, 6)), 0
	const rounds = 2000
	for range rounds {
		input := []string{"<!doctype html>", "<html>"}[random.IntN(2)] + randomSoup(random, soup)
		if d := dumpHTML(t, input, 1+random.IntN(20), Options{}); d.warnings != nil {
			warned++
		} else if !strings.Contains(input, "<pre>") { // after which package html drops a newline too many
			assert.Equal(t, browserDump(t, input), d.String(), "%q", input)
		}
	}
	assert.Less(t, warned, rounds/4)
}

func TestHTMLEncodings(t *testing.T) {
	far := "<!--" + strings.Repeat(" ", 2000) + "-->"
	for input, want := range map[string]string{
		"<p>é":                                                "é",
		far + "<p>é":                                          "é",
		far + "<p>\xe9":                                       "é",
		"\ufeff<meta charset=latin1><p>é":                     "é",
		"\xff\xfe<\x00p\x00>\x00\xe9\x00":                     "é",
		"<meta charset=latin1><p>é":                           "Ã©",
		"<!--\xc1--><meta charset=koi8-r><p>\xc1":             "а",
		far + "<meta charset=shift_jis><p>\x95\x5c":           "表",
		"<meta charset=iso-2022-jp><p>\x1b$BI=\x1b(B":         "表",
		`<?xml version="1.0" encoding="koi8-r"?>` + "<p>\xc1": "а",
	} {
		for _, size := range []int{1, 100} {
			d := dumpHTML(t, input, size, Options{})
			assert.Contains(t, d.String(), `"`+want+`"`, "%q", input)
			assert.Empty(t, d.warnings, "%q", input)
		}
		assert.Contains(t, browserDump(t, input), `"`+want+`"`, "%q", input)
	}
	late := "<title>\xc1</title>" + strings.Repeat(far, 20) + "<meta charset=koi8-r>"
	assert.Contains(t, dumpHTML(t, late, 100, Options{}).warnings[0], "--encoding koi8-r")
	assert.Contains(t, browserDump(t, late), `"а"`)
}

func TestHTMLKeepsWithinItsLimits(t *testing.T) {
	var reopened strings.Builder
	for i := range 50 {
		fmt.Fprintf(&reopened, "<b title=%01000d>", i)
	}
	for flag, input := range map[string]string{
		"--max-depth":         strings.Repeat("<div>", DefaultMaxDepth),
		"--max-tag":           "<a href='" + strings.Repeat("x", 1<<21),
		"--max-amplification": "<p>" + reopened.String() + strings.Repeat("<p>x", 1000),
	} {
		htmlScanner.Reset(Options{Syntax: HTML, MaxTag: 1 << 20})
		var limit *LimitError
		require.ErrorAs(t, eachBatch(htmlScanner, input, 1<<16, func(*Batch) {}), &limit)
		assert.Equal(t, flag, limit.Flag)
	}
	for _, opener := range []string{"<p>", "<script>", "<textarea>", "<plaintext>"} {
		htmlScanner.Reset(Options{Syntax: HTML, MaxTag: 1 << 10})
		input := opener + strings.Repeat("a < b &c ", 1<<16)
		require.ErrorIs(t, eachBatch(htmlScanner, input, 1<<16, func(*Batch) {}), io.EOF, opener)
	}
}

func TestSniffHTML(t *testing.T) {
	for input, want := range map[string]bool{
		"<!DOCTYPE html>": true,
		" <HTML lang=en>": true,
		"\ufeff<!--" + strings.Repeat("-", 5000) + "-->\n<html>": true,
		"\xff\xfe<\x00h\x00t\x00m\x00l\x00>\x00":                 true,
		`<?xml version="1.0"?><html>`:                            false,
		"<htmlx>":                                                false,
		"<!DOCTYPE svg><html>":                                   false,
		"<p>":                                                    false,
		"":                                                       false,
		"<!--":                                                   false,
	} {
		isHTML, whole := SniffHTML(strings.NewReader(input))
		again, err := io.ReadAll(whole)
		require.NoError(t, err)
		assert.Equal(t, want, isHTML, "%.50q", input)
		assert.Equal(t, input, string(again))
	}
}

// FuzzHTML wants the same tree however the input is cut into reads.
func FuzzHTML(f *testing.F) {
	random := rand.New(rand.NewPCG(1, 7))
	parts := append(strings.Fields(`<!-- <svg> </svg> <math> <mi> <desc> <![CDATA[ ]]>
		<template> </template> <frameset> </frameset> <plaintext>`), soup...)
	for i := range 300 {
		f.Add(randomSoup(random, parts), uint8(i%5))
	}
	f.Fuzz(func(t *testing.T, input string, size uint8) {
		o := Options{Encoding: "UTF-8"}
		require.Equal(t, dumpHTML(t, input, len(input), o).String(), dumpHTML(t, input, 1+int(size), o).String())
	})
}
