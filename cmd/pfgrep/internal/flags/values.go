package flags

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/pfgrep/pfgrep/constraint/lex"
	"github.com/pfgrep/pfgrep/locate"
	"github.com/pfgrep/pfgrep/stream"
)

// A definer adds a flag to a set, and so says what value it takes and where that goes.
type definer func(set *pflag.FlagSet, name, short string)

func setsBool(to *bool) definer {
	return func(set *pflag.FlagSet, name, short string) { set.BoolVarP(to, name, short, false, "") }
}

func setsString(to *string, byDefault string) definer {
	return func(set *pflag.FlagSet, name, short string) { set.StringVarP(to, name, short, byDefault, "") }
}

func setsInt(to *int64, byDefault int64) definer {
	return func(set *pflag.FlagSet, name, short string) { set.Int64VarP(to, name, short, byDefault, "") }
}

// setsList is for a flag that may be repeated, and whose value is cut at commas.
func setsList(to *[]string) definer {
	return func(set *pflag.FlagSet, name, short string) { set.StringSliceVarP(to, name, short, nil, "") }
}

// collects is for a flag that may be repeated, and whose value is taken whole.
func collects(to *[]string) definer {
	return func(set *pflag.FlagSet, name, short string) { set.StringArrayVarP(to, name, short, nil, "") }
}

// takesValue is for a flag whose value is given to a function each time.
func takesValue(take func(string) error) definer {
	return func(set *pflag.FlagSet, name, short string) { set.FuncP(name, short, "", take) }
}

// calls is for a flag without a value.
func calls(action func()) definer {
	return func(set *pflag.FlagSet, name, short string) {
		set.BoolFuncP(name, short, "", func(string) error {
			action()
			return nil
		})
	}
}

// assigns is for one of several flags that set the same field, of which the last wins.
func assigns[T any](to *T, value T) definer { return calls(func() { *to = value }) }

// takesBinding is for a flag whose value is NAME=VALUE.
func takesBinding(bind func(name, value string)) definer {
	return takesValue(func(text string) error {
		name, value, ok := strings.Cut(text, "=")
		name = strings.TrimPrefix(name, "$")
		if !ok || !stream.IsName([]byte(name)) {
			return errors.New("expected a name and =")
		}
		bind(name, value)
		return nil
	})
}

// setsLimit is for a flag whose value is a positive number, perhaps with a unit.
func setsLimit[T int | int64](to *T) definer {
	return takesValue(func(text string) error {
		n, ok := parseLimit(text)
		if !ok || int64(T(n)) != n {
			return errors.New("expected a positive number, perhaps with K, M, G or T")
		}
		*to = T(n)
		return nil
	})
}

// parseLimit reads a positive number, as in 5, 5k, 5KB or 5KiB. Each unit is a power of 1024.
func parseLimit(text string) (n int64, ok bool) {
	const units = "KMGT"
	digits := strings.TrimSuffix(strings.TrimSuffix(strings.ToUpper(text), "B"), "I")
	shift := 0
	if i := strings.IndexAny(digits, units); i >= 0 && i == len(digits)-1 {
		shift = 10 * (1 + strings.IndexByte(units, digits[i]))
		digits = digits[:i]
	}
	n, err := strconv.ParseInt(digits, 10, 64)
	return n << shift, err == nil && n > 0 && n <= math.MaxInt64>>shift
}

// setsFormat lets --browser-tree win over --html, in either order.
func (p *parser) setsFormat(format locate.Format) definer {
	return calls(func() { p.Reading.Format = max(p.Reading.Format, format) })
}

func (p *parser) useCSS() { p.Patterns.Langs = []string{string(locate.CSS)} }

func (p *parser) addPattern(text string) error {
	p.Patterns.Sources = append(p.Patterns.Sources, Source{Text: text})
	return nil
}

func (p *parser) addPatternFile(name string) error {
	p.Patterns.Sources = append(p.Patterns.Sources, Source{Text: name, IsFile: true})
	return nil
}

func (p *parser) addVariable(name, value string) { p.Patterns.Syntax.Variables[name] = value }

func (p *parser) addSet(name, path string) {
	p.Patterns.SetFiles = append(p.Patterns.SetFiles, SetFile{name, path})
}

// addGrep adds an alternative to the regular expression.
func (p *parser) addGrep(expression string) error {
	if p.grep != nil {
		expression = "(?:" + *p.grep + ")|(?:" + expression + ")"
	}
	p.grep = &expression
	return nil
}

// fieldName matches the NAME= before a field. A name has none of the characters that would make the = a comparison.
var fieldName = lex.Form(`^([^][=()/@'"!<>$|]*[^][=()/@'"!<>$| ](\[])?)=`)

// addField adds a field. One without a name is named after its expression.
func (p *parser) addField(field string) error {
	name, expression := strings.TrimPrefix(field, "@"), field
	if m := fieldName().FindStringSubmatch(field); m != nil {
		name, expression = strings.TrimSpace(m[1]), field[len(m[0]):]
	}
	if slices.ContainsFunc(p.Output.Fields, func(other string) bool { return columnName(other) == columnName(name) }) {
		return fmt.Errorf("two fields are named %s", name)
	}
	p.Output.Fields = append(p.Output.Fields, name)
	p.Patterns.Syntax.Fields = append(p.Patterns.Syntax.Fields, expression)
	return nil
}

// columnName returns the name of a field without the [] that makes it an array.
func columnName(field string) string { return strings.TrimSuffix(field, "[]") }
