package plan

import (
	"bytes"
	"context"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/flags"
	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/printer"
	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/search"
	"github.com/pfgrep/pfgrep/constraint/lex"
	"github.com/pfgrep/pfgrep/locate"
)

const (
	// maxTriedLength is more than people type. A longer expression is generated, and may be slow to compile.
	maxTriedLength = 500
	// maxTrialTime is a hundred times what trials take. It only ends one whose variant is quadratic.
	maxTrialTime = 3 * time.Second
)

// HintsAfterSearch returns advice for a search that has ended without trouble, but whose result suggests a mistake.
func HintsAfterSearch(c *flags.Command, plan *search.Plan, result *search.Result) []string {
	request := plan.Output
	switch {
	case request.Summary == printer.Quiet || c.MaxCount == 0:
		return nil
	case isEmpty(&result.Sample):
		return []string{"the input is empty"}
	case request.Pattern == nil || result.Documents == 0:
		return nil
	case result.Matched && (result.EmptyFields == nil || !request.PrintsMatches()):
		return nil
	}
	ctx, cancel := context.WithTimeout(context.Background(), maxTrialTime)
	defer cancel()
	t := newTrial(ctx, c.Patterns, plan.Reading, &result.Sample)
	var lead, hint string
	switch {
	case !result.Matched:
		lead, hint = "no match; ", hintAfterNoMatch(&c.Patterns, request.Pattern, t)
	case request.Pattern.IsValue():
		hint = firstSlipHint(&c.Patterns, t)
	default:
		return emptyFieldHints(c, result.EmptyFields, t)
	}
	if hint == "" {
		return nil
	}
	return []string{lead + hint}
}

// isEmpty reports whether there were documents, and none had more than white space.
func isEmpty(sample *search.Sample) bool {
	hasContent := func(h search.Head) bool { return len(bytes.TrimLeft(h.Data, " \t\r\n\ufeff")) > 0 }
	return sample.Heads != nil && sample.IsWhole() && !slices.ContainsFunc(sample.Heads, hasContent)
}

// areTried reports whether patterns are typed on the command line, and short enough for trials.
func areTried(sources []flags.Source) bool {
	return !slices.ContainsFunc(sources, func(s flags.Source) bool { return s.IsFile || len(s.Text) > maxTriedLength })
}

func isXPath(p *flags.Patterns) bool { return p.Langs[0] == "" || p.Langs[0] == string(locate.XPath) }

// A pattern that is refused may be meant as a text to look for, as with grep, or be in the other of XPath and CSS.
// These are the shapes that tell.
var (
	hasXPathStep    = lex.Form(`^[^"']*[/@]`) // a / or an @ before any string
	hasXPathFeature = lex.Form(`^[^"']*([/@]|\[\d|\[[^]]*[(<>])|^\w+\(|^[a-z-]*(ancestor|descendant|self)[a-z-]*::`)
	isWords         = lex.Form(`^\pL[\pL\pN\s_.-]*$`)
	hasOperator     = lex.Form(`[][()$"|=]|::`)
)

const cssHint = "this looks like a CSS selector: add --css"

// hintAfterRefusal returns advice for a pattern that does not compile, or "". Whoever uses several patterns, a file
// or --grep needs no guesses.
func hintAfterRefusal(p *flags.Patterns) string {
	if len(p.Sources) != 1 || !areTried(p.Sources) || p.Syntax.Grep != nil {
		return ""
	}
	text := p.Sources[0].Text
	switch {
	case p.Langs[0] == string(locate.CSS):
		if hasXPathFeature().MatchString(text) && compiles(text, locate.XPath) && !compiles(text, locate.CSS) {
			return "this looks like XPath, which needs no --css"
		}
	case p.Langs[0] != "" || hasXPathStep().MatchString(text):
	case compiles(text, locate.XPath): // It is a flag, such as a limit, that has had it refused.
	case isWords().MatchString(text) && compiles(text, locate.CSS):
		return grepOrCSSHint(text)
	case !utf8.ValidString(text):
	case compiles(text, locate.CSS):
		return cssHint
	case strings.TrimSpace(text) != "" && !hasOperator().MatchString(text):
		return grepHint(text)
	}
	return ""
}

func compiles(text string, lang locate.Lang) bool {
	_, err := locate.Syntax{Lang: lang}.Compile(text)
	return err == nil
}

// grepHint escapes a text, such as C++, that would not find itself as a regular expression.
func grepHint(text string) string {
	if expression, err := regexp.Compile(text); err != nil || expression.FindString(text) != text {
		text = regexp.QuoteMeta(text)
	}
	return "to search for text, use --grep " + quoted(text)
}

func grepOrCSSHint(text string) string { return grepHint(text) + "; for a CSS selector, add --css" }

// quoted returns an argument as it is typed in a shell.
func quoted(argument string) string {
	if strings.Contains(argument, "'") && !strings.ContainsAny(argument, "\"$`\\!") {
		return `"` + argument + `"`
	}
	return "'" + strings.ReplaceAll(argument, "'", `'\''`) + "'"
}
