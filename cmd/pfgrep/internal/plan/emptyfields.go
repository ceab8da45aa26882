package plan

import (
	"fmt"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"

	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/flags"
	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/search"
	"github.com/pfgrep/pfgrep/locate"
)

// emptyFieldHints returns a hint for each of some fields that no record had a value in.
func emptyFieldHints(c *flags.Command, empty []int, t trial) (hints []string) {
	names := t.names()
	t.reading.Limit = c.MaxCount
	for _, i := range empty {
		name, expression := c.Output.Fields[i], c.Patterns.Syntax.Fields[i]
		if strings.Trim(expression, `"' `) == "" { // The column is meant to be empty.
			continue
		}
		hint := fmt.Sprintf("the field %s was empty in every record", name)
		if better := betterField(&c.Patterns, expression, names, t); better != "" {
			if name != strings.TrimPrefix(expression, "@") {
				better = name + "=" + better
			}
			hint += ": try -F " + quoted(better)
		}
		hints = append(hints, hint)
	}
	return hints
}

// betterField returns a variant of an expression that has a value in some record of the sample, or "".
func betterField(p *flags.Patterns, expression string, names []string, t trial) string {
	if !areTried(p.Sources) || len(expression) > maxTriedLength {
		return ""
	}
	var patterns []string
	for _, source := range p.Sources {
		patterns = append(patterns, source.Text)
	}
	isFilled := func(m *locate.Match) bool { return search.HasText(m.Fields[0]) }
	for _, variant := range variantsOf(expression, names) {
		t.syntax.Fields = []string{variant}
		if t.findsSuch(isFilled, patterns...) {
			return variant
		}
	}
	return ""
}

// variantsOf returns what may have been meant by a field, the likeliest first. Names are those of the input.
func variantsOf(expression string, names []string) (variants []string) {
	steps := stepsOf(expression)
	respell := func(resembles func(written, name string) bool) {
		for _, s := range steps {
			for _, name := range names {
				if name != s.name && resembles(s.name, name) {
					variants = append(variants, s.replace(expression, name))
				}
			}
		}
	}
	respell(func(written, name string) bool { return bareName(written) == bareName(name) })
	switch {
	case len(steps) == 0:
	case steps[0].at == 0:
		variants = append(variants, ".//"+expression)
	case steps[0].at == 1 && steps[0].isRooted:
		variants = append(variants, expression[1:], "/"+expression)
	}
	respell(func(written, name string) bool {
		return !slices.Contains(names, written) && isTypo(bareName(written), bareName(name))
	})
	return variants
}

// bareName returns a name without an @ and a prefix, in lower case.
func bareName(name string) string { return strings.ToLower(name[strings.LastIndexAny(name, "@:")+1:]) }

// isTypo reports whether a word is a name with one wrong, missing or extra letter, or with two letters swapped.
func isTypo(word, name string) bool {
	const shortest = 4 // Shorter words, such as h1 and h2, are that close by chance.
	if max(len(word), len(name)) < shortest {
		return false
	}
	edits := levenshtein.ComputeDistance(word, name)
	return edits == 1 || edits == 2 && slices.Equal(sortedLetters(word), sortedLetters(name))
}

func sortedLetters(word string) []rune { return slices.Sorted(slices.Values([]rune(word))) }
