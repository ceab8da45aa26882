package xpath

import (
	"math"
	"regexp"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/value"
)

// asDateComparison returns the lookup for e if that orders strings or nodes against a constant date, and else nil.
func asDateComparison(e *operation) *lookup {
	op, isComparison := comparisons[e.operator]
	if !isComparison || op == value.NumberEquals {
		return nil
	}
	subject := e.left
	date, found := dateOf(e.right)
	if left, ok := dateOf(e.left); ok && (!found || setsPrecision(left, date)) {
		subject = e.right
		date, found = left, true
		op = converse(op)
	}
	if t := typeOf(subject); !found || t != Nodes && t != String {
		return nil
	}
	return &lookup{e.span, subject, value.Test{Op: op, Scale: value.Dates, Text: date}}
}

func dateOf(e expr) (text string, ok bool) {
	c, ok := constantOf(e)
	return c.text, ok && value.IsDate(c.text)
}

// setsPrecision reports whether a is the one of two constant dates to whose precision they are compared.
// That is the coarser one. A tie is broken by the text, so that the sides of the operator do not matter.
func setsPrecision(a, b string) bool {
	return value.IsCoarserDate(a, b) || !value.IsCoarserDate(b, a) && a < b
}

// checkComparison warns if e compares as numbers, and has a constant string that is none or a date without quotes.
func (p parser) checkComparison(e *operation) {
	op, isComparison := comparisons[e.operator]
	if !isComparison || op == value.NumberEquals && !e.hasOperand(Number) {
		return
	}
	outcome := "can never hold"
	if e.operator == "!=" {
		outcome = "always holds"
	}
	for _, operand := range []expr{e.right, e.left} {
		if written := p.Source[operand.extent().from:operand.extent().to]; value.IsDate(written) {
			p.warn(operand, "%s is a subtraction; a date needs quotes, as in %q", written, written)
			return
		}
		c, _ := constantOf(operand)
		if !c.isString || !math.IsNaN(c.number) {
			continue
		}
		// Of two constants, the one that is no date is at fault.
		if other, ok := constantOf(e.left); value.IsDate(c.text) && ok && other.isString && !value.IsDate(other.text) {
			continue
		}
		p.warn(operand, "this comparison %s: %q %s", outcome, c.text, whyNoNumber(c.text))
		return
	}
}

// nearDate matches the beginning of a string that is meant as a date, rather than as a version or a word.
var nearDate = regexp.MustCompile(`^\s*(\d{4}[-/]\d|\d\d?/\d\d?/\d{4})`)

// whyNoNumber ends a sentence about a string that is compared as a number, and names the way out.
func whyNoNumber(text string) string {
	switch {
	case value.IsDate(text):
		return "is a date, but the other side is neither a string nor nodes"
	case nearDate.MatchString(text):
		return "is not a date; write a valid one as 2024-01-31 or 2024-01-31T08:05:00"
	case !math.IsNaN(value.NumberOn(value.Doubles, text)):
		return "is a number only for xs:double()"
	}
	return "is neither a number nor a date such as 2024-01-31; " +
		"write compare(a, b) < 0 to order strings, or compare-versions(a, b) < 0 for versions"
}

// checkNumbers warns if e converts a constant with a bare exponent to a number.
func (p parser) checkNumbers(e expr) {
	if asCall(e, "xs:double") != nil {
		return
	}
	for i, operand := range operands(e) {
		if c, ok := operand.(*literal); ok && operandType(e, i) == Number && value.HasBareExponent([]byte(c.text)) {
			p.warn(operand, "%q %s", c.text, whyNoNumber(c.text))
		}
	}
}

// warn tells the user that e is unlikely to mean what it was written for.
func (p parser) warn(e expr, format string, args ...any) {
	if p.src.Warn != nil {
		p.src.Warn(constraint.Errorf(constraint.Doubtful, p.Source, e.extent().from, format, args...))
	}
}
