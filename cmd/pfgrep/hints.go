package main

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/spf13/pflag"

	"github.com/pfgrep/pfgrep/constraint/lex"
	"github.com/pfgrep/pfgrep/locate"
)

const forContext = "; for what is around a node, select its parent, as in a/.."

var grepHabits = map[string]string{
	"v": "; use not() in the pattern, or --delete", "E": "; --grep takes a regular expression", "P": "; --grep takes a regular expression",
	"R": "; -r searches folders", "A": forContext, "B": forContext, "C": forContext,
}

// missingDash finds a long flag with one dash, which would be taken for several short ones.
func missingDash(f *pflag.FlagSet, args []string) error {
	for i := 0; i < len(args) && args[i] != "--"; i++ {
		name, _, hasValue := strings.Cut(strings.TrimLeft(args[i], "-"), "=")
		flag := f.Lookup(name)
		switch {
		case name == "" || !strings.HasPrefix(args[i], "-"):
			continue
		case strings.HasPrefix(args[i], "--"):
		case flag != nil && len(name) > 2:
			return fmt.Errorf("unknown flag: -%s; did you mean --%[1]s?", name)
		case name[len(name)-1] < utf8.RuneSelf:
			flag = f.ShorthandLookup(name[len(name)-1:])
		}
		if flag != nil && flag.NoOptDefVal == "" && !hasValue {
			i++ // past its value
		}
	}
	return nil
}

// missingEquals finds the value of a flag that has become the pattern.
func (c *config) missingEquals(operands []string) error {
	for flag, values := range map[string][]string{"explain": choices["explain"], "color": choices["color"], "header": {"true", "false"}} {
		if c.given(flag) && len(operands) > 1 && slices.Contains(values, operands[0]) && (flag == "explain" || !exists(operands[1]) && operands[1] != "-") {
			return fmt.Errorf("the value needs an =, as in --%s=%s", flag, operands[0])
		}
	}
	return nil
}

func suggestFlag(err error) error {
	unknown, ok := errors.AsType[*pflag.NotExistError](err)
	if !ok {
		return err
	} else if unknown.GetSpecifiedShortnames() != "" {
		return fmt.Errorf("%w%s", err, grepHabits[unknown.GetSpecifiedName()])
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
		return "the pattern was taken for the name of an element; to search for text, use --grep " + quoted
	case (refused || has(`\pL\.\pL`)) && has(`^\pL[\pL\pN\s_.-]*$`) && compiles(locate.CSS):
		return "to search for text, use --grep " + quoted + "; for a CSS selector, add --css"
	case (refused || has(`[\pL\pN][.:]\pL|[>+]\s*\pL|\[(href|src|class|id|type|name|rel)\b`)) && compiles(locate.CSS):
		return "this looks like a CSS selector: add --css"
	case refused && has(`^[^][()$"]+$`):
		return "to search for text, use --grep " + quoted
	}
	return ""
}
