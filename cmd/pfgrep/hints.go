package main

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/spf13/pflag"

	"github.com/pfgrep/pfgrep/constraint/lex"
	"github.com/pfgrep/pfgrep/locate"
)

func suggestFlag(err error) error {
	unknown, ok := errors.AsType[*pflag.NotExistError](err)
	if !ok || unknown.GetSpecifiedShortnames() != "" {
		return err
	}
	return fmt.Errorf("%w%s", err, strings.Replace(lex.Suggest(unknown.GetSpecifiedName(), func(yield func(string) bool) {
		for _, e := range allEntries() {
			if !yield(e.name) {
				return
			}
		}
	}), "mean ", "mean --", 1))
}

// otherReading guesses what a pattern that was refused, or had no match, was meant to be.
func (c *config) otherReading(refused bool) string {
	if len(c.sources) != 1 || c.sources[0].isFile || c.grep != nil {
		return ""
	}
	text := c.sources[0].text
	compiles := func(lang locate.Lang) bool {
		_, err := locate.Syntax{Lang: lang}.Compile(text)
		return err == nil
	}
	quoted := "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
	switch has := func(form string) bool { return regexp.MustCompile(form).MatchString(text) }; {
	case c.langs[0] == string(locate.CSS) && refused && compiles(locate.XPath):
		return "this looks like XPath, which needs no --css"
	case c.langs[0] != "" || has(`^[^"']*[/@]`):
	case !refused && has(`^[\pL\pN_-]+$`) && c.printsMatches():
		return "that is the name of an element; to search for text, use --grep " + quoted
	case refused && has(`^[\pL\pN\s_-]+$`) && compiles(locate.CSS):
		return "to search for text, use --grep " + quoted + "; for a CSS selector, add --css"
	case (refused || has(`[\pL\pN][.:]\pL|[>+]\s*\pL|\[(href|src|class|id|type|name|rel)\b`)) && compiles(locate.CSS):
		return "this looks like a CSS selector: add --css"
	case refused && has(`^[^][()$"]+$`):
		return "to search for text, use --grep " + quoted
	}
	return ""
}
