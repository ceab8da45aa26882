package flags

import (
	"errors"
	"fmt"
	"os"
	"runtime"

	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/walk"
	"github.com/pfgrep/pfgrep/constraint/lex"
)

// looksLikeFile matches a name with an extension, and without the punctuation that only a pattern would have.
var looksLikeFile = lex.Form(`^[^][()@=|]*\pL[^][()@=|]*\.\pL\w{1,7}$`)

// takeOperands divides the operands into patterns and paths.
func (p *parser) takeOperands(operands []string) error {
	if p.Patterns.Langs == nil {
		p.Patterns.Langs = []string{""}
	}
	switch {
	case p.Compare:
		return p.takeSides(operands)
	case len(p.Patterns.Langs) != 1:
		return errors.New("one search takes one language")
	case !p.needsPatternFrom(operands):
		p.Files.Paths = operands
	case len(operands) == 0:
		return errors.New("no pattern is given")
	case looksLikeFile().MatchString(operands[0]) && exists(operands[0]):
		return fmt.Errorf("no pattern is given before the file %s; --outline needs none, and -e makes that a pattern",
			operands[0])
	default:
		p.Patterns.Sources = []Source{{Text: operands[0]}}
		p.Files.Paths = operands[1:]
	}
	p.Files.Paths = walk.ExpandOperands(runtime.GOOS, p.Files.Paths)
	if p.Example && len(p.Files.Paths) > 0 {
		return errors.New("--example takes one pattern, and no path")
	}
	return nil
}

// takeSides takes the operands of --compare, each of which is a pattern or a file with the extension of a language.
func (p *parser) takeSides(operands []string) error {
	for _, operand := range operands {
		isFile := exists(operand) && langOfFile(operand) != ""
		p.Patterns.Sources = append(p.Patterns.Sources, Source{Text: operand, IsFile: isFile})
	}
	if langs := len(p.Patterns.Langs); len(p.Patterns.Sources) != 2 || langs > 2 || langs == 0 {
		return errors.New("--compare takes two patterns, and one or two languages")
	}
	return nil
}

// needsPatternFrom reports whether the first operand is to be the pattern. With --grep, that may be left out.
func (p *parser) needsPatternFrom(operands []string) bool {
	switch {
	case p.Patterns.Sources != nil || p.Output.Outline:
		return false
	case p.grep != nil:
		return len(operands) > 0 && !p.namesInput(operands[0])
	}
	return true
}

// namesInput guesses whether an operand is a path and not a pattern.
func (p *parser) namesInput(operand string) bool {
	if operand == "-" || walk.HasMarkupExtension(operand) {
		return true
	}
	// A directory is no input without -r, and / is more likely the XPath for the root.
	if info, err := os.Stat(operand); err == nil && (p.Files.Recursive || !info.IsDir()) && operand != "/" {
		return true
	}
	// In CSS, a.b is a selector.
	return p.Patterns.Langs[0] == "" && looksLikeFile().MatchString(operand)
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
