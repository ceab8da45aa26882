package flags

import (
	"fmt"
	"strings"
)

// The help, the man page and the completions are all made from the table of flags and from the texts here.

const summary = "find tree patterns in XML and HTML of any size"

var usages = []string{
	"[flags] PATTERN [PATH...]", "--grep REGEXP [PATH...]", "--outline [PATH...]",
	"--example PATTERN", "--compare PATTERN PATTERN",
}

// An Example is a command line that the manual shows.
type Example struct{ Purpose, Args string }

// Examples open the help. They run on the samples in testdata.
var Examples = []Example{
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

// valueName returns the word for the value of a flag, as in FILE, or "" if it takes none.
func (f Flag) valueName() string {
	_, rest, _ := strings.Cut(f.usage, "`")
	name, _, _ := strings.Cut(rest, "`")
	return name
}

func (f Flag) description() string { return strings.ReplaceAll(f.usage, "`", "") }

// Form returns how a flag is written, as in "-m, --max-count N".
func (f Flag) Form() string {
	form := strings.Join(f.spellings(), ", ")
	if f.implied != "" {
		return form + "[=" + f.valueName() + "]"
	}
	return strings.TrimSpace(form + " " + f.valueName())
}

// spellings returns the short flag if there is one, and the long one.
func (f Flag) spellings() []string {
	long := "--" + string(f.Name)
	if f.short == "" {
		return []string{long}
	}
	return []string{"-" + f.short, long}
}

// Help returns the text of --help.
func Help() string {
	const indent, width = 30, 80
	var b strings.Builder
	fmt.Fprintf(&b, "pfgrep: %s\n\nExamples:\n", summary)
	for _, example := range Examples {
		fmt.Fprintf(&b, "  # %s\n  pfgrep %s\n", example.Purpose, example.Args)
	}
	fmt.Fprintf(&b, "\nUsage: pfgrep %s\n", strings.Join(usages, "\n       pfgrep "))
	fmt.Fprintf(&b, "\n%s\n", wrapped(description, 0, width))
	for _, s := range sections() {
		fmt.Fprintf(&b, "\n%s:\n", s.title)
		for _, f := range s.flags {
			form := "  " + f.Form()
			if f.short == "" {
				form = "    " + form
			}
			fmt.Fprintf(&b, "%-*s %s\n", indent+1, form, wrapped(f.description(), indent+2, width))
		}
	}
	return b.String() + "\n" + wrapped(exitStatus, 0, width) + "\n"
}

// wrapped breaks a text into lines that begin at a column. It leaves the indentation of the first to the caller.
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
	b.WriteString(`.TH PFGREP 1 "" pfgrep "User Commands"` + "\n")
	fmt.Fprintf(&b, ".SH NAME\npfgrep \\- %s\n.SH SYNOPSIS\n.nf\n", summary)
	for _, usage := range usages {
		fmt.Fprintf(&b, "\\fBpfgrep\\fR %s\n", escape(usage))
	}
	fmt.Fprintf(&b, ".fi\n.SH DESCRIPTION\n%s\n.SH EXAMPLES\n", escape(description))
	for _, example := range Examples {
		fmt.Fprintf(&b, ".TP\n%s\n.nf\npfgrep %s\n.fi\n", example.Purpose, escape(example.Args))
	}
	b.WriteString(".SH OPTIONS\n")
	for _, s := range sections() {
		fmt.Fprintf(&b, ".SS %s\n", s.title)
		for _, f := range s.flags {
			fmt.Fprintf(&b, ".TP\n\\fB%s\\fR\n%s\n", escape(f.Form()), escape(f.description()))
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

// generators has a function for each choice of --generate.
var generators = map[string]func() string{
	"man": manPage, "bash": bashCompletion, "zsh": zshCompletion, "fish": fishCompletion,
}

// Generate returns the text for a choice of --generate.
func Generate(what string) string { return generators[what]() }
