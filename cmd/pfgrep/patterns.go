package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/pfgrep/pfgrep/locate"
	"github.com/pfgrep/pfgrep/stream"
)

var langByExtension = map[string]locate.Lang{
	".xpath": locate.XPath, ".css": locate.CSS, ".grammar": locate.Grammar, ".datalog": locate.Datalog, ".dl": locate.Datalog, ".mso": locate.MSO,
	".mtran": langMTran, ".unql": langUnQL, ".rules": langRules,
}

// A source is a pattern, or the name of a file of them.
type source struct {
	text   string
	isFile bool
}

func (s source) lang() locate.Lang { return langByExtension[strings.ToLower(filepath.Ext(s.text))] }

// compile compiles sources as one pattern. Without a language, their extensions tell it.
func (c *config) compile(sources []source, given string) (*locate.Pattern, error) {
	lang, err := language(sources, given)
	if err != nil {
		return nil, err
	}
	syntax, err := c.syntaxFor(lang)
	if err != nil {
		return nil, err
	}
	var patterns []string
	origins := map[string]string{}
	for _, s := range sources {
		if !s.isFile {
			patterns = append(patterns, s.text)
			continue
		}
		text, err := readText(s.text)
		if err != nil {
			return nil, err
		}
		if lang != locate.XPath && lang != locate.CSS {
			patterns, origins[text] = append(patterns, text), s.text
			continue
		}
		for i, line := range strings.Split(text, "\n") {
			if strings.TrimSpace(line) != "" {
				patterns, origins[line] = append(patterns, line), fmt.Sprintf("%s:%d", s.text, i+1)
			}
		}
	}
	pattern, err := syntax.Compile(patterns...)
	if bad, ok := errors.AsType[*locate.PatternError](err); ok && origins[bad.Pattern] != "" {
		err = fmt.Errorf("%s: %w", origins[bad.Pattern], err)
	}
	return pattern, err
}

func (c *config) syntaxFor(lang locate.Lang) (locate.Syntax, error) {
	err := c.readSets()
	syntax := c.syntax
	syntax.Lang, syntax.Namespaces, syntax.Union = lang, map[string]string{}, true
	for _, binding := range c.namespaces {
		prefix, uri, ok := strings.Cut(binding, "=")
		if !ok || strings.ContainsAny(prefix, ":/ ") {
			return syntax, fmt.Errorf("-N takes PREFIX=URI or =URI, not %q", binding)
		}
		syntax.Namespaces[prefix] = uri
	}
	return syntax, err
}

func language(sources []source, given string) (locate.Lang, error) {
	lang := locate.Lang(given)
	for _, s := range sources {
		if given != "" || !s.isFile {
			continue
		}
		own := cmp.Or(s.lang(), locate.XPath)
		if lang != "" && own != lang {
			return "", fmt.Errorf("the pattern files are in two languages, %s and %s; one search takes one", lang, own)
		}
		lang = own
	}
	return cmp.Or(lang, locate.XPath), nil
}

// readText reads a file of patterns or values, which may be compressed, or be in UTF-16.
func readText(name string) (_ string, err error) {
	file := os.Stdin
	if name != "-" {
		if file, err = os.Open(name); err != nil {
			return "", err
		}
		defer func() { _ = file.Close() }() // it was only read
	}
	var text strings.Builder
	input := stream.Decompress(file, 1)
	_, err = io.Copy(&text, transform.NewReader(input, unicode.BOMOverride(transform.Nop)))
	return text.String(), errors.Join(err, input.Close())
}
