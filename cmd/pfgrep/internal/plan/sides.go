package plan

import (
	"fmt"

	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/flags"
	"github.com/pfgrep/pfgrep/locate"
	"github.com/pfgrep/pfgrep/locate/rules"
)

// PatternSides compiles the two patterns of --compare.
func PatternSides(p *flags.Patterns) (sides [2]*locate.Pattern, err error) {
	for i := range sides {
		lang := p.Langs[min(i, len(p.Langs)-1)]
		if sides[i], err = compile(p, p.Sources[i:i+1], lang); err != nil {
			return sides, err
		}
	}
	return sides, nil
}

// RulesSides compiles the two programs of --compare, of which the first is known to be in path rules.
func RulesSides(p *flags.Patterns) (sides [2]*rules.Program, err error) {
	if other := p.Langs[len(p.Langs)-1]; other != p.Langs[0] {
		return sides, fmt.Errorf("rules cannot be compared with %s", other)
	}
	for i := range sides {
		if sides[i], err = compileProgram(p, p.Sources[i:i+1], rules.Compile); err != nil {
			return sides, err
		}
	}
	return sides, nil
}
