package plan

import (
	"strings"

	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/flags"
	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/output"
	"github.com/pfgrep/pfgrep/constraint/lex"
	"github.com/pfgrep/pfgrep/locate"
)

// The hints guess what a newcomer meant by a pattern that was refused or had no match: most often a text to look
// for, as with grep, or a CSS selector. These are the shapes that they go by.
var (
	hasXPathStep   = lex.Form(`^[^"']*[/@]`) // a / or an @ before any string
	isOneWord      = lex.Form(`^[\pL\pN_-]+$`)
	isWords        = lex.Form(`^\pL[\pL\pN\s_.-]*$`)
	hasInnerDot    = lex.Form(`\pL\.\pL`)
	hasCSSFeature  = lex.Form(`[\pL\pN][.:]\pL|[>+]\s*\pL|\[(href|src|class|id|type|name|rel)\b`)
	lacksOperators = lex.Form(`^[^][()$"]+$`)
)

const cssHint = "this looks like a CSS selector: add --css"

// hintAfterRefusal returns advice for a pattern that does not compile, or "".
func hintAfterRefusal(p *flags.Patterns) string {
	text, ok := lonePattern(p)
	switch {
	case !ok:
		return ""
	case p.Langs[0] == string(locate.CSS) && compiles(text, locate.XPath):
		return "this looks like XPath, which needs no --css"
	case p.Langs[0] != "" || hasXPathStep().MatchString(text):
		return ""
	case isWords().MatchString(text) && compiles(text, locate.CSS):
		return grepOrCSSHint(text)
	case compiles(text, locate.CSS):
		return cssHint
	case lacksOperators().MatchString(text):
		return grepHint(text)
	}
	return ""
}

// HintAfterNoMatch returns advice for a search that has found nothing, or "".
func HintAfterNoMatch(p *flags.Patterns, request *output.Request) string {
	if request.Pattern == nil {
		return ""
	}
	if hint := request.Pattern.Hint(); hint != "" {
		return hint
	}
	text, ok := lonePattern(p)
	switch {
	case !ok || p.Langs[0] != "" || hasXPathStep().MatchString(text):
		return ""
	case isOneWord().MatchString(text) && request.PrintsMatches():
		return "the pattern was taken for the name of an element; " + grepHint(text)
	case hasInnerDot().MatchString(text) && isWords().MatchString(text) && compiles(text, locate.CSS):
		return grepOrCSSHint(text)
	case hasCSSFeature().MatchString(text) && compiles(text, locate.CSS):
		return cssHint
	}
	return ""
}

// lonePattern returns the pattern if it is the only one, is typed on the command line, and comes without --grep.
// Whoever uses more than that needs no guesses.
func lonePattern(p *flags.Patterns) (text string, ok bool) {
	if len(p.Sources) != 1 || p.Sources[0].IsFile || p.Syntax.Grep != nil {
		return "", false
	}
	return p.Sources[0].Text, true
}

func compiles(text string, lang locate.Lang) bool {
	_, err := locate.Syntax{Lang: lang}.Compile(text)
	return err == nil
}

func grepHint(text string) string {
	return "to search for text, use --grep '" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}

func grepOrCSSHint(text string) string { return grepHint(text) + "; for a CSS selector, add --css" }
