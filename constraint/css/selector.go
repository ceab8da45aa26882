package css

import (
	"slices"
	"strings"
)

// A selector is compounds with combinators between them, and perhaps a pseudo-element. Its subject is the
// element of the last compound.
type selector struct {
	compounds     []compound
	pseudoElement string // its XPath step, with the slash
}

// A combinator relates the element of a compound to that of the compound before it.
type combinator byte

const (
	noCombinator combinator = 0
	descendant   combinator = ' '
	child        combinator = '>'
	nextSibling  combinator = '+'
	laterSibling combinator = '~'
)

// reverseAxes has for each combinator the start of a step that leads back to the compound before it.
var reverseAxes = map[combinator]string{
	descendant:   "ancestor::",
	child:        "parent::",
	nextSibling:  "preceding-sibling::*[1]/self::",
	laterSibling: "preceding-sibling::",
}

// A compound is a condition on one element. Its strings are XPath.
type compound struct {
	combinator combinator // before it
	name       string     // a name test
	conditions []string
	isScope    bool // it has :scope

	// position is the first of its :nth pseudo-classes that can be written with position(). On the child
	// axis, the run then follows it with a counter instead of states.
	position *nth
}

// never is the condition that no element meets.
const never = "false()"

// predicates puts each condition in brackets.
func predicates(conditions ...string) string {
	var text strings.Builder
	for _, condition := range conditions {
		text.WriteString("[" + condition + "]")
	}
	return text.String()
}

// test returns a node test with predicates, for any axis.
func (c compound) test() string {
	test := c.name + predicates(c.conditions...)
	if c.position != nil {
		test += predicates(c.position.condition())
	}
	return test
}

// childTest returns a node test with predicates that is only right on the child axis.
func (c compound) childTest() string {
	if c.position == nil {
		return c.test()
	}
	test := c.position.among + predicates(c.position.series.contains("position()"))
	if c.name != "*" && c.name != c.position.among {
		test += predicates("self::" + c.name)
	}
	return test + predicates(c.conditions...)
}

// absolutePath returns the path from the document node to the subject. Its :scope is a top-level element.
func (s selector) absolutePath() string {
	return s.steps(func(scope compound) string { return "/" + scope.childTest() })
}

// relativePath returns the path to the subject from the context node, which is its :scope.
func (s selector) relativePath() string {
	return "." + s.steps(func(scope compound) string { return "/self::" + scope.test() })
}

func (s selector) steps(scopeStep func(compound) string) string {
	var path strings.Builder
	for _, c := range s.compounds {
		switch {
		case c.isScope:
			path.WriteString(scopeStep(c))
		case c.combinator == child:
			path.WriteString("/" + c.childTest())
		case c.combinator == nextSibling:
			path.WriteString("/following-sibling::*[1]/self::" + c.test())
		case c.combinator == laterSibling:
			path.WriteString("/following-sibling::" + c.test())
		default:
			path.WriteString("//" + c.childTest())
		}
	}
	return path.String() + s.pseudoElement
}

// condition returns a condition that holds at the subject. It follows the combinators backward.
func (s selector) condition() string {
	var path strings.Builder
	axis := "self::"
	for _, c := range slices.Backward(s.compounds) {
		path.WriteString(axis + c.test())
		axis = "/" + reverseAxes[c.combinator]
	}
	return path.String()
}

// anyOf returns the disjunction of what write makes of each selector.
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
