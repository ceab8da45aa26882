package plan

import (
	"strings"

	"github.com/pfgrep/pfgrep/constraint/lex"
)

// A step is a name in an XPath that stands for a child or an attribute. Steps are found by their looks and not by
// a parser, which is good enough because all that follows from them is tried.
type step struct {
	name     string // with the @ of an attribute
	at       int    // the index of the name in the expression
	parent   string // the name of the element that the step starts from, or * if that is not known
	isRooted bool   // it is the first of a path that begins with one /
	isLast   bool   // no further step follows it
}

// xpathToken matches a string, a name with what makes it a function or an axis, and what changes the context node.
var xpathToken = lex.Form(`"[^"]*"|'[^']*'|(::|[@$])?[\pL_][\pL\pN_.-]*(:[\pL_][\pL\pN_.-]*)?(\s*\()?|[][*.)]`)

// endsInRoot matches the text before the first step of an absolute path.
var endsInRoot = lex.Form(`(^|[(\[|,=<>]|\s(and|or)\s)\s*/$`)

func stepsOf(expression string) (steps []step) {
	owners := []string{"*"} // the steps whose predicates are open
	previous := "*"
	for _, bounds := range xpathToken().FindAllStringIndex(expression, -1) {
		before, after := expression[:bounds[0]], strings.TrimSpace(expression[bounds[1]:])
		token := expression[bounds[0]:bounds[1]]
		switch {
		case token == "[":
			owners = append(owners, previous)
		case token == "]" && len(owners) > 1:
			previous = owners[len(owners)-1]
			owners = owners[:len(owners)-1]
		case strings.ContainsAny(token[:1], `"'$:]*.)`) || strings.HasSuffix(token, "(") || strings.HasPrefix(after, "::"):
			previous = "*"
		default:
			s := step{name: token, at: bounds[0], parent: owners[len(owners)-1]}
			s.isRooted = endsInRoot().MatchString(before)
			s.isLast = !strings.HasPrefix(after, "/")
			if s.isRooted || strings.HasSuffix(before, "//") {
				s.parent = "*"
			} else if strings.HasSuffix(before, "/") {
				s.parent = previous
			}
			steps = append(steps, s)
			previous = token
		}
	}
	return steps
}

func (s step) isAttribute() bool { return strings.HasPrefix(s.name, "@") }

// replace returns an expression with other text in place of the name of s.
func (s step) replace(expression, text string) string {
	return expression[:s.at] + text + expression[s.at+len(s.name):]
}
