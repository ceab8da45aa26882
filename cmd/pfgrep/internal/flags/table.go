package flags

import (
	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/output"
	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/printer"
	"github.com/pfgrep/pfgrep/locate"
)

// A Name is the long name of a flag, without its dashes.
type Name string

// A Flag is a row of the table.
type Flag struct {
	Name    Name
	Choices []string // the values that it takes, if they are few

	short   string
	usage   string // a word in back quotes names the value
	implied string // the value if the flag stands alone; any other then needs an =
	define  definer
}

// A section is a heading of the manual, with its flags.
type section struct {
	title string
	flags []Flag
}

// table returns all flags, bound to the fields of p, in the order of the manual.
func (p *parser) table() []section {
	return []section{
		{"Saying what to find", []Flag{
			{Name: "pattern", short: "e", define: takesValue(p.addPattern),
				usage: "search for `PATTERN`; repeat it to find what any of them matches"},
			{Name: "file", short: "f", define: takesValue(p.addPatternFile),
				usage: "read patterns from `FILE`: XPath or CSS one a line, or one in another language"},
			{Name: "lang", define: setsList(&p.Patterns.Langs),
				Choices: []string{"xpath", "css", "grammar", "datalog", "mso", "mtran", "unql", "rules"},
				usage: "the patterns' `LANGUAGE`: xpath, css, grammar, datalog or mso, or for a program mtran, unql or " +
					"rules (default: by the extension of -f, else xpath); for --compare, also one for each side"},
			{Name: "css", define: calls(p.useCSS),
				usage: "take patterns and fields as CSS selectors, as --lang css does"},
			{Name: "grep", define: takesValue(p.addGrep),
				usage: "keep the matches whose text has `REGEXP`, or one of several; without a pattern, find the " +
					"innermost such elements"},
			{Name: "ignore-case", short: "i", define: setsBool(&p.ignoreCase),
				usage: "let --grep match in any letter case"},
			{Name: "namespace", short: "N", define: collects(&p.Patterns.Namespaces),
				usage: "match a prefix by namespace: `PREFIX=URI`, or =URI for unprefixed elements"},
			{Name: "var", define: takesBinding(p.addVariable),
				usage: "give $NAME a string: `NAME=VALUE`"},
			{Name: "in", define: takesBinding(p.addSet),
				usage: "make $NAME the set of the lines of a file, for id = $NAME: `NAME=FILE`"},
			{Name: "outermost", define: setsBool(&p.Reading.Outermost),
				usage: "leave out matches that lie inside another match"},
		}},
		{"Choosing files", []Flag{
			{Name: "recursive", short: "r", define: setsBool(&p.Files.Recursive),
				usage: "search the XML and HTML files below each directory"},
			{Name: "include", define: takesValue(p.Files.Globs.Include),
				usage: "search only files whose name matches `GLOB`"},
			{Name: "exclude", define: takesValue(p.Files.Globs.Exclude),
				usage: "skip files whose name matches `GLOB`"},
			{Name: "exclude-dir", define: takesValue(p.Files.FolderGlobs.ExcludeFolder),
				usage: "skip folders whose name matches `GLOB`"},
		}},
		{"Counting and listing", []Flag{
			{Name: "outline", define: setsBool(&p.Output.Outline),
				usage: "take no pattern, and print the paths in the input with a count and a sample each"},
			{Name: "count", short: "c", define: setsBool(&p.count),
				usage: "print the number of matches in each file"},
			{Name: "files-with-matches", short: "l", define: assigns(&p.listing, printer.FilesWithMatches),
				usage: "print the names of the files with a match"},
			{Name: "files-without-match", short: "L", define: assigns(&p.listing, printer.FilesWithoutMatch),
				usage: "print the names of the files without a match"},
			{Name: "quiet", short: "q", define: setsBool(&p.quiet),
				usage: "print nothing, and stop at the first match"},
			{Name: "max-count", short: "m", define: setsInt(&p.MaxCount, -1),
				usage: "stop reading a file after `N` matches"},
			{Name: "tally", define: setsBool(&p.Output.Tally),
				usage: "print each distinct value or record with its count, the most frequent first"},
		}},
		{"Printing matches", []Flag{
			{Name: "text", define: setsBool(&p.Output.Text),
				usage: "print string values instead of markup"},
			{Name: "trim", define: setsBool(&p.Reading.Trim),
				usage: "collapse white space, so that each match is one line"},
			{Name: "pretty", define: setsBool(&p.Output.Pretty),
				usage: "indent elements"},
			{Name: "json", define: setsBool(&p.Output.JSON),
				usage: "print each match as a line of JSON, with its place, attributes and text"},
			{Name: "tree", define: setsBool(&p.Output.Tree),
				usage: "print the matches as XML, nested as in the input and named by their datalog predicates"},
			{Name: "null", short: "0", define: setsBool(&p.Null),
				usage: "end each match with NUL instead of a newline"},
			{Name: "with-filename", short: "H", define: assigns(&p.Output.FileNames, output.NamesAlways),
				usage: "print the file name before each match"},
			{Name: "no-filename", short: "h", define: assigns(&p.Output.FileNames, output.NamesNever),
				usage: "never print file names before matches"},
			{Name: "line-number", short: "n", define: setsBool(&p.Output.LineNumber),
				usage: "print the line on which each match begins"},
			{Name: "byte-offset", short: "b", define: setsBool(&p.Output.ByteOffset),
				usage: "print the byte offset at which each match begins"},
			{Name: "path", define: setsBool(&p.Output.Path),
				usage: "print the path of each match, as in /a/b/@c"},
			{Name: "color", define: setsString(&p.Color, "auto"),
				Choices: []string{"auto", "always", "never"}, implied: "auto",
				usage: "use colour `WHEN`: auto, always or never; NO_COLOR turns auto off"},
		}},
		{"Making tables", []Flag{
			{Name: "field", short: "F", define: takesValue(p.addField),
				usage: "print a record for each match, with the field `NAME=XPATH`, or with --css a selector; repeat " +
					"it for more"},
			{Name: "tsv", define: setsBool(&p.Output.TSV),
				usage: "print records with tabs between fields (the default)"},
			{Name: "csv", define: setsBool(&p.Output.CSV),
				usage: "print records as CSV, with a header"},
			{Name: "jsonl", define: setsBool(&p.Output.JSONL),
				usage: "print records, or without -F whole matches, as JSON objects"},
			{Name: "header", define: setsBool(&p.Output.Header),
				usage: "print the names of the fields first; --header=false leaves them out of CSV"},
			{Name: "join", define: setsString(&p.Output.Join, "|"),
				usage: "put `TEXT` between the nodes of a field"},
			{Name: "raw-cells", define: setsBool(&p.Output.RawCells),
				usage: "put no apostrophe before cells that a spreadsheet would run as formulas"},
			{Name: "hold-ancestors", define: setsBool(&p.Reading.HoldAncestors),
				usage: "let a field such as ../title wait for children that come after the match"},
		}},
		{"Cutting files", []Flag{
			{Name: "wrap", define: setsString(&p.Output.Wrap, ""),
				usage: "print the matches as one document, with the root element `NAME`"},
			{Name: "split", define: setsLimit(&p.Output.Split),
				usage: "write documents of `N` matches each, as with -o part-%04d.xml.gz"},
			{Name: "delete", define: setsBool(&p.Output.Delete),
				usage: "copy the input byte for byte, less the matches"},
			{Name: "output", short: "o", define: setsString(&p.OutputFile, ""),
				usage: "write to `FILE` once all is done, compressed if it ends in .gz, .zst, .xz or .bz2"},
		}},
		{"Running programs", []Flag{
			{Name: "each", define: setsString(&p.Patterns.Each, ""),
				usage: "run the program once for each match of `XPATH`, with that as its input"},
			{Name: "refs", define: setsList(&p.Patterns.Refs),
				usage: "turn the attributes `NAME,...` into edges to the elements with that id"},
		}},
		{"Reading input", []Flag{
			{Name: "html", define: p.setsFormat(locate.HTML),
				usage: "read the input as HTML (default: by its extension, or by a leading doctype or <html>)"},
			{Name: "xml", define: p.setsFormat(locate.XML),
				usage: "read the input as XML"},
			{Name: "browser-tree", define: p.setsFormat(locate.BrowserTree),
				usage: "read HTML into memory, and make the repairs that cannot stream"},
			{Name: "encoding", define: setsString(&p.Reading.Encoding, ""),
				usage: "read the input in the encoding `LABEL`, whatever it says"},
			{Name: "dtd", define: setsString(&p.DTDFile, ""),
				usage: "take entities and attribute defaults from `FILE` too"},
			{Name: "strict", define: setsBool(&p.Reading.Strict),
				usage: "refuse all that XML 1.0 and Namespaces do"},
			{Name: "recover", define: setsBool(&p.Reading.Recover),
				usage: "go on after a wrong end tag, with a warning"},
		}},
		{"Watching and limiting", []Flag{
			{Name: "jobs", short: "j", define: setsLimit(&p.Reading.Jobs),
				usage: "use `N` cores (default: all)"},
			{Name: "stats", define: setsBool(&p.Stats),
				usage: "say at the end how much was read and found, and how fast"},
			{Name: "no-progress", define: setsBool(&p.NoProgress),
				usage: "show no progress line on the terminal"},
			{Name: "temp-dir", define: setsString(&p.Reading.TempDir, ""),
				usage: "keep waiting matches in `DIR` (default: TMPDIR)"},
			{Name: "max-memory", define: setsLimit(&p.Reading.MaxMemory),
				usage: "hold `SIZE` bytes for matches, fields and conditions in memory (default 1G)"},
			{Name: "max-temp", define: setsLimit(&p.Reading.MaxTemp),
				usage: "let temporary files have `SIZE` bytes (default 64G)"},
			{Name: "max-depth", define: setsLimit(&p.Reading.MaxDepth),
				usage: "let elements nest `N` deep (default 100000)"},
			{Name: "max-tag", define: setsLimit(&p.Reading.MaxTag),
				usage: "let a tag or a DOCTYPE have `SIZE` bytes (default 256M, at most 1G)"},
			{Name: "max-amplification", define: setsLimit(&p.Reading.MaxAmplification),
				usage: "let entities expand to `N` times the input (default 100)"},
			{Name: "max-pattern-size", define: setsLimit(&p.Patterns.Syntax.MaxSize),
				usage: "let a pattern have `N` steps (default 16384)"},
			{Name: "max-pattern-nesting", define: setsLimit(&p.Patterns.Syntax.MaxNesting),
				usage: "let a pattern nest `N` deep (default 500)"},
		}},
		{"Studying patterns", []Flag{
			{Name: "explain", define: setsString(&p.Explain, ""),
				Choices: []string{"text", "dot"}, implied: "text",
				usage: "show how the pattern runs, as `FORMAT` text or dot, and read no input"},
			{Name: "example", define: setsBool(&p.Example),
				usage: "print a small document with a match, and read no input"},
			{Name: "compare", define: setsBool(&p.Compare),
				usage: "say how the matches of two patterns relate in all documents, and read no input"},
		}},
		{"About pfgrep", []Flag{
			{Name: "help", define: setsBool(&p.Help),
				usage: "print this help"},
			{Name: "version", short: "V", define: setsBool(&p.Version),
				usage: "print the version"},
			{Name: "generate", define: setsString(&p.Generate, ""),
				Choices: []string{"man", "bash", "zsh", "fish"},
				usage:   "print `WHAT`: the man page for man, or completions for bash, zsh or fish"},
		}},
	}
}

// sections returns the table for those who only read it.
func sections() []section { return newParser().table() }

// All returns every flag, in the order of the manual.
func All() (all []Flag) {
	for _, s := range sections() {
		all = append(all, s.flags...)
	}
	return all
}
