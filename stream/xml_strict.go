package stream

import (
	"bytes"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/pfgrep/pfgrep/stream/internal/entity"
	"github.com/pfgrep/pfgrep/stream/internal/simd"
	"github.com/pfgrep/pfgrep/stream/internal/xmlchar"
	"github.com/pfgrep/pfgrep/stream/internal/xmltext"
)

// A strictChecker finds what XML 1.0 and Namespaces in XML forbid but the tokenizer lets pass. It is shown each
// batch of one input, in order. Its methods return a fault, which is a message, or "" if all is well.
type strictChecker struct {
	input *input
	batch *Batch

	sawRoot, sawDoctype bool
	isStandalone        bool // the XML declaration says that no external declarations matter
	isASCII             bool // the XML declaration says that the input is ASCII
	isFragment          bool // the input is the text of an entity, inside one element

	tail       []byte // the last bytes of the text or comment that goes on, for a forbidden string that is cut
	attributes []entity.Attribute
	namespaces namespaceScopes

	checked   map[*entity.Entity]simd.Forms // the forms of text in which an entity is known to be right
	fragments *Scanner                      // for checkFragment; it is kept for later inputs
}

// check finds the first fault in a batch.
func (c *strictChecker) check(data []byte, tokens []Token) (at int, err error) {
	at, fault := c.checkTokens(data, tokens)
	limit := len(data)
	if fault != "" {
		limit = min(at+1, limit)
	}
	if i, characterFault := c.checkCharacters(data, limit); characterFault != "" {
		at, fault = i, characterFault
	}
	if fault == "" {
		return 0, nil
	}
	return at, c.input.errorf(at, "%s", fault)
}

// checkCharacters checks the characters that begin in data before a limit.
func (c *strictChecker) checkCharacters(data []byte, limit int) (at int, fault string) {
	for at < limit {
		r, size := rune(data[at]), 1
		if r >= utf8.RuneSelf {
			r, size = utf8.DecodeRune(data[at:])
			isByteOrderMark := c.batch.Offset+int64(at) < c.input.contentStart
			if size == 1 || c.isASCII && !isByteOrderMark {
				return at, "these bytes are not valid in the input's encoding"
			}
		}
		if !xmlchar.Is(r) {
			return at, fmt.Sprintf("XML does not allow the character %U", r)
		}
		at += size
	}
	return 0, ""
}

// checkTokens checks the tokens and the text between them.
func (c *strictChecker) checkTokens(data []byte, tokens []Token) (at int, fault string) {
	from := 0
	for i := range tokens {
		t := &tokens[i]
		if at, fault := c.checkText(data[from:t.Start]); fault != "" {
			return from + at, fault
		}
		if t.Cut&CutStart == 0 {
			c.tail = c.tail[:0]
		}
		if fault := c.checkToken(data, t); fault != "" {
			return int(t.Start), fault
		}
		if t.Cut&CutEnd == 0 {
			c.tail = c.tail[:0]
		}
		from = int(t.End)
	}
	at, fault = c.checkText(data[from:])
	return from + at, fault
}

// findForbidden returns the index in text at which a string ends, which may have begun in the tail, or -1.
// It makes the end of text the new tail.
func (c *strictChecker) findForbidden(text []byte, forbidden string) int {
	before := len(c.tail)
	c.tail = append(c.tail, text...)
	i := bytes.Index(c.tail, []byte(forbidden))
	kept := c.tail[max(len(c.tail)-len(forbidden)+1, 0):]
	c.tail = append(c.tail[:0], kept...)
	if i < 0 {
		return -1
	}
	return i + len(forbidden) - 1 - before
}

func (c *strictChecker) checkText(text []byte) (at int, fault string) {
	if len(text) == 0 {
		return 0, ""
	}
	at, fault = c.checkReferences(text, simd.PlainText)
	if i := c.findForbidden(text, "]]>"); i >= 0 && (fault == "" || i < at) {
		return i, "]]> in text; write ]]&gt;"
	}
	return at, fault
}

func (c *strictChecker) checkToken(data []byte, t *Token) (fault string) {
	switch t.Kind {
	case StartTag, EmptyTag:
		if t.Depth == 0 && c.sawRoot {
			return "a second root element"
		}
		c.sawRoot = true
		return c.checkTag(data[t.Start+1:t.insideEnd()], t)
	case Comment:
		from, to := t.body(data)
		hasHyphens := c.findForbidden(data[from:to], "--") >= 0
		if hasHyphens || t.Cut&CutEnd == 0 && bytes.HasSuffix(c.tail, []byte("-")) {
			return "-- inside a comment"
		}
	case Instruction:
		if t.Cut&CutStart == 0 {
			return checkTarget(data[t.Start:t.End])
		}
	case Declaration:
		return c.checkDeclaration(data[t.Start:t.End], t)
	case EndTag, CData:
	}
	return ""
}

// checkTarget takes the first token of a processing instruction.
func checkTarget(markup []byte) (fault string) {
	inside := markup[len("<?"):]
	length := xmlchar.Name(inside)
	target, rest := inside[:length], inside[length:]
	if length == 0 || !xmltext.IsSpace(rest[0]) && string(rest) != "?>" || strings.EqualFold(string(target), "xml") {
		return "a processing instruction with a bad or reserved target"
	}
	if bytes.IndexByte(target, ':') >= 0 {
		return "Namespaces forbid a colon in the target of a processing instruction"
	}
	return ""
}

// These follow the productions S, Eq and XMLDecl of the standard.
const (
	spaceForm      = `[ \t\r\n]`
	equalsForm     = spaceForm + `*=` + spaceForm + `*`
	versionForm    = spaceForm + `+version` + equalsForm + `(?:"1\.\d+"|'1\.\d+')`
	encodingForm   = spaceForm + `+encoding` + equalsForm + `(?:"[A-Za-z][\w.-]*"|'[A-Za-z][\w.-]*')`
	standaloneForm = spaceForm + `+standalone` + equalsForm + `("yes"|'yes'|"no"|'no')`
)

// xmlDeclarationForm has one group, which is the quoted value of standalone.
var xmlDeclarationForm = regexpOnFirstUse(
	`^<\?xml` + versionForm + `(?:` + encodingForm + `)?(?:` + standaloneForm + `)?` + spaceForm + `*\?>$`)

func (c *strictChecker) checkDeclaration(markup []byte, t *Token) (fault string) {
	if markup[1] == '!' {
		if c.sawRoot || c.sawDoctype {
			return "a DOCTYPE after the root element or another DOCTYPE"
		}
		c.sawDoctype = true
		return ""
	}
	if c.batch.Offset+int64(t.Start) != c.input.contentStart {
		return "an XML declaration that is not at the very start"
	}
	match := xmlDeclarationForm().FindSubmatch(markup)
	if match == nil {
		return "the XML declaration is malformed"
	}
	c.isStandalone = bytes.Contains(match[1], []byte("yes"))
	return ""
}

// checkTag takes what is between the < and the > or /> of a tag.
func (c *strictChecker) checkTag(inside []byte, t *Token) (fault string) {
	at := xmlchar.Name(inside)
	if at == 0 {
		return "a name has a character that XML does not allow there"
	}
	element := inside[:at]
	c.attributes = c.attributes[:0]
	for {
		from := xmltext.SkipSpace(inside, at)
		if from == len(inside) {
			break
		}
		name := inside[from : from+xmlchar.Name(inside[from:])]
		equals := xmltext.SkipSpace(inside, from+len(name))
		quote := xmltext.SkipSpace(inside, min(equals+1, len(inside)))
		hasValue := quote < len(inside) && inside[equals] == '=' && xmltext.IsQuote(inside[quote])
		if from == at || len(name) == 0 || !hasValue {
			return fmt.Sprintf(`%s is not of the form name="value", after white space`, excerpt(inside[from:]))
		}
		value, _, _ := bytes.Cut(inside[quote+1:], inside[quote:quote+1])
		if _, fault := c.checkReferences(value, simd.AttributeText); fault != "" {
			return fault
		}
		c.attributes = append(c.attributes, entity.Attribute{Name: name, Value: value})
		at = min(quote+len(value)+len(`""`), len(inside))
	}
	if c.isFragment { // The prefixes of an entity are checked where it is spliced in.
		return ""
	}
	return c.checkNames(element, t)
}
