package main

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/pflag"
)

// config is the command line.
type config struct {
	patterns, patternFiles, namespaces []string
	lang                               string
	outermost                          bool

	paths     []string
	globs     globs
	recursive bool

	count, withMatch, withoutMatch, quiet bool
	maxCount                              int64

	text, trim, json, null       bool
	lineNumber, byteOffset, path bool
	filename                     *bool // nil: if there are several files
	color                        string

	explain       string
	help, version bool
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

	f.StringArrayVarP(&c.patterns, "pattern", "e", nil, "search for `PATTERN`; repeat it to find what any of them matches")
	f.StringArrayVarP(&c.patternFiles, "file", "f", nil, "read patterns from `FILE`: XPath one a line, or one grammar")
	f.StringVar(&c.lang, "lang", "", "the patterns' `LANGUAGE`: xpath or grammar (default: by the extension of -f, else xpath)")
	f.StringArrayVarP(&c.namespaces, "namespace", "N", nil, "match a prefix by namespace: `PREFIX=URI`, or =URI for unprefixed elements")
	f.BoolVar(&c.outermost, "outermost", false, "leave out matches that lie inside another match")

	f.BoolVarP(&c.recursive, "recursive", "r", false, "search the XML files below each directory")
	f.Func("include", "search only files whose name matches `GLOB`", c.globs.adder(true))
	f.Func("exclude", "skip files whose name matches `GLOB`", c.globs.adder(false))

	f.BoolVarP(&c.count, "count", "c", false, "print the number of matches in each file")
	f.BoolFuncP("files-with-matches", "l", "print the names of the files with a match", listFiles(true))
	f.BoolFuncP("files-without-match", "L", "print the names of the files without a match", listFiles(false))
	f.BoolVarP(&c.quiet, "quiet", "q", false, "print nothing, and stop at the first match")
	f.Int64VarP(&c.maxCount, "max-count", "m", -1, "stop reading a file after `N` matches")

	f.BoolVar(&c.text, "text", false, "print string values instead of markup")
	f.BoolVar(&c.trim, "trim", false, "collapse white space, so that each match is one line")
	f.BoolVar(&c.json, "json", false, "print each match as a line of JSON, with its place, attributes and text")
	f.BoolVarP(&c.null, "null", "0", false, "end each match with NUL instead of a newline")
	f.BoolFuncP("with-filename", "H", "print the file name before each match", showNames(true))
	f.BoolFuncP("no-filename", "h", "never print file names before matches", showNames(false))
	f.BoolVarP(&c.lineNumber, "line-number", "n", false, "print the line on which each match begins")
	f.BoolVarP(&c.byteOffset, "byte-offset", "b", false, "print the byte offset at which each match begins")
	f.BoolVar(&c.path, "path", false, "print the path of each match, as in /a/b/@c")
	f.StringVar(&c.color, "color", "auto", "use colour `WHEN`: auto, always or never; NO_COLOR turns auto off")

	f.StringVar(&c.explain, "explain", "", "show how the pattern runs, as `FORMAT` text or dot, and read no input")
	f.BoolVarP(&c.version, "version", "V", false, "print the version")
	f.BoolVar(&c.help, "help", false, "print this help")

	f.Lookup("color").NoOptDefVal = "auto"
	f.Lookup("explain").NoOptDefVal = "text"
	f.Lookup("max-count").DefValue = "0" // keeps "default -1" out of the help
	return f
}

func parseFlags(args []string) (*config, error) {
	c := &config{}
	f := c.flags()
	if err := f.Parse(args); err != nil || c.help || c.version {
		return c, err
	}
	c.paths = f.Args()
	if len(c.patterns)+len(c.patternFiles) == 0 {
		if len(c.paths) == 0 {
			return nil, errors.New("no pattern is given")
		}
		c.patterns, c.paths = c.paths[:1], c.paths[1:]
	}
	if !slices.Contains([]string{"auto", "always", "never"}, c.color) {
		return nil, fmt.Errorf("--color takes auto, always or never, not %q", c.color)
	}
	if c.explain != "" && len(c.paths) > 0 && c.patterns != nil && c.patterns[0] == "dot" {
		return nil, errors.New("the format needs an =, as in --explain=dot")
	}
	if f.Changed("explain") && c.explain != "text" && c.explain != "dot" {
		return nil, fmt.Errorf("--explain takes text or dot, not %q", c.explain)
	}
	return c, nil
}

func help() string {
	// An optional value needs its =, which pflag's own form does not show.
	optional := strings.NewReplacer(` WHEN[="auto"]`, "[=WHEN]       ", ` FORMAT[="text"]`, "[=FORMAT]       ")
	return `Usage: pfgrep [flags] PATTERN [PATH...]

Finds the nodes that an XPath pattern or a forest grammar selects, in XML of any
size, plain or compressed with gzip or zstd. Without a PATH, or for -, it reads
standard input. A relative XPath matches at any depth.

Examples:
  pfgrep '//software[year="1985"]/description' mame.xml.gz
  zcat dump.xml.gz | pfgrep -c '//character[misc/grade=1]/literal'
  pfgrep --text 'book[price < 10]/title' books.xml
  pfgrep -rn --include '*.svg' '//@style[contains(., "opacity")]' icons
  pfgrep --lang grammar 'S = .<_ shelf<_ #book<_> note<_> _> _>' books.xml

Flags:
` + optional.Replace((&config{}).flags().FlagUsagesWrapped(100)) + `
The exit status is 0 if a node matches, 1 if none does, and 2 after an error.
`
}
