package flags

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/spf13/pflag"

	"github.com/pfgrep/pfgrep/constraint/lex"
)

const (
	forContext = "; for what is around a node, select its parent, as in a/.."
	forRegexps = "; --grep takes a regular expression"
)

// grepHabits has advice for the short flags of grep that pfgrep lacks.
var grepHabits = map[string]string{
	"v": "; use not() in the pattern, or --delete",
	"R": "; -r searches folders",
	"E": forRegexps, "P": forRegexps,
	"A": forContext, "B": forContext, "C": forContext,
}

// findMissingDash refuses a long flag with one dash, which would be taken for several short ones.
func findMissingDash(set *pflag.FlagSet, args []string) error {
	for i := 0; i < len(args) && args[i] != "--"; i++ {
		name, _, hasValue := strings.Cut(strings.TrimLeft(args[i], "-"), "=")
		if name == "" || !strings.HasPrefix(args[i], "-") {
			continue
		}
		flag := set.Lookup(name)
		if !strings.HasPrefix(args[i], "--") {
			if flag != nil && len(name) > 2 {
				return fmt.Errorf("unknown flag: -%s; did you mean --%[1]s?", name)
			}
			// Of several short flags, only the last can take the next argument.
			if last := name[len(name)-1:]; last[0] < utf8.RuneSelf {
				flag = set.ShorthandLookup(last)
			}
		}
		if flag != nil && flag.NoOptDefVal == "" && !hasValue {
			i++ // The next argument is its value, even if it begins with a dash.
		}
	}
	return nil
}

// findMissingEquals refuses a command such as --color never a b.xml, where a value has become the pattern.
func (p *parser) findMissingEquals(table []section, operands []string) error {
	if len(operands) < 2 {
		return nil
	}
	// If an input follows, the first operand may well be the name of an element. But --explain reads no input.
	inputFollows := func() bool { return operands[1] == "-" || exists(operands[1]) }
	for _, flag := range []Name{"explain", "color", "header"} {
		values := choicesOf(table, flag)
		if values == nil {
			values = []string{"true", "false"}
		}
		if p.Given(flag) && slices.Contains(values, operands[0]) && (flag == "explain" || !inputFollows()) {
			return fmt.Errorf("the value needs an =, as in --%s=%s", flag, operands[0])
		}
	}
	return nil
}

// suggestFlag adds advice to an error about an unknown flag.
func suggestFlag(err error) error {
	unknown, ok := errors.AsType[*pflag.NotExistError](err)
	if !ok {
		return err
	}
	if unknown.GetSpecifiedShortnames() != "" {
		return fmt.Errorf("%w%s", err, grepHabits[unknown.GetSpecifiedName()])
	}
	var names []string
	for _, f := range All() {
		names = append(names, string(f.Name))
	}
	suggestion := lex.Suggest(unknown.GetSpecifiedName(), slices.Values(names))
	return fmt.Errorf("%w%s", err, strings.Replace(suggestion, "mean ", "mean --", 1))
}
