package plan

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/flags"
	"github.com/pfgrep/pfgrep/locate"
	"github.com/pfgrep/pfgrep/stream"
)

// Pattern compiles the pattern of a command. It adds a hint to the error if it has one.
func Pattern(p *flags.Patterns) (*locate.Pattern, error) {
	pattern, err := compile(p, p.Sources, p.Langs[0])
	if refusal, ok := errors.AsType[*locate.PatternError](err); ok && refusal.Pattern == p.Sources[0].Text {
		if hint := hintAfterRefusal(p); hint != "" {
			err = fmt.Errorf("%w\npfgrep: %s", err, hint)
		}
	}
	return pattern, err
}

// compile compiles sources as one pattern, in the given language or else in that of their files.
func compile(p *flags.Patterns, sources []flags.Source, givenLang string) (*locate.Pattern, error) {
	lang, err := flags.Language(sources, givenLang)
	if err != nil {
		return nil, err
	}
	syntax, err := syntaxFor(p, lang)
	if err != nil {
		return nil, err
	}
	patterns, origins, err := readPatterns(sources, lang)
	if err != nil {
		return nil, err
	}
	pattern, err := syntax.Compile(patterns...)
	if bad, ok := errors.AsType[*locate.PatternError](err); ok && origins[bad.Pattern] != "" {
		err = fmt.Errorf("%s: %w", origins[bad.Pattern], err)
	}
	return pattern, err
}

// readPatterns returns the texts of the patterns, and for each that comes from a file its place there. A file of
// XPath or CSS has a pattern on each line, and one in another language is one pattern.
func readPatterns(sources []flags.Source, lang locate.Lang) (patterns []string, origins map[string]string, _ error) {
	origins = map[string]string{}
	for _, source := range sources {
		if !source.IsFile {
			patterns = append(patterns, source.Text)
			continue
		}
		text, err := readText(source.Text)
		if err != nil {
			return nil, nil, err
		}
		if lang != locate.XPath && lang != locate.CSS {
			patterns = append(patterns, text)
			origins[text] = source.Text
			continue
		}
		for i, line := range strings.Split(text, "\n") {
			if strings.TrimSpace(line) != "" {
				patterns = append(patterns, line)
				origins[line] = fmt.Sprintf("%s:%d", source.Text, i+1)
			}
		}
	}
	return patterns, origins, nil
}

// compileProgram compiles sources, one after the other, as one program.
func compileProgram[P any](
	p *flags.Patterns, sources []flags.Source, compile func(string, locate.Syntax) (*P, error),
) (*P, error) {
	texts, _, err := readPatterns(sources, "")
	if err != nil {
		return nil, err
	}
	syntax, err := syntaxFor(p, locate.XPath)
	if err != nil {
		return nil, err
	}
	program, err := compile(strings.Join(texts, "\n"), syntax)
	if errors.As(err, new(*locate.PatternError)) && len(sources) == 1 && sources[0].IsFile {
		err = fmt.Errorf("%s: %w", sources[0].Text, err)
	}
	return program, err
}

// syntaxFor completes the syntax from the flags with a language, the namespaces and the sets.
func syntaxFor(p *flags.Patterns, lang locate.Lang) (syntax locate.Syntax, err error) {
	syntax = p.Syntax
	syntax.Lang = lang
	syntax.Union = true
	syntax.Namespaces = map[string]string{}
	for _, binding := range p.Namespaces {
		prefix, uri, ok := strings.Cut(binding, "=")
		if !ok || strings.ContainsAny(prefix, ":/ ") {
			return syntax, fmt.Errorf("-N takes PREFIX=URI or =URI, not %q", binding)
		}
		syntax.Namespaces[prefix] = uri
	}
	syntax.Sets, err = readSets(p)
	return syntax, err
}

// readSets reads the files of --in. Each line that is not blank is a member, without the white space around it.
func readSets(p *flags.Patterns) (map[string][]string, error) {
	sets := map[string][]string{}
	for _, file := range p.SetFiles {
		if _, ok := p.Syntax.Variables[file.Variable]; ok {
			return nil, fmt.Errorf("both --var and --in give $%s a value", file.Variable)
		}
		text, err := readText(file.Path)
		if err != nil {
			return nil, err
		}
		members := slices.Grow(sets[file.Variable], strings.Count(text, "\n")+1)
		for line := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == '\n' || r == '\r' }) {
			if member := strings.TrimSpace(line); member != "" {
				members = append(members, member)
			}
		}
		sets[file.Variable] = members
	}
	return sets, nil
}

// readText reads a file of patterns or values, which may be compressed, or be in UTF-16. For - it reads standard
// input.
func readText(name string) (_ string, err error) {
	file := os.Stdin
	if name != "-" {
		if file, err = os.Open(name); err != nil {
			return "", err
		}
		defer func() { _ = file.Close() }() // It was only read.
	}
	var text strings.Builder
	input := stream.Decompress(file, 1)
	_, err = io.Copy(&text, transform.NewReader(input, unicode.BOMOverride(transform.Nop)))
	return text.String(), errors.Join(err, input.Close())
}
