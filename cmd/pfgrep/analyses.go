package main

import (
	"errors"
	"fmt"

	"github.com/pfgrep/pfgrep/locate"
)

func example(pattern *locate.Pattern) (int, error) {
	switch document, err := pattern.Example(); {
	case errors.Is(err, locate.ErrUnknown):
		_, failure := show("unknown\n", nil)
		return statusTrouble, errors.Join(err, failure)
	case err != nil:
		return statusTrouble, err
	case document == "":
		_, err := show("nothing can ever match\n", nil)
		return statusNoMatch, err
	default:
		return show(document, nil)
	}
}

// compareTwo keeps standard output to the relation and the documents, for scripts.
func (c *config) compareTwo() (int, error) {
	var sides [2]*locate.Pattern
	for i := range sides {
		var err error
		if sides[i], err = c.compile(c.sources[i:i+1], c.langs[i%len(c.langs)]); err != nil {
			return statusTrouble, err
		}
	}
	return showComparison(locate.Compare(sides[0], sides[1]))
}

func showComparison(result locate.Comparison, open error) (int, error) {
	if open != nil && !errors.Is(open, locate.ErrUnknown) {
		return statusTrouble, open
	}
	_, err := fmt.Println(result.Relation)
	for i, document := range []string{result.OnlyFirst, result.OnlySecond} {
		if document != "" && err == nil {
			complain("only the %s pattern has some match in:", []string{"first", "second"}[i])
			_, err = fmt.Print(document)
		}
	}
	if result.Relation == locate.Equal {
		return statusMatch, err
	}
	return statusNoMatch, errors.Join(open, err)
}
