package plan

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/flags"
	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/output"
	"github.com/pfgrep/pfgrep/constraint/lex"
	"github.com/pfgrep/pfgrep/locate"
)

// A fileFormat is what an extension promises, or what an output writes. It is "" if that could be anything.
type fileFormat string

const (
	csvFormat  fileFormat = "CSV"
	tsvFormat  fileFormat = "TSV"
	jsonFormat fileFormat = "JSON"
	xmlFormat  fileFormat = "XML" // or HTML
)

var formatByExtension = map[string]fileFormat{
	".csv": csvFormat, ".tsv": tsvFormat, ".tab": tsvFormat,
	".json": jsonFormat, ".jsonl": jsonFormat, ".ndjson": jsonFormat,
	".xml": xmlFormat, ".xhtml": xmlFormat, ".html": xmlFormat, ".htm": xmlFormat,
	".xlsx": "Excel", ".xls": "Excel", ".parquet": "Parquet", ".yaml": "YAML", ".yml": "YAML",
}

// tableFlags has the flag for each format that a table can have.
var tableFlags = map[fileFormat]flags.Name{csvFormat: "csv", tsvFormat: "tsv", jsonFormat: "jsonl"}

// extensionHint returns advice if the extension of -o names another format than the one that is written, or "".
func extensionHint(c *flags.Command, request *output.Request) string {
	named := formatNamedBy(c.OutputFile)
	if named == "" {
		return ""
	}
	written := formatWritten(&c.Patterns, request)
	if written == "" || named == written {
		return ""
	}
	hint := fmt.Sprintf("%s is named like %s, but gets %s", c.OutputFile, named, written)
	better, given := tableFlags[named], tableFlags[written]
	switch {
	case better == "" || !canBeTable(c, request, named):
		return hint
	case c.Given(given):
		return fmt.Sprintf("%s: use --%s in place of --%s", hint, better, given)
	}
	return fmt.Sprintf("%s: add --%s", hint, better)
}

func formatNamedBy(file string) fileFormat {
	file = strings.ToLower(file)
	if extension := filepath.Ext(file); slices.Contains([]string{".gz", ".bz2", ".xz", ".zst"}, extension) {
		file = strings.TrimSuffix(file, extension)
	}
	return formatByExtension[filepath.Ext(file)]
}

// formatWritten does not know what a text or a value is: the content of a script, say, may well be JSON.
func formatWritten(p *flags.Patterns, r *output.Request) fileFormat {
	switch {
	case r.Outline || !r.PrintsMatches():
		return ""
	case r.JSON || r.JSONL:
		return jsonFormat
	case r.CSV:
		return csvFormat
	case r.WritesRows() || r.Rules != nil:
		return tsvFormat
	case r.Pattern == nil || r.Wrap != "" || r.Tree || r.Delete:
		return xmlFormat
	case !r.Text && !r.Pattern.IsValue() && selectsElements(p):
		return xmlFormat
	}
	return ""
}

var (
	predicate = lex.Form(`\[("[^"]*"|'[^']*'|[^]["'])*\]`) // one without another inside
	// selectsValues matches an attribute or a node type in XPath, and ::text or ::attr in CSS.
	selectsValues = lex.Form(`@|attribute::|(text|node)\s*\(|::(text|attr)`)
)

// selectsElements reports whether it is plain to see that all matches print as markup.
func selectsElements(p *flags.Patterns) bool {
	if !areTried(p.Sources) || !isXPath(p) && p.Langs[0] != string(locate.CSS) {
		return false
	}
	return !slices.ContainsFunc(p.Sources, func(source flags.Source) bool {
		path := source.Text
		for predicate().MatchString(path) {
			path = predicate().ReplaceAllString(path, "")
		}
		return selectsValues().MatchString(path)
	})
}

// canBeTable reports whether the flag for a format of tables goes with the rest of a command.
func canBeTable(c *flags.Command, r *output.Request, format fileFormat) bool {
	switch {
	case r.Rules != nil:
		return format != csvFormat || !r.Labelled() // Several relations have no one header.
	case r.Fields != nil || r.Tally:
		return true
	case r.Pattern == nil || r.Pattern.Arity() != 1:
		return false
	}
	others := []flags.Name{"json", "tree", "wrap", "split", "delete", "pretty", "null"}
	if format == jsonFormat { // Without fields, --jsonl writes whole matches and no table.
		others = append(others, "line-number", "byte-offset", "path", "header", "raw-cells")
	}
	return !slices.ContainsFunc(others, c.Given)
}
