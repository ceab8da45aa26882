package css

import (
	"slices"
	"strings"
)

// languageRanges reads the argument of :lang, a list of ranges.
func (p *parser) languageRanges() []string {
	var ranges []string
	for more := true; more; more = p.take(",") {
		ranges = append(ranges, p.value())
		p.space()
	}
	return ranges
}

// hasLanguage writes the condition of :lang. The nearest element that states a language decides, and there
// xml:lang overrides lang. The empty range stands for no language.
func hasLanguage(ranges []string) string {
	const stating = "ancestor-or-self::*[@lang or @xml:lang]"
	var expressions []string
	for _, languageRange := range ranges {
		expressions = append(expressions, rangeRegexp(languageRange))
	}
	isInRange := "[matches(., " + quote(strings.Join(expressions, "|")) + ")]"
	condition := stating + "[1][@xml:lang" + isInRange + " or not(@xml:lang) and @lang" + isInRange + "]"
	if slices.Contains(ranges, "") {
		condition += " or not(" + stating + ")"
	}
	return condition
}

// rangeRegexp returns a regular expression for the tags in a range, by the extended filtering of RFC 4647. A tag
// may have more subtags between those of the range, but none of one character, which begins an extension.
func rangeRegexp(languageRange string) string {
	const anySubtag, skippedSubtags = "[^-]+", "(-[^-][^-]+)*"
	if languageRange == "" {
		return "^$"
	}
	var expression strings.Builder
	for i, subtag := range strings.Split(languageRange, "-") {
		switch {
		case i == 0 && subtag == "*":
			expression.WriteString(anySubtag)
		case i == 0:
			expression.WriteString(literalRegexp(subtag, true))
		case subtag != "*":
			expression.WriteString(skippedSubtags + "-" + literalRegexp(subtag, true))
		}
	}
	return "^" + expression.String() + "(-|$)"
}
