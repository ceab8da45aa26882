package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/pflag"
)

// The help, the man page and the completions are all made from the flags and from what is here.

const summary = "find tree patterns in XML and HTML of any size"

var usages = []string{
	"[flags] PATTERN [PATH...]", "--grep REGEXP [PATH...]", "--outline [PATH...]", "--example PATTERN", "--compare PATTERN PATTERN",
}

var examples = [][2]string{
	{"see what a file has", `--outline books.xml`},
	{"find nodes by XPath, at any depth", `'book[price < 10]/title' books.xml`},
	{"or by CSS", `-n --css 'a::attr(href)' page.html`},
	{"find text", `--path -i --grep forest books.xml`},
	{"make a table", `--csv -F @id -F title -F topic=../@topic book books.xml`},
	{"add up", `'sum(//book/price)' books.xml`},
	{"cut a file up", `--split 2 -o 'part-%04d.xml.gz' book books.xml`},
	{"search below a directory", `-rl --include '*.xml' '//em/ancestor::book' .`},
}

const description = `pfgrep finds the nodes that a pattern selects, in one pass and in constant memory. Input may be
compressed with gzip, zstd, bzip2 or xz, or be in zip or tar. Without a PATH, or for -, it reads
standard input. A pattern is XPath, CSS, a forest grammar, monadic datalog or MSO; a program in MTran,
UnQL or path rules makes new data.`

const exitStatus = "The exit status is 0 if something matches, 1 if nothing does, and 2 after an error."

var tasks = [][2]string{
	{"Saying what to find", "pattern file lang css grep ignore-case namespace var in outermost"},
	{"Choosing files", "recursive include exclude exclude-dir"},
	{"Counting and listing", "outline count files-with-matches files-without-match quiet max-count tally"},
	{"Printing matches", "text trim pretty json tree null with-filename no-filename line-number byte-offset path color"},
	{"Making tables", "field tsv csv jsonl header join raw-cells hold-ancestors"},
	{"Cutting files", "wrap split delete output"},
	{"Running programs", "each refs"},
	{"Reading input", "html xml browser-tree encoding dtd strict recover"},
	{"Watching and limiting", "jobs stats no-progress temp-dir max-memory max-temp max-depth max-tag max-amplification max-pattern-size max-pattern-nesting"},
	{"Studying patterns", "explain example compare"},
	{"About pfgrep", "help version generate"},
}

// choices has the values of the flags that take one of a few.
var choices = map[string][]string{
	"lang": {"xpath", "css", "grammar", "datalog", "mso", "mtran", "unql", "rules"}, "color": {"auto", "always", "never"},
	"explain": {"text", "dot"}, "generate": {"man", "bash", "zsh", "fish"},
}

// An entry is a flag as the manual shows it.
type entry struct {
	name, short, value, usage string
	optional                  bool // its value is, and needs an =
}

func entries(names string) (all []entry) {
	flags := (&config{}).flags()
	for name := range strings.FieldsSeq(names) {
		f := flags.Lookup(name)
		value, usage := pflag.UnquoteUsage(f)
		if !strings.Contains(f.Usage, "`") {
			value = ""
		}
		all = append(all, entry{name, f.Shorthand, value, usage, value != "" && f.NoOptDefVal != ""})
	}
	return all
}

func allEntries() (all []entry) {
	for _, task := range tasks {
		all = append(all, entries(task[1])...)
	}
	return all
}

// form is as in "-m, --max-count N".
func (e entry) form() string {
	form := "--" + e.name
	if e.short != "" {
		form = "-" + e.short + ", " + form
	}
	if e.optional {
		return form + "[=" + e.value + "]"
	}
	return strings.TrimSpace(form + " " + e.value)
}

func help() string {
	const indent, width = 30, 80
	var b strings.Builder
	fmt.Fprintf(&b, "pfgrep: %s\n\nExamples:\n", summary)
	for _, example := range examples {
		fmt.Fprintf(&b, "  # %s\n  pfgrep %s\n", example[0], example[1])
	}
	fmt.Fprintf(&b, "\nUsage: pfgrep %s\n\n%s\n", strings.Join(usages, "\n       pfgrep "), wrapped(description, 0, width))
	for _, task := range tasks {
		fmt.Fprintf(&b, "\n%s:\n", task[0])
		for _, e := range entries(task[1]) {
			form := "  " + e.form()
			if e.short == "" {
				form = "    " + form
			}
			fmt.Fprintf(&b, "%-*s %s\n", indent+1, form, wrapped(e.usage, indent+2, width))
		}
	}
	return b.String() + "\n" + wrapped(exitStatus, 0, width) + "\n"
}

// wrapped breaks a text that begins at a column.
func wrapped(text string, column, width int) string {
	var lines []string
	for word := range strings.FieldsSeq(text) {
		if last := len(lines) - 1; last >= 0 && column+len(lines[last])+1+len(word) <= width {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return strings.Join(lines, "\n"+strings.Repeat(" ", column))
}

func manPage() string {
	escape := strings.NewReplacer(`\`, `\e`, "-", `\-`, "'", `\(aq`).Replace
	var b strings.Builder
	fmt.Fprintf(&b, ".TH PFGREP 1 \"\" pfgrep \"User Commands\"\n.SH NAME\npfgrep \\- %s\n.SH SYNOPSIS\n.nf\n", summary)
	for _, usage := range usages {
		fmt.Fprintf(&b, "\\fBpfgrep\\fR %s\n", escape(usage))
	}
	fmt.Fprintf(&b, ".fi\n.SH DESCRIPTION\n%s\n.SH EXAMPLES\n", escape(description))
	for _, example := range examples {
		fmt.Fprintf(&b, ".TP\n%s\n.nf\npfgrep %s\n.fi\n", example[0], escape(example[1]))
	}
	b.WriteString(".SH OPTIONS\n")
	for _, task := range tasks {
		fmt.Fprintf(&b, ".SS %s\n", task[0])
		for _, e := range entries(task[1]) {
			fmt.Fprintf(&b, ".TP\n\\fB%s\\fR\n%s\n", escape(e.form()), escape(e.usage))
		}
	}
	return b.String() + ".SH EXIT STATUS\n" + exitStatus + `
.SH ENVIRONMENT
NO_COLOR turns automatic colour off. TMPDIR is where waiting matches go.
.SH SEE ALSO
.BR grep (1),
.BR xmllint (1),
and the pages in the folder docs that comes with pfgrep.
`
}

func generate(what string) string {
	return [...]func() string{manPage, bashCompletion, zshCompletion, fishCompletion}[slices.Index(choices["generate"], what)]()
}
