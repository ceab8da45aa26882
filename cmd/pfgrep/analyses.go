package main

import (
	"errors"

	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/console"
	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/flags"
	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/plan"
	"github.com/pfgrep/pfgrep/locate"
	"github.com/pfgrep/pfgrep/locate/rules"
)

// The analyses study patterns, and read no input. Each returns an exit status.

func explain(c *flags.Command, stderr *console.Console) (int, error) {
	pattern, err := plan.Pattern(&c.Patterns)
	if err != nil {
		return statusTrouble, err
	}
	if err := c.CheckPattern(pattern); err != nil {
		return statusTrouble, err
	}
	stderr.WarnOfPatterns(pattern)
	if c.Explain != "dot" {
		return statusMatch, show(pattern.Explain())
	}
	graph, err := pattern.Dot()
	if err != nil {
		return statusTrouble, err
	}
	return statusMatch, show(graph)
}

func showExample(c *flags.Command, stderr *console.Console) (int, error) {
	pattern, err := plan.Pattern(&c.Patterns)
	if err != nil {
		return statusTrouble, err
	}
	stderr.WarnOfPatterns(pattern)
	document, err := pattern.Example()
	switch {
	case errors.Is(err, locate.ErrUnknown):
		return statusTrouble, errors.Join(err, show("unknown\n"))
	case err != nil:
		return statusTrouble, err
	case document == "":
		return statusNoMatch, show("nothing can ever match\n")
	}
	return statusMatch, show(document)
}

func comparePatterns(c *flags.Command, stderr *console.Console) (int, error) {
	sides, err := plan.PatternSides(&c.Patterns)
	if err != nil {
		return statusTrouble, err
	}
	stderr.WarnOfPatterns(sides[:]...)
	result, err := locate.Compare(sides[0], sides[1])
	return showComparison(result, err, stderr)
}

func compareRules(c *flags.Command, stderr *console.Console) (int, error) {
	sides, err := plan.RulesSides(&c.Patterns)
	if err != nil {
		return statusTrouble, err
	}
	relation, err := rules.Compare(sides[0], sides[1])
	return showComparison(locate.Comparison{Relation: relation}, err, stderr)
}

// showComparison takes the outcome of a comparison. It keeps standard output to the relation and the documents,
// for scripts. If the answer is unknown, it still shows what has been found.
func showComparison(result locate.Comparison, failure error, stderr *console.Console) (int, error) {
	if failure != nil && !errors.Is(failure, locate.ErrUnknown) {
		return statusTrouble, failure
	}
	err := show(string(result.Relation) + "\n")
	for _, side := range []struct{ name, document string }{{"first", result.OnlyFirst}, {"second", result.OnlySecond}} {
		if side.document != "" && err == nil {
			stderr.Printf("only the %s pattern has some match in:", side.name)
			err = show(side.document)
		}
	}
	if result.Relation == locate.Equal {
		return statusMatch, err
	}
	return statusNoMatch, errors.Join(failure, err)
}
