// Package css lowers CSS selectors to a constraint system.
//
// A selector is a path with conditions, so it is translated to the text of an XPath expression, and has the
// guarantees and the cost of that expression. A combinator becomes an axis; inside :is and :not, where the
// subject comes first, it becomes the reverse axis:
//
//	a > b:not(c + *)    //a/b[not(self::*/preceding-sibling::*[1]/self::c)]
//
// Syntax errors have their place in the selector. What XPath refuses afterwards, such as a pattern
// that is too large, is reported at the selector's start.
package css

import (
	"errors"
	"strings"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/lex"
	"github.com/pfgrep/pfgrep/constraint/xpath"
)

// Lowering returns the lowering for a list of selectors.
func Lowering(plan *xpath.Plan) constraint.Lowering {
	return func(s *constraint.System, q *constraint.Query) error {
		path, err := translate(q, false)
		if err != nil {
			return err
		}
		return blameSelector(plan.Lower(s, path), q)
	}
}

// Field compiles a list of selectors that start at a match, as those in :has do.
func Field(plan *xpath.Plan, q *constraint.Query) (*xpath.Program, error) {
	path, err := translate(q, true)
	if err != nil {
		return nil, err
	}
	program, err := plan.Field(path)
	return program, blameSelector(err, q)
}

// nestingPerLevel scales the limit on nesting for the XPath. One level of a selector can become several
// levels of brackets and calls, and a selector that was within the limit must not be refused for that.
const nestingPerLevel = 4

// translate returns a copy of q with XPath as its source. Relative selectors start at the context node.
func translate(q *constraint.Query, relative bool) (_ *constraint.Query, err error) {
	defer constraint.Catch(&err)
	p := &parser{Cursor: &lex.Cursor{Source: q.Source, Limits: q.Limits}, query: q}
	var paths []string
	for _, s := range p.list(setting{relative: relative, outermost: true}) {
		if relative {
			paths = append(paths, s.relativePath())
		} else {
			paths = append(paths, s.absolutePath())
		}
	}
	if p.At < len(p.Source) {
		p.Expected("a combinator or a comma")
	}
	translated := *q
	translated.Source = strings.Join(paths, " | ")
	translated.Translated = true
	translated.MaxNesting = nestingPerLevel * (q.Nesting() + p.compounds)
	return &translated, nil
}

// blameSelector makes an error in the XPath, which users never see, point at the selector.
func blameSelector(err error, q *constraint.Query) error {
	if refusal, ok := errors.AsType[*constraint.Error](err); ok {
		refusal.Pattern = q.Source
		refusal.Offset = 0
	}
	return err
}
