package search

import (
	"errors"
	"slices"
	"strings"

	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/walk"
	"github.com/pfgrep/pfgrep/constraint/lex"
	"github.com/pfgrep/pfgrep/locate"
)

const fragmentHint = "the input looks like HTML, but was read as XML: add --html"

// firstTagWithin is how far the first tag of a fragment is looked for. The first read of an input has this size.
const firstTagWithin = 512

var (
	// htmlName leaves out the names that XML formats are as likely to have, such as source, param and data. It takes
	// a custom element, which has a hyphen.
	htmlName = lex.Form(`^(a|abbr|address|article|aside|b|blockquote|body|br|button|caption|center|cite|code|col|` +
		`colgroup|dd|details|div|dl|dt|em|fieldset|figcaption|figure|font|footer|form|h[1-6]|head|header|hr|html|i|` +
		`img|input|label|li|link|main|meta|nav|noscript|ol|optgroup|option|p|picture|pre|s|script|section|select|` +
		`small|span|strong|style|sub|sup|table|tbody|td|template|tfoot|th|thead|tr|u|ul|video|wbr|[a-z]+-[a-z-]+)$`)
	// tellingName matches the elements that need no end tag in HTML, those whose content is not markup there, and
	// its commonest containers.
	tellingName = lex.Form(`^(br|col|dd|dt|hr|img|input|li|link|meta|option|p|td|th|tr|wbr|script|style|div|span|ul)$`)
	// startsWithHTMLTag matches a text whose first tag is one of those that stand in running text.
	startsWithHTMLTag = lex.Form(`(?i)^[^<\x00]*<(a\s+href|(b|br|div|em|h[1-6]|hr|i|img|p|span|strong|ul)[\s/>])`)
)

// failsAsHTMLWould reports whether an error is that of a fragment of HTML which is read as XML. All open elements are
// then HTML's. If there is none, as for text beside the tags, the head of a document that the user has named tells.
func failsAsHTMLWould(err error, doc walk.Document, head []byte) bool {
	fault, ok := errors.AsType[*locate.SyntaxError](err)
	switch {
	case !ok || errors.Is(err, errors.ErrUnsupported):
		return false
	case fault.Path == "":
		return !doc.Discovered && startsWithHTMLTag().Match(head[:min(len(head), firstTagWithin)])
	}
	open := strings.Split(strings.ToLower(fault.Path[1:]), "/")
	isForeign := func(name string) bool { return !htmlName().MatchString(name) }
	return slices.ContainsFunc(open, tellingName().MatchString) && !slices.ContainsFunc(open, isForeign)
}
