package search

import (
	"errors"
	"slices"
	"strings"

	"github.com/pfgrep/pfgrep/constraint/lex"
	"github.com/pfgrep/pfgrep/locate"
)

const fragmentHint = "the input looks like HTML, but was read as XML: add --html"

// These lists leave out the names that XML formats are as likely to have, such as source, param and data.
var (
	// isHTMLName also takes a custom element, which has a hyphen.
	isHTMLName = lex.Form(`^(a|abbr|article|aside|b|blockquote|body|br|button|caption|center|code|col|colgroup|dd|` +
		`details|div|dl|dt|em|fieldset|figcaption|figure|font|footer|form|h[1-6]|head|header|hr|html|i|img|input|` +
		`label|li|link|main|meta|nav|noscript|ol|optgroup|option|p|picture|pre|s|script|section|select|small|span|` +
		`strong|style|sub|sup|table|tbody|td|template|tfoot|th|thead|tr|u|ul|video|wbr|[a-z]+-[a-z-]+)$`)
	// needsNoEnd matches the elements that HTML ends without an end tag, and those whose content is not markup.
	needsNoEnd = lex.Form(`^(br|col|dd|dt|hr|img|input|li|link|meta|option|p|script|style|td|th|tr|wbr)$`)
)

// failsAsHTMLWould reports whether an error is that of a fragment of HTML which is read as XML. All open elements
// are then HTML's, and the innermost is one for which XML has other rules. A user who has chosen XML needs no hint.
func failsAsHTMLWould(err error, flags *locate.Options) bool {
	fault, ok := errors.AsType[*locate.SyntaxError](err)
	if !ok || errors.Is(err, errors.ErrUnsupported) || choosesFormat(flags) {
		return false
	}
	open := strings.Split(strings.ToLower(strings.TrimPrefix(fault.Path, "/")), "/")
	isForeign := func(name string) bool { return !isHTMLName().MatchString(name) }
	return needsNoEnd().MatchString(open[len(open)-1]) && !slices.ContainsFunc(open, isForeign)
}
