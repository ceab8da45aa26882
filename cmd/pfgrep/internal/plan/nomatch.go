package plan

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/flags"
	"github.com/pfgrep/pfgrep/constraint/lex"
	"github.com/pfgrep/pfgrep/locate"
)

// These are the shapes of a pattern that is valid XPath, but may be meant as a text or as a CSS selector.
var (
	isOneWord     = lex.Form(`^[\pL\pN_.-]+$`)
	hasCSSFeature = lex.Form(`[\pL\pN][.:]\pL|[>+]\s*\pL`)
	// startsAsCSSForHTML needs no trial: nobody compares a ul with an li, or names an element div.note.
	startsAsCSSForHTML = lex.Form(`^(div|span|nav|img|ul|ol|li|table|tbody|tr|td|h[1-6])(\.|\s*[>+]\s*)\pL`)
)

// hintAfterNoMatch returns advice for a pattern that has found nothing, or "".
func hintAfterNoMatch(p *flags.Patterns, pattern *locate.Pattern, t trial) string {
	if hint := pattern.Hint(); hint != "" {
		return hint
	}
	if hint := firstSlipHint(p, t); hint != "" {
		return hint
	}
	if len(p.Sources) != 1 || !areTried(p.Sources) || !isXPath(p) {
		return ""
	}
	text := p.Sources[0].Text
	switch {
	case p.Syntax.Grep != nil:
		return grepInAttributesHint(text, t)
	case p.Langs[0] != "" || hasXPathStep().MatchString(text):
		return ""
	}
	return notXPathHint(text, t)
}

// firstSlipHint returns the hint of the first pattern that has a slip, or "".
func firstSlipHint(p *flags.Patterns, t trial) string {
	if !areTried(p.Sources) || !isXPath(p) {
		return ""
	}
	for _, source := range p.Sources {
		if hint := slipHint(source.Text, t); hint != "" {
			return hint
		}
	}
	return ""
}

// slipHint is for a forgotten @, and for /book in place of //book. It suggests the mended pattern if that has a
// match, and otherwise only says what is certain.
func slipHint(pattern string, t trial) string {
	var findings, rules []string
	mended := pattern
	for _, s := range slices.Backward(stepsOf(pattern)) { // From the end, an insertion moves no step that is to come.
		switch {
		case s.isAttribute():
		case s.isRooted && !t.has("/"+s.name) && t.has("//"+s.name):
			mended = s.replace(mended, "/"+s.name)
			findings = append(findings, fmt.Sprintf("<%s> is not the outermost element", s.name))
			rules = append(rules, fmt.Sprintf("/%s is only the outermost element, and //%[1]s is one at any depth", s.name))
		case s.isLast && !s.isRooted && t.has(s.parent+"/@"+s.name) && !t.has(s.parent+"/"+s.name):
			mended = s.replace(mended, "@"+s.name)
			findings = append(findings, s.name+" is an attribute")
			if s.parent != "*" || t.sample.IsWhole() { // Otherwise some element further on may well have the name.
				rules = append(rules, fmt.Sprintf("%s is an attribute, which is written @%[1]s", s.name))
			}
		}
	}
	slices.Sort(findings)
	switch {
	case findings != nil && t.finds(mended):
		return strings.Join(slices.Compact(findings), ", and ") + ": try " + quoted(mended)
	case rules != nil:
		return rules[len(rules)-1]
	}
	return ""
}

// grepInAttributesHint is for --grep with a text that only attributes have.
func grepInAttributesHint(pattern string, t trial) string {
	const rule = "--grep looks at text and not at attributes, "
	candidates := []string{pattern + "/@*", pattern + "//@*"}
	switch {
	case pattern == flags.InnermostGrep:
		candidates = []string{"@*"}
	case strings.Contains(pattern, "|"):
		candidates = []string{"(" + pattern + ")/@*", "(" + pattern + ")//@*"}
	}
	if i := slices.IndexFunc(candidates, t.finds); i >= 0 {
		return rule + "one of which has this: try the pattern " + quoted(candidates[i])
	}
	if pattern == flags.InnermostGrep && !t.sample.IsWhole() && t.has("@*") && !t.has("text()[normalize-space()]") {
		return rule + "which are all that the start of the input has; the pattern '@*' selects them"
	}
	return ""
}

// notXPathHint is for a pattern that was meant as a text to look for, as with grep, or as a CSS selector.
func notXPathHint(text string, t trial) string {
	asCSS := t
	asCSS.syntax.Lang = locate.CSS
	isWord := isOneWord().MatchString(text)
	switch {
	case hasCSSFeature().MatchString(text) && asCSS.finds(text):
		return cssHint
	case isWord && hasWord(text, t):
		return "the pattern was taken for the name of an element; " + grepHint(text)
	case !startsAsCSSForHTML().MatchString(text) || !compiles(text, locate.CSS):
		return ""
	case isWord:
		return grepOrCSSHint(text)
	}
	return cssHint
}

// hasWord reports whether some text has a word, and not only as a part of another. Scripts beyond ASCII may have
// no blanks between words.
func hasWord(word string, t trial) bool {
	t.syntax.Grep = regexp.MustCompile(`(^|\W)` + regexp.QuoteMeta(word) + `($|\W)`)
	return t.finds("text()")
}
