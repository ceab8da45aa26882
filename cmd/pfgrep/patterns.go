package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/pfgrep/pfgrep/locate"
)

var langByExtension = map[string]locate.Lang{".xpath": locate.XPath, ".grammar": locate.Grammar}

// compile compiles the patterns of -e and -f as one.
func (c *config) compile() (*locate.Pattern, error) {
	lang, err := c.language()
	if err != nil {
		return nil, err
	}
	syntax := locate.Syntax{Lang: lang, Namespaces: map[string]string{}, Union: true}
	for _, binding := range c.namespaces {
		prefix, uri, ok := strings.Cut(binding, "=")
		if !ok || strings.ContainsAny(prefix, ":/ ") {
			return nil, fmt.Errorf("-N takes PREFIX=URI or =URI, not %q", binding)
		}
		syntax.Namespaces[prefix] = uri
	}
	sources, origins := append([]string(nil), c.patterns...), map[string]string{}
	for _, name := range c.patternFiles {
		text, err := readPatternFile(name)
		if err != nil {
			return nil, err
		}
		if lang == locate.Grammar {
			sources, origins[text] = append(sources, text), name
			continue
		}
		for i, line := range strings.Split(text, "\n") {
			if strings.TrimSpace(line) != "" {
				sources, origins[line] = append(sources, line), fmt.Sprintf("%s:%d", name, i+1)
			}
		}
	}
	pattern, err := syntax.Compile(sources...)
	if bad, ok := errors.AsType[*locate.PatternError](err); ok && origins[bad.Pattern] != "" {
		err = fmt.Errorf("%s: %w", origins[bad.Pattern], err)
	}
	return pattern, err
}

func (c *config) language() (locate.Lang, error) {
	if c.lang != "" {
		return locate.Lang(c.lang), nil
	}
	var lang locate.Lang
	for _, name := range c.patternFiles {
		own := cmp.Or(langByExtension[strings.ToLower(filepath.Ext(name))], locate.XPath)
		if lang != "" && own != lang {
			return "", fmt.Errorf("the pattern files are in two languages, %s and %s; one search takes one", lang, own)
		}
		lang = own
	}
	return lang, nil
}

func readPatternFile(name string) (string, error) {
	var data []byte
	var err error
	if name == "-" {
		data, err = io.ReadAll(os.Stdin)
	} else {
		data, err = os.ReadFile(name)
	}
	return strings.TrimPrefix(string(data), "\ufeff"), err
}
