// Package css lowers CSS selectors to a constraint system.
//
// A selector is a path with conditions, so it is translated to XPath, whose lowering and
// evaluator then serve both. A combinator becomes an axis; inside :is and :not, where the
// subject comes first, it becomes the reverse axis.
package css

import (
	"errors"
	"slices"
	"strings"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/lex"
	"github.com/pfgrep/pfgrep/constraint/xpath"
)

// Lowering returns the lowering for a list of selectors.
func Lowering(plan *xpath.Plan) constraint.Lowering {
	return func(s *constraint.System, q *constraint.Query) error {
		return translated(q, false, func(q *constraint.Query) error { return plan.Lower(s, q) })
	}
}

// Field compiles a list of selectors that start at a match, as those in :has do.
func Field(plan *xpath.Plan, q *constraint.Query) (program *xpath.Program, err error) {
	err = translated(q, true, func(q *constraint.Query) error {
		program, err = plan.Field(q)
		return err
	})
	return program, err
}

func translated(q *constraint.Query, relative bool, use func(*constraint.Query) error) (err error) {
	defer constraint.Catch(&err)
	p := &parser{Cursor: &lex.Cursor{Source: q.Source, Limits: q.Limits}, query: q}
	var paths []string
	for _, s := range p.list(relative, true) {
		paths = append(paths, s.path(!relative))
	}
	if p.At < len(p.Source) {
		p.Expected("a combinator or a comma")
	}
	path := *q
	path.Source, path.Translated = strings.Join(paths, " | "), true
	path.MaxNesting = 4 * (q.Nesting() + p.compounds)
	err = use(&path)
	if refusal, ok := errors.AsType[*constraint.Error](err); ok {
		refusal.Pattern, refusal.Offset = q.Source, 0
	}
	return err
}

// A selector is compounds with combinators between them, and perhaps a pseudo-element.
type selector struct {
	compounds []compound
	last      string // the step for the pseudo-element
}

// A compound is a condition on one element.
type compound struct {
	combinator byte   // before it; zero for the first of a selector that is not relative
	name       string // a name test
	conditions []string
	rank       *rank // the first that counts from the left, which a counter can follow
	isScope    bool
}

func predicates(conditions ...string) (text string) {
	for _, c := range conditions {
		text += "[" + c + "]"
	}
	return text
}

// test returns a node test with predicates, for any axis.
func (c compound) test() string {
	if c.rank != nil {
		return c.name + predicates(c.conditions...) + predicates(c.rank.condition())
	}
	return c.name + predicates(c.conditions...)
}

// child is test for the child axis.
func (c compound) child() string {
	if c.rank == nil {
		return c.test()
	}
	step := c.rank.among + predicates(c.rank.holdsFor("position()"))
	if c.name != "*" && c.name != c.rank.among {
		step += predicates("self::" + c.name)
	}
	return step + predicates(c.conditions...)
}

// path goes from the document, or else from the context node, to the subject.
func (s selector) path(fromDocument bool) string {
	path := "."
	if fromDocument {
		path = ""
	}
	for _, c := range s.compounds {
		switch {
		case c.isScope && fromDocument:
			path += "/" + c.child()
		case c.isScope:
			path += "/self::" + c.test()
		case c.combinator == '>':
			path += "/" + c.child()
		case c.combinator == '+':
			path += "/following-sibling::*[1]/self::" + c.test()
		case c.combinator == '~':
			path += "/following-sibling::" + c.test()
		default:
			path += "//" + c.child()
		}
	}
	return path + s.last
}

// condition holds at the subject.
func (s selector) condition() string {
	axes := map[byte]string{' ': "ancestor::", '>': "parent::", '+': "preceding-sibling::*[1]/self::", '~': "preceding-sibling::"}
	path, axis := "", "self::"
	for _, c := range slices.Backward(s.compounds) {
		path, axis = path+axis+c.test(), "/"+axes[c.combinator]
	}
	return path
}

func anyOf(selectors []selector, write func(selector) string) string {
	var all []string
	for _, s := range selectors {
		all = append(all, write(s))
	}
	return strings.Join(all, " or ")
}

// quote writes a string of XPath, which has no escapes.
func quote(text string) string {
	switch {
	case !strings.Contains(text, `"`):
		return `"` + text + `"`
	case !strings.Contains(text, "'"):
		return "'" + text + "'"
	}
	return `concat("` + strings.ReplaceAll(text, `"`, `", '"', "`) + `")`
}
