// Package flags reads the command line into a [Command], and refuses one that makes no sense.
//
// Each flag is declared once, in table.go, and the parser, the help, the man page and the completions are all made
// from that. Which flags exclude or need each other is data in conflicts.go, which a test holds against the table.
// The package opens no file, and only looks whether an operand exists.
package flags

import (
	"cmp"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/output"
	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/walk"
	"github.com/pfgrep/pfgrep/locate"
)

// A Command is a command line. Flags are stored in the form that the package which uses them takes.
type Command struct {
	Patterns Patterns
	Files    walk.Selection

	Reading  locate.Options
	DTDFile  string
	MaxCount int64 // negative if there is no limit

	Output     output.Options
	OutputFile string // "" for standard output
	Color      string
	Null       bool
	Stats      bool
	NoProgress bool

	// These ask for something other than a search.
	Explain, Generate string
	Example, Compare  bool
	Help, Version     bool

	count bool // -c is on, even if -q or -l overrides it in Output.Summary
	given map[Name]bool
}

// Given reports whether a flag is on the command line, whatever its value.
func (c *Command) Given(flag Name) bool { return c.given[flag] }

// Patterns has the flags and operands that say what to find.
type Patterns struct {
	Sources []Source
	// Langs has one language, or for --compare perhaps one for each side. It is "" if no flag gives one.
	Langs      []string
	Syntax     locate.Syntax // without the language, the namespaces and the sets
	Namespaces []string      // as written, PREFIX=URI
	SetFiles   []SetFile

	// These are for programs.
	Each string
	Refs []string
}

// A Source is a pattern, or the name of a file of patterns.
type Source struct {
	Text   string
	IsFile bool
}

// A SetFile is a file whose lines are the members of a variable.
type SetFile struct{ Variable, Path string }

// The languages of programs, which make new data rather than locate nodes.
const (
	MTran locate.Lang = "mtran"
	UnQL  locate.Lang = "unql"
	Rules locate.Lang = "rules"
)

var langByExtension = map[string]locate.Lang{
	".xpath": locate.XPath, ".css": locate.CSS, ".grammar": locate.Grammar, ".mso": locate.MSO,
	".datalog": locate.Datalog, ".dl": locate.Datalog,
	".mtran": MTran, ".unql": UnQL, ".rules": Rules,
}

// langOfFile returns the language that the extension of a name stands for, or "".
func langOfFile(name string) locate.Lang { return langByExtension[strings.ToLower(filepath.Ext(name))] }

// Language returns the language of some sources: the given one, or else that of their files, or else XPath.
func Language(sources []Source, given string) (locate.Lang, error) {
	if given != "" {
		return locate.Lang(given), nil
	}
	var lang locate.Lang
	for _, s := range sources {
		if !s.IsFile {
			continue
		}
		own := cmp.Or(langOfFile(s.Text), locate.XPath)
		if lang != "" && own != lang {
			return "", fmt.Errorf("the pattern files are in two languages, %s and %s; one search takes one", lang, own)
		}
		lang = own
	}
	return cmp.Or(lang, locate.XPath), nil
}
