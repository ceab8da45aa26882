package flags

import (
	"errors"
	"fmt"
	"slices"

	"github.com/pfgrep/pfgrep/locate"
)

// In all these lists the order matters, since a message names the first flag that is given.

// These are groups of flags that several rules have in common.
var (
	placeFlags   = []Name{"line-number", "byte-offset", "path"}
	summaryFlags = []Name{"count", "quiet", "files-with-matches", "files-without-match"}
	rowFlags     = []Name{"field", "csv", "tsv", "jsonl", "tally"}
	xmlFlags     = []Name{"wrap", "split", "delete", "pretty"}
	printFlags   = join([]Name{"output", "json", "tree"}, xmlFlags, placeFlags, summaryFlags)
)

func join(groups ...[]Name) []Name { return slices.Concat(groups...) }

// A conflict has a flag, and those that make no sense with it.
type conflict struct {
	flag     Name
	excludes []Name
}

var conflicts = []conflict{
	{"tree", join([]Name{"json", "text", "null"}, placeFlags, rowFlags, xmlFlags)},
	{"json", join([]Name{"pretty"}, rowFlags)},
	{"strict", []Name{"recover"}},
	{"css", []Name{"lang"}},
	{"html", []Name{"xml", "strict", "recover", "dtd"}},
	{"browser-tree", []Name{"xml", "strict", "recover", "dtd", "line-number", "byte-offset", "delete"}},
	{"outline", join(
		[]Name{"pattern", "file", "grep", "explain", "example", "compare", "json", "tree", "max-count"},
		[]Name{"text", "trim", "null", "outermost", "lang", "css", "each", "refs"},
		placeFlags, summaryFlags, rowFlags, xmlFlags)},
	{"delete", join(
		[]Name{"json", "text", "trim", "null", "recursive", "with-filename", "wrap", "split", "pretty"},
		placeFlags, summaryFlags, rowFlags)},
	{"wrap", join([]Name{"json", "text", "null", "with-filename"}, placeFlags, summaryFlags, rowFlags)},
	{"split", join([]Name{"json", "text", "null", "with-filename"}, placeFlags, summaryFlags, rowFlags)},
	{"pretty", join([]Name{"text", "trim"}, rowFlags)},
	{"csv", []Name{"tsv", "jsonl"}},
	{"tsv", []Name{"jsonl"}},
	{"null", rowFlags},
	{"tally", summaryFlags},
	{"explain", join([]Name{"example", "compare"}, printFlags)},
	{"example", join([]Name{"compare"}, printFlags)},
	{"compare", printFlags},
}

// A requirement has a flag, and another that it needs.
type requirement struct{ flag, needs Name }

var requirements = []requirement{{"join", "field"}, {"hold-ancestors", "field"}}

// These depend on the language, or on the compiled pattern.
var (
	tableFlags      = []Name{"header", "raw-cells"}                         // only go with output that is a table
	programFlags    = []Name{"each", "refs"}                                // only go with a program
	singleNodeFlags = join([]Name{"outermost", "tree"}, rowFlags, xmlFlags) // go with no tuple and no value

	notForPrograms = join(
		[]Name{"grep", "in", "field", "tally", "delete", "split", "pretty", "json", "tree"},
		[]Name{"text", "trim", "null", "max-count", "explain", "example"},
		placeFlags)

	// notForLanguage has each language of programs, with the flags that make no sense with it.
	notForLanguage = map[locate.Lang][]Name{
		MTran: join(notForPrograms, []Name{"refs", "csv", "tsv", "jsonl", "with-filename", "compare"}),
		UnQL:  join(notForPrograms, []Name{"csv", "tsv", "with-filename", "compare"}),
		Rules: join(notForPrograms, []Name{"wrap"}),
	}
)

// firstGiven returns the first of some flags that is on the command line, or "".
func (c *Command) firstGiven(flags []Name) Name {
	if i := slices.IndexFunc(flags, c.Given); i >= 0 {
		return flags[i]
	}
	return ""
}

func (c *Command) checkConflicts() error {
	for _, rule := range conflicts {
		if other := c.firstGiven(rule.excludes); other != "" && c.Given(rule.flag) {
			return fmt.Errorf("--%s does not go with --%s", rule.flag, other)
		}
	}
	for _, rule := range requirements {
		if c.Given(rule.flag) && !c.Given(rule.needs) {
			return fmt.Errorf("--%s only goes with --%s", rule.flag, rule.needs)
		}
	}
	return nil
}

// ProgramLanguage returns the language if the sources are a program, and otherwise "". It refuses the flags that
// do not go with that answer.
func (c *Command) ProgramLanguage() (locate.Lang, error) {
	// Files in two languages are no program, and compiling them says what is wrong.
	lang, _ := Language(c.Patterns.Sources, c.Patterns.Langs[0])
	if flag := c.firstGiven(tableFlags); flag != "" && !c.Output.WritesRows() && lang != Rules {
		return "", fmt.Errorf("--%s only goes with a table, as from --field or --csv", flag)
	}
	refused, isProgram := notForLanguage[lang]
	if !isProgram {
		if flag := c.firstGiven(programFlags); flag != "" {
			return "", fmt.Errorf("--%s only goes with a program in %s, %s or %s", flag, MTran, UnQL, Rules)
		}
		return "", nil
	}
	if flag := c.firstGiven(refused); flag != "" {
		return "", fmt.Errorf("--%s does not go with --lang %s", flag, lang)
	}
	return lang, nil
}

// CheckPattern refuses the flags that do not go with what a pattern gives.
func (c *Command) CheckPattern(pattern *locate.Pattern) error {
	flag := c.firstGiven(singleNodeFlags)
	if flag != "" && pattern.Arity() != 1 {
		return fmt.Errorf("--%s only goes with a formula that has one free variable", flag)
	}
	o := &c.Output
	if pattern.IsValue() && (flag != "" || c.count || o.JSON || o.LineNumber || o.ByteOffset || o.Path) {
		return errors.New("the pattern gives a value, but the flags ask for matches")
	}
	return nil
}
