package main

import (
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/pfgrep/pfgrep/constraint/lex"
	"github.com/pfgrep/pfgrep/stream"
)

// dataConfig has the flags that make records of matches, or cut a file down.
type dataConfig struct {
	fields                []string // their names
	csv, tsv, jsonl       bool
	join                  string
	header, rawCells      bool
	tally, delete, pretty bool
	wrap, outputName      string
	split                 int64

	grep       *string
	ignoreCase bool
	setFiles   [][2]string
}

var fieldName = regexp.MustCompile(`^([^][=()/@'"!<>$|]*[^][=()/@'"!<>$| ](\[])?)=`)

func (c *config) dataFlags(f *pflag.FlagSet) {
	f.FuncP("field", "F", "print a record for each match, with the field `NAME=XPATH`, or with --css a selector; repeat it for more", c.addField)
	f.BoolVar(&c.tsv, "tsv", false, "print records with tabs between fields (the default)")
	f.BoolVar(&c.csv, "csv", false, "print records as CSV, with a header")
	f.BoolVar(&c.jsonl, "jsonl", false, "print records, or without -F whole matches, as JSON objects")
	f.BoolVar(&c.header, "header", false, "print the names of the fields first; --header=false leaves them out of CSV")
	f.StringVar(&c.join, "join", "|", "put `TEXT` between the nodes of a field")
	f.BoolVar(&c.rawCells, "raw-cells", false, "put no apostrophe before cells that a spreadsheet would run as formulas")
	f.BoolVar(&c.reading.HoldAncestors, "hold-ancestors", false, "let a field such as ../title wait for children that come after the match")
	f.BoolVar(&c.tally, "tally", false, "print each distinct value or record with its count, the most frequent first")

	f.StringVar(&c.wrap, "wrap", "", "print the matches as one document, with the root element `NAME`")
	f.BoolVar(&c.delete, "delete", false, "copy the input byte for byte, less the matches")
	f.Func("split", "write documents of `N` matches each, as with -o part-%04d.xml.gz", limit(&c.split))
	f.StringVarP(&c.outputName, "output", "o", "", "write to `FILE` once all is done, compressed if it ends in .gz, .zst, .xz or .bz2")
}

// addField names a field that has no name after its expression.
func (c *config) addField(field string) error {
	name, expression := strings.TrimPrefix(field, "@"), field
	if m := fieldName.FindStringSubmatch(field); m != nil {
		name, expression = strings.TrimSpace(m[1]), field[len(m[0]):]
	}
	if slices.ContainsFunc(c.fields, func(other string) bool { return strings.TrimSuffix(other, "[]") == strings.TrimSuffix(name, "[]") }) {
		return fmt.Errorf("two fields are named %s", name)
	}
	c.fields, c.syntax.Fields = append(c.fields, name), append(c.syntax.Fields, expression)
	return nil
}

// binding reads NAME=VALUE.
func binding(bind func(name, value string)) func(string) error {
	return func(text string) error {
		name, value, ok := strings.Cut(text, "=")
		if name = strings.TrimPrefix(name, "$"); !ok || !stream.IsName([]byte(name)) {
			return errors.New("expected a name and =")
		}
		bind(name, value)
		return nil
	}
}

// checkData fills in the defaults that depend on other flags.
func (c *config) checkData(f *pflag.FlagSet) (err error) {
	if c.header = c.header || c.csv && !f.Changed("header"); c.split > 0 && c.wrap == "" {
		c.wrap = "matches"
	}
	if c.outputName == "-" {
		c.outputName = ""
	}
	switch {
	case f.Changed("wrap") && (!stream.IsName([]byte(c.wrap)) || strings.Contains(c.wrap, ":")):
		return fmt.Errorf("--wrap takes the name of an element, without a prefix, not %q", c.wrap)
	case strings.HasPrefix(c.outputName, "-"):
		return fmt.Errorf("-o takes the name of a file to write, not %s", c.outputName)
	case c.ignoreCase && c.grep == nil:
		return errors.New(`-i only goes with --grep; in a pattern, write matches(., "text", "i")`)
	case c.delete && len(c.paths) > 1:
		return errors.New("--delete takes one input")
	case c.jsonl && c.fields == nil && !c.tally && (c.lineNumber || c.byteOffset || c.path):
		return errors.New("-n, -b and --path only go with --jsonl if there are fields; --json has the place of each match")
	case c.clashingField() != "":
		return fmt.Errorf("two fields are named %s, of which a flag adds one; name yours, as in -F my-%[1]s=…", c.clashingField())
	case c.grep != nil && c.sources == nil && c.langs[0] != "" && c.langs[0] != "xpath":
		return errors.New("--grep without a pattern takes no language")
	case c.grep == nil:
		return nil
	case c.ignoreCase:
		*c.grep = "(?i)" + *c.grep
	}
	if c.syntax.Grep, err = regexp.Compile(*c.grep); err != nil {
		return fmt.Errorf("--grep: %w", err)
	}
	if c.sources == nil {
		const variable = "grep"
		c.syntax.Variables[variable], c.sources = *c.grep, []source{{text: "//*[not(.//*[matches(., $" + variable + ")])]"}}
	}
	return nil
}

// clashingField returns the name of a field that a flag adds too, where names are printed.
func (c *config) clashingField() string {
	added := map[string]bool{"count": c.tally, "file": c.filename != nil && *c.filename, "line": c.lineNumber, "offset": c.byteOffset, "path": c.path}
	for _, name := range c.fields {
		if name = strings.TrimSuffix(name, "[]"); added[name] && (c.header || c.jsonl) {
			return name
		}
	}
	return ""
}

var (
	markupName    = lex.Form(`(?i)\.(xml|x?html?|svg|osm|gz|bz2|xz|zst|zip|tar)$`)
	looksLikeFile = lex.Form(`^[^][()@=|]*\pL[^][()@=|]*\.\pL\w{1,7}$`)
)

// namesInput tells a path from a pattern, where the pattern may be left out.
func (c *config) namesInput(operand string) bool {
	info, err := os.Stat(operand)
	return operand == "-" || err == nil && (c.recursive || !info.IsDir()) && operand != "/" || markupName().MatchString(operand) ||
		c.langs[0] == "" && looksLikeFile().MatchString(operand)
}

// readSets reads the files of --in.
func (c *config) readSets() error {
	c.syntax.Sets = map[string][]string{}
	for _, set := range c.setFiles {
		name := set[0]
		if _, ok := c.syntax.Variables[name]; ok {
			return fmt.Errorf("both --var and --in give $%s a value", name)
		}
		text, err := readText(set[1])
		if err != nil {
			return err
		}
		members := slices.Grow(c.syntax.Sets[name], strings.Count(text, "\n")+1)
		for line := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == '\n' || r == '\r' }) {
			members = append(members, strings.TrimSpace(line))
		}
		c.syntax.Sets[name] = slices.DeleteFunc(members, func(member string) bool { return member == "" })
	}
	return nil
}
