package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/pfgrep/pfgrep/constraint/lex"
	"github.com/pfgrep/pfgrep/locate"
)

// config is the command line.
type config struct {
	given func(flag string) bool

	sources           []source
	langs, namespaces []string
	outermost         bool

	syntax  locate.Syntax
	reading locate.Options
	dtd     string

	paths              []string
	globs, folderGlobs globs
	recursive          bool

	count, withMatch, withoutMatch, quiet bool
	maxCount                              int64

	text, trim, json, tree, null bool
	lineNumber, byteOffset, path bool
	filename                     *bool // nil: if there are several files
	color                        string

	dataConfig
	programConfig
	stats, noProgress bool

	explain, generate         string
	outline, example, compare bool
	help, version             bool

	// These come from the pattern.
	sentence bool // it is true or false, and has nothing to print
	labelled bool // its matches have several names
}

func (c *config) flags() *pflag.FlagSet {
	f := pflag.NewFlagSet("pfgrep", pflag.ContinueOnError)
	f.SortFlags = false
	f.SetOutput(io.Discard)
	showNames := func(show bool) func(string) error {
		return func(string) error {
			c.filename = &show
			return nil
		}
	}
	listFiles := func(matching bool) func(string) error {
		return func(string) error {
			c.withMatch, c.withoutMatch = matching, !matching
			return nil
		}
	}

	addSource := func(isFile bool) func(string) error {
		return func(text string) error {
			c.sources = append(c.sources, source{text, isFile})
			return nil
		}
	}

	f.FuncP("pattern", "e", "search for `PATTERN`; repeat it to find what any of them matches", addSource(false))
	f.FuncP("file", "f", "read patterns from `FILE`: XPath or CSS one a line, or one in another language", addSource(true))
	f.StringSliceVar(&c.langs, "lang", nil, "the patterns' `LANGUAGE`: xpath, css, grammar, datalog or mso, or for a program mtran, unql or rules (default: by the extension of -f, else xpath); for --compare, also one for each side")
	f.BoolFunc("css", "take patterns and fields as CSS selectors, as --lang css does", func(string) error {
		c.langs = []string{string(locate.CSS)}
		return nil
	})
	f.StringArrayVarP(&c.namespaces, "namespace", "N", nil, "match a prefix by namespace: `PREFIX=URI`, or =URI for unprefixed elements")
	f.Func("var", "give $NAME a string: `NAME=VALUE`", binding(func(name, value string) { c.syntax.Variables[name] = value }))
	f.Func("in", "make $NAME the set of the lines of a file, for id = $NAME: `NAME=FILE`", binding(func(name, file string) {
		c.setFiles = append(c.setFiles, [2]string{name, file})
	}))
	f.Func("grep", "keep the matches whose text has `REGEXP`, or one of several; without a pattern, find the innermost such elements", func(text string) error {
		if c.grep != nil {
			text = "(?:" + *c.grep + ")|(?:" + text + ")"
		}
		c.grep = &text
		return nil
	})
	f.BoolVarP(&c.ignoreCase, "ignore-case", "i", false, "let --grep match in any letter case")
	f.BoolVar(&c.outermost, "outermost", false, "leave out matches that lie inside another match")

	f.BoolVarP(&c.recursive, "recursive", "r", false, "search the XML and HTML files below each directory")
	f.Func("include", "search only files whose name matches `GLOB`", c.globs.adder(true))
	f.Func("exclude", "skip files whose name matches `GLOB`", c.globs.adder(false))
	f.Func("exclude-dir", "skip folders whose name matches `GLOB`", c.folderGlobs.adder(false))

	f.BoolVarP(&c.count, "count", "c", false, "print the number of matches in each file")
	f.BoolFuncP("files-with-matches", "l", "print the names of the files with a match", listFiles(true))
	f.BoolFuncP("files-without-match", "L", "print the names of the files without a match", listFiles(false))
	f.BoolVarP(&c.quiet, "quiet", "q", false, "print nothing, and stop at the first match")
	f.Int64VarP(&c.maxCount, "max-count", "m", -1, "stop reading a file after `N` matches")

	f.BoolVar(&c.text, "text", false, "print string values instead of markup")
	f.BoolVar(&c.trim, "trim", false, "collapse white space, so that each match is one line")
	f.BoolVar(&c.pretty, "pretty", false, "indent elements")
	f.BoolVar(&c.json, "json", false, "print each match as a line of JSON, with its place, attributes and text")
	f.BoolVar(&c.tree, "tree", false, "print the matches as XML, nested as in the input and named by their datalog predicates")
	f.BoolVarP(&c.null, "null", "0", false, "end each match with NUL instead of a newline")
	f.BoolFuncP("with-filename", "H", "print the file name before each match", showNames(true))
	f.BoolFuncP("no-filename", "h", "never print file names before matches", showNames(false))
	f.BoolVarP(&c.lineNumber, "line-number", "n", false, "print the line on which each match begins")
	f.BoolVarP(&c.byteOffset, "byte-offset", "b", false, "print the byte offset at which each match begins")
	f.BoolVar(&c.path, "path", false, "print the path of each match, as in /a/b/@c")
	f.StringVar(&c.color, "color", "auto", "use colour `WHEN`: auto, always or never; NO_COLOR turns auto off")
	f.BoolVar(&c.stats, "stats", false, "say at the end how much was read and found, and how fast")
	f.BoolVar(&c.noProgress, "no-progress", false, "show no progress line on the terminal")

	c.dataFlags(f)
	c.programFlags(f)
	c.readingFlags(f)

	f.BoolVar(&c.outline, "outline", false, "take no pattern, and print the paths in the input with a count and a sample each")
	f.StringVar(&c.explain, "explain", "", "show how the pattern runs, as `FORMAT` text or dot, and read no input")
	f.BoolVar(&c.example, "example", false, "print a small document with a match, and read no input")
	f.BoolVar(&c.compare, "compare", false, "say how the matches of two patterns relate in all documents, and read no input")
	f.StringVar(&c.generate, "generate", "", "print `WHAT`: the man page for man, or completions for bash, zsh or fish")
	f.BoolVarP(&c.version, "version", "V", false, "print the version")
	f.BoolVar(&c.help, "help", false, "print this help")

	f.Lookup("color").NoOptDefVal = "auto"
	f.Lookup("explain").NoOptDefVal = "text"
	return f
}

// Each list has a flag, and then those that make no sense with it.
var conflicts = []string{
	"tree json text null " + places + rowFlags + xmlFlags,
	"json pretty " + rowFlags,
	"strict recover", "css lang", "html xml strict recover dtd",
	"browser-tree xml strict recover dtd line-number byte-offset delete",
	"outline pattern file grep explain example compare json tree max-count text trim null outermost lang css each refs " + places + summaries + rowFlags + xmlFlags,
	"delete json text trim null recursive with-filename wrap split pretty " + places + summaries + rowFlags,
	"wrap json text null with-filename " + places + summaries + rowFlags,
	"split json text null with-filename " + places + summaries + rowFlags,
	"pretty text trim " + rowFlags,
	"csv tsv jsonl", "tsv jsonl", "null " + rowFlags, "tally " + summaries,
	"explain example compare " + printing, "example compare " + printing, "compare " + printing,
}

// Each list has a flag, and then those of which it needs one.
var needs = []string{"join field", "hold-ancestors field"}

const (
	places    = "line-number byte-offset path "
	summaries = "count quiet files-with-matches files-without-match "
	rowFlags  = "field csv tsv jsonl tally "
	xmlFlags  = "wrap split delete pretty "
	printing  = "output json tree wrap split delete pretty " + places + summaries
)

func parseFlags(args []string) (*config, error) {
	c := &config{syntax: locate.Syntax{Variables: map[string]string{}}}
	f := c.flags()
	c.given = f.Changed
	if err := missingDash(f, args); err != nil {
		return nil, err
	}
	if err := f.Parse(args); err != nil || c.help || c.version {
		return c, suggestFlag(err)
	}
	if err := c.checkChoices(); err != nil || c.generate != "" {
		return c, err
	}
	if err := c.takeOperands(f.Args()); err != nil {
		return nil, err
	}
	for _, list := range conflicts {
		conflict := strings.Fields(list)
		if i := slices.IndexFunc(conflict[1:], f.Changed); i >= 0 && f.Changed(conflict[0]) {
			return nil, fmt.Errorf("--%s does not go with --%s", conflict[0], conflict[1+i])
		}
	}
	for _, list := range needs {
		if need := strings.Fields(list); f.Changed(need[0]) && !slices.ContainsFunc(need[1:], f.Changed) {
			return nil, fmt.Errorf("--%s only goes with --%s", need[0], strings.Join(need[1:], " or --"))
		}
	}
	if err := c.checkData(f); err != nil {
		return nil, err
	}
	return c, c.missingEquals(f.Args())
}

func (c *config) takeOperands(operands []string) error {
	if c.langs == nil {
		c.langs = []string{""}
	}
	switch {
	case c.compare:
		for _, operand := range operands {
			s := source{text: operand}
			if exists(operand) && s.lang() != "" {
				s.isFile = true
			}
			c.sources = append(c.sources, s)
		}
		if len(c.sources) != 2 || len(c.langs) > 2 || len(c.langs) == 0 {
			return errors.New("--compare takes two patterns, and one or two languages")
		}
		return nil
	case len(c.langs) != 1:
		return errors.New("one search takes one language")
	case c.sources != nil || c.outline || c.grep != nil && (len(operands) == 0 || c.namesInput(operands[0])):
		c.paths = operands
	case len(operands) > 0 && looksLikeFile().MatchString(operands[0]) && exists(operands[0]):
		return fmt.Errorf("no pattern is given before the file %s; --outline needs none, and -e makes that a pattern", operands[0])
	case len(operands) == 0:
		return errors.New("no pattern is given")
	default:
		c.sources, c.paths = []source{{text: operands[0]}}, operands[1:]
	}
	if c.example && len(c.paths) > 0 {
		return errors.New("--example takes one pattern, and no path")
	}
	return nil
}

func (c *config) checkChoices() error {
	for _, given := range [][]string{append([]string{"lang"}, c.langs...), {"color", c.color}, {"explain", c.explain}, {"generate", c.generate}} {
		flag, known := given[0], choices[given[0]]
		for _, value := range given[1:] {
			if last := len(known) - 1; c.given(flag) && !slices.Contains(known, value) {
				return fmt.Errorf("--%s takes %s or %s, not %q%s", flag, strings.Join(known[:last], ", "), known[last], value, lex.Suggest(value, slices.Values(known)))
			}
		}
	}
	return nil
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
