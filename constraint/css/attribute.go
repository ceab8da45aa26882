package css

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/pfgrep/pfgrep/constraint"
)

// In HTML, the values of these attributes match in any letter case.
var caselessAttributes = strings.Fields(`accept accept-charset align alink axis bgcolor charset checked clear
	codetype color compact declare defer dir direction disabled enctype face frame hreflang http-equiv lang
	language link media method multiple nohref noresize noshade nowrap readonly rel rev rules scope scrolling
	selected shape target text type valign valuetype vlink`)

var operators = []string{"=", "~=", "|=", "^=", "$=", "*="}

// translations says how each operator is written in XPath.
var translations = map[string]struct {
	function      string // that tests the same, if there is one
	before, after string // the value in a regular expression
}{
	"=":  {before: "^", after: "$"},
	"~=": {before: `(^|\s)`, after: `(\s|$)`},
	"|=": {before: "^", after: "(-|$)"},
	"^=": {function: "starts-with", before: "^"},
	"$=": {function: "ends-with", after: "$"},
	"*=": {function: "contains"},
}

func (p *parser) attributeName() string {
	p.space()
	name, ok := p.nameTest(constraint.Attribute)
	if !ok {
		p.Expected("the name of an attribute")
	}
	return name
}

// attribute reads an attribute selector after its opening bracket, and returns its condition.
func (p *parser) attribute() string {
	name := p.attributeName()
	p.space()
	operator := p.takeAny(operators)
	if operator == "" {
		p.expect("]")
		return "@" + name
	}
	value := p.value()
	anyCase := p.query.HTML && slices.Contains(caselessAttributes, name)
	p.space()
	flagAt := p.At
	flag := constraint.Lower(p.identifier())
	switch flag {
	case "":
	case "i", "s":
		anyCase = flag == "i"
	default:
		p.Fail(flagAt, "expected ] or the flag i; a value with blanks needs quotes")
	}
	p.expect("]")
	return hasValue("@"+name, operator, value, anyCase)
}

// hasValue writes a condition on an attribute. It only resorts to a regular expression where it must.
func hasValue(attribute, operator, value string, anyCase bool) string {
	translation := translations[operator]
	switch {
	case value == "" && operator != "=" && operator != "|=":
		return never
	case operator == "~=" && strings.ContainsAny(value, whiteSpace):
		return never // No word has white space in it.
	case operator == "=" && !anyCase:
		return attribute + " = " + quote(value)
	case translation.function != "" && !anyCase:
		return attribute + "[" + translation.function + "(., " + quote(value) + ")]"
	}
	expression := translation.before + literalRegexp(value, anyCase) + translation.after
	return attribute + "[matches(., " + quote(expression) + ")]"
}

// literalRegexp returns a regular expression for text. CSS ignores the case of ASCII letters only, so the
// flag i, which folds all of Unicode, would not do.
func literalRegexp(text string, anyCase bool) string {
	var expression strings.Builder
	for _, r := range text {
		if anyCase && isASCIILetter(r) {
			expression.WriteString("[" + string(unicode.ToLower(r)) + string(unicode.ToUpper(r)) + "]")
		} else {
			expression.WriteString(regexp.QuoteMeta(string(r)))
		}
	}
	return expression.String()
}
