package flags

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"runtime"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/output"
	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/printer"
	"github.com/pfgrep/pfgrep/constraint/lex"
	"github.com/pfgrep/pfgrep/locate"
	"github.com/pfgrep/pfgrep/stream"
)

// A parser has the command that it fills in, and the flags that only reach that in another form.
type parser struct {
	Command
	quiet      bool
	listing    printer.Summary // from -l or -L
	grep       *string         // nil without --grep, which may be empty
	ignoreCase bool
}

func newParser() *parser {
	p := &parser{}
	p.given = map[Name]bool{}
	p.Patterns.Syntax.Variables = map[string]string{}
	p.Reading.Jobs = runtime.GOMAXPROCS(0)
	return p
}

// Parse reads the arguments after the name of the program. If they ask for the help, the version or something to
// be generated, the rest of the command is not checked, and must not be used.
func Parse(args []string) (*Command, error) {
	p := newParser()
	if err := p.parse(args); err != nil {
		return nil, err
	}
	return &p.Command, nil
}

func (p *parser) parse(args []string) error {
	table := p.table()
	set := newFlagSet(table)
	if err := findMissingDash(set, args); err != nil {
		return err
	}
	if err := set.Parse(args); err != nil {
		return suggestFlag(err)
	}
	set.Visit(func(f *pflag.Flag) { p.given[Name(f.Name)] = true })
	if p.Help || p.Version {
		return nil
	}
	if err := p.checkChoices(table, set); err != nil || p.Generate != "" {
		return err
	}
	if err := p.takeOperands(set.Args()); err != nil {
		return err
	}
	if err := p.checkConflicts(); err != nil {
		return err
	}
	p.deriveOutput()
	if err := p.checkValues(); err != nil {
		return err
	}
	if err := p.compileGrep(); err != nil {
		return err
	}
	return p.findMissingEquals(table, set.Args())
}

func newFlagSet(table []section) *pflag.FlagSet {
	set := pflag.NewFlagSet("pfgrep", pflag.ContinueOnError)
	set.SortFlags = false
	set.SetOutput(io.Discard)
	for _, s := range table {
		for _, f := range s.flags {
			f.define(set, string(f.Name), f.short)
			if f.implied != "" {
				set.Lookup(string(f.Name)).NoOptDefVal = f.implied
			}
		}
	}
	return set
}

// choicesOf returns the values that a flag takes.
func choicesOf(table []section, name Name) []string {
	for _, s := range table {
		if i := slices.IndexFunc(s.flags, func(f Flag) bool { return f.Name == name }); i >= 0 {
			return s.flags[i].Choices
		}
	}
	return nil
}

// chosen returns the values of a flag that has choices.
func chosen(set *pflag.FlagSet, name Name) []string {
	value := set.Lookup(string(name)).Value
	if list, ok := value.(pflag.SliceValue); ok {
		return list.GetSlice()
	}
	return []string{value.String()}
}

func (p *parser) checkChoices(table []section, set *pflag.FlagSet) error {
	for _, s := range table {
		for _, f := range s.flags {
			if f.Choices == nil || !p.Given(f.Name) {
				continue
			}
			for _, value := range chosen(set, f.Name) {
				if !slices.Contains(f.Choices, value) {
					return f.notAChoice(value)
				}
			}
		}
	}
	return nil
}

func (f Flag) notAChoice(value string) error {
	last := len(f.Choices) - 1
	suggestion := lex.Suggest(value, slices.Values(f.Choices))
	return fmt.Errorf("--%s takes %s or %s, not %q%s",
		f.Name, strings.Join(f.Choices[:last], ", "), f.Choices[last], value, suggestion)
}

// deriveOutput fills in what depends on several flags.
func (p *parser) deriveOutput() {
	o := &p.Output
	switch {
	case p.quiet:
		o.Summary = printer.Quiet
	case p.listing != printer.NoSummary:
		o.Summary = p.listing
	case p.count:
		o.Summary = printer.Count
	}
	if o.CSV && !p.Given("header") {
		o.Header = true
	}
	if o.Split > 0 && o.Wrap == "" {
		o.Wrap = "matches"
	}
	if p.OutputFile == "-" {
		p.OutputFile = ""
	}
}

// checkValues has the rules that depend on the values of flags, and so do not fit in the table of conflicts.
func (p *parser) checkValues() error {
	o := &p.Output
	lang := locate.Lang(p.Patterns.Langs[0])
	switch {
	case p.Given("wrap") && (!stream.IsName([]byte(o.Wrap)) || strings.Contains(o.Wrap, ":")):
		return fmt.Errorf("--wrap takes the name of an element, without a prefix, not %q", o.Wrap)
	case strings.HasPrefix(p.OutputFile, "-"):
		return fmt.Errorf("-o takes the name of a file to write, not %s", p.OutputFile)
	case p.ignoreCase && p.grep == nil:
		return errors.New(`-i only goes with --grep; in a pattern, write matches(., "text", "i")`)
	case o.Delete && len(p.Files.Paths) > 1:
		return errors.New("--delete takes one input")
	case o.JSONL && o.Fields == nil && !o.Tally && (o.LineNumber || o.ByteOffset || o.Path):
		return errors.New("-n, -b and --path only go with --jsonl if there are fields; " +
			"--json has the place of each match")
	case clashingField(o) != "":
		return fmt.Errorf("two fields are named %s, of which a flag adds one; name yours, as in -F my-%[1]s=…",
			clashingField(o))
	case p.grep != nil && p.Patterns.Sources == nil && lang != "" && lang != locate.XPath:
		return errors.New("--grep without a pattern takes no language")
	}
	return nil
}

// clashingField returns the name of a field that a flag adds too, or "". That only matters if names are printed.
func clashingField(o *output.Options) string {
	if !o.Header && !o.JSONL {
		return ""
	}
	added := map[string]bool{
		"count": o.Tally, "file": o.FileNames == output.NamesAlways,
		"line": o.LineNumber, "offset": o.ByteOffset, "path": o.Path,
	}
	for _, field := range o.Fields {
		if name := columnName(field); added[name] {
			return name
		}
	}
	return ""
}

// InnermostGrep is the pattern for --grep if none is given.
const InnermostGrep = "//*[not(.//*[matches(., $grep)])]"

// compileGrep makes a filter of --grep. Without a pattern, it adds one that leaves the filter only the elements
// that have no such element inside.
func (p *parser) compileGrep() (err error) {
	if p.grep == nil {
		return nil
	}
	expression := *p.grep
	if p.ignoreCase {
		expression = "(?i)" + expression
	}
	if p.Patterns.Syntax.Grep, err = regexp.Compile(expression); err != nil {
		return fmt.Errorf("--grep: %w", err)
	}
	if p.Patterns.Sources == nil {
		p.addVariable("grep", expression)
		p.Patterns.Sources = []Source{{Text: InnermostGrep}}
	}
	return nil
}
