package stream

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/pfgrep/pfgrep/stream/internal/xmlchar"
)

// A checker is what strict reading remembers between batches.
type checker struct {
	sawRoot, sawDoctype, standalone, ascii bool
	tail                                   []byte // the end of the text or comment that the last batch cut
	scopes                                 scopes
	isFragment                             bool // the input is the text of an entity, inside one element
}

// checkStrictly finds the first fault in a batch that the scanner itself lets pass.
func (s *Scanner) checkStrictly(data []byte) (at int, err error) {
	if !s.options.Strict {
		return 0, nil
	}
	at, fault := s.checkTokens(data)
	for i := 0; i < len(data) && (fault == "" || i <= at); {
		r, size := rune(data[i]), 1
		if r >= utf8.RuneSelf {
			r, size = utf8.DecodeRune(data[i:])
		}
		if r == utf8.RuneError && size == 1 || size > 1 && s.checker.ascii && s.batch.Offset+int64(i) >= s.contentStart {
			at, fault = i, "these bytes are not valid in the input's encoding"
			break
		} else if !xmlchar.Is(r) {
			at, fault = i, fmt.Sprintf("XML does not allow the character %U", r)
			break
		}
		i += size
	}
	if fault == "" {
		return 0, nil
	}
	return at, &SyntaxError{Place: s.place(at), Message: fault}
}

func (s *Scanner) checkTokens(data []byte) (at int, fault string) {
	from := 0
	for i := range s.tokens[:s.count] {
		t := &s.tokens[i]
		if at, fault = s.checkCharacterData(data[from:t.Start]); fault != "" {
			return from + at, fault
		}
		if t.Cut&CutStart == 0 {
			s.checker.tail = s.checker.tail[:0]
		}
		if fault = s.checkToken(t, data[t.Start:t.End]); fault != "" {
			return int(t.Start), fault
		}
		if from = int(t.End); t.Cut&CutEnd == 0 {
			s.checker.tail = s.checker.tail[:0]
		}
	}
	at, fault = s.checkCharacterData(data[from:])
	return from + at, fault
}

// find returns the index in text at which a forbidden string ends, which may have begun in the tail.
func (c *checker) find(text []byte, forbidden string) int {
	before := len(c.tail)
	c.tail = append(c.tail, text...)
	i := bytes.Index(c.tail, []byte(forbidden))
	c.tail = append(c.tail[:0], c.tail[max(len(c.tail)-len(forbidden)+1, 0):]...)
	if i < 0 {
		return -1
	}
	return i + len(forbidden) - 1 - before
}

func (s *Scanner) checkCharacterData(text []byte) (at int, fault string) {
	if len(text) == 0 {
		return 0, ""
	}
	at, fault = s.checkReferences(text, plainText)
	if i := s.checker.find(text, "]]>"); i >= 0 && (fault == "" || i < at) {
		return i, "]]> in text; write ]]&gt;"
	}
	return at, fault
}

func (s *Scanner) checkReferences(text []byte, form textForm) (at int, fault string) {
	if at = bytes.IndexByte(text, '<'); at >= 0 && form == attributeText {
		return at, "a < in an attribute's value"
	}
	for at = 0; ; at++ {
		i := bytes.IndexByte(text[at:], '&')
		if i < 0 {
			return 0, ""
		}
		at += i
		name, _, length := xmlchar.Reference(text[at:])
		switch e := s.doctype.entities[name]; {
		case length == 0:
			return at, "an & that begins no reference to an entity or to an allowed character"
		case name == "" || xmlchar.Predefined(name) != 0:
		case e == nil && (!s.doctype.partial || s.checker.standalone):
			return at, fmt.Sprintf("the entity &%s; is not declared", excerpt(name))
		case e == nil || e.checked&form != 0:
		case e.Unparsed || e.External && form == attributeText || e.circular:
			return at, fmt.Sprintf("the entity &%s; is unparsed, external or recursive, and cannot stand here", excerpt(name))
		case form == plainText && e.inBuffer():
		default:
			if _, fault = s.checkReferences(e.Text, form); fault == "" && form == plainText && bytes.Contains(e.Text, []byte("]]>")) {
				fault = "]]> in the text of an entity"
			}
			if e.checked |= form; fault != "" {
				return at, fault
			}
		}
	}
}

// checkFragment has a scanner of its own see that an entity's markup begins and ends in it.
func (s *Scanner) checkFragment(e *entity) (fault string) {
	if !s.options.Strict || e.checked&plainText != 0 {
		return ""
	}
	if s.inner == nil {
		s.inner = NewScanner(s.kernel)
	}
	inner := s.inner
	inner.Reset(Options{Strict: true, MaxDepth: s.options.MaxDepth + 1, MaxTag: s.options.MaxTag})
	inner.begun, inner.checker.isFragment = true, true
	inner.doctype = doctype{entities: s.doctype.entities, partial: s.doctype.partial && !s.checker.standalone}
	for rest := "<entity>" + string(e.Text) + "</entity>"; ; {
		switch b, err := inner.Next(); {
		case errors.Is(err, io.EOF):
			e.checked |= plainText
			return ""
		case err != nil:
			return "the text of this entity is not well-formed: " + err.Error()
		case b == nil && rest == "":
			inner.Close(nil)
		case b == nil:
			n := copy(inner.Space(), rest)
			inner.Filled(n)
			rest = rest[n:]
		}
	}
}

var declarationForm = onFirstUse(strings.NewReplacer("_", `[ \t\r\n]`, "=", `[ \t\r\n]*=[ \t\r\n]*`).Replace(
	`^<\?xml_+version=("1\.\d+"|'1\.\d+')(_+encoding=("[A-Za-z][\w.-]*"|'[A-Za-z][\w.-]*'))?(_+standalone=("yes"|'yes'|"no"|'no'))?_*\?>$`))

func (s *Scanner) checkToken(t *Token, text []byte) (fault string) {
	c := &s.checker
	switch t.Kind {
	case StartTag, EmptyTag:
		if t.Depth == 0 && c.sawRoot {
			return "a second root element"
		}
		c.sawRoot = true
		return s.checkTag(t, text)
	case Comment:
		if body := t.body(text); c.find(body, "--") >= 0 || t.Cut&CutEnd == 0 && bytes.HasSuffix(c.tail, []byte("-")) {
			return "-- inside a comment"
		}
	case Instruction:
		if t.Cut&CutStart != 0 {
			break
		}
		target := text[2:][:xmlchar.Name(text[2:])]
		if rest := text[2+len(target):]; len(target) == 0 || !isSpace(rest[0]) && string(rest) != "?>" || strings.EqualFold(string(target), "xml") {
			return "a processing instruction with a bad or reserved target"
		} else if bytes.IndexByte(target, ':') >= 0 {
			return "Namespaces forbid a colon in the target of a processing instruction"
		}
	case Declaration:
		return s.checkDeclaration(t, text)
	default:
	}
	return ""
}

func (s *Scanner) checkDeclaration(t *Token, text []byte) (fault string) {
	c, parts := &s.checker, declarationForm().FindSubmatch(text)
	switch {
	case text[1] == '!' && (c.sawRoot || c.sawDoctype):
		return "a DOCTYPE after the root element or another DOCTYPE"
	case text[1] == '!':
		c.sawDoctype = true
	case s.batch.Offset+int64(t.Start) != s.contentStart:
		return "an XML declaration that is not at the very start"
	case parts == nil:
		return "the XML declaration is malformed"
	default:
		c.standalone = bytes.Contains(parts[5], []byte("yes"))
	}
	return ""
}

func (s *Scanner) checkTag(t *Token, text []byte) (fault string) {
	text = text[1 : len(text)-1-int(t.Kind/EmptyTag)]
	at := xmlchar.Name(text)
	if at == 0 {
		return "a name has a character that XML does not allow there"
	}
	tag := tag{name: text[:at], depth: t.Depth, attributes: s.checker.scopes.attributes[:0]}
	for {
		from := skipSpace(text, at)
		if from == len(text) {
			break
		}
		name := text[from:][:xmlchar.Name(text[from:])]
		equals := skipSpace(text, from+len(name))
		quote := skipSpace(text, min(equals+1, len(text)))
		if from == at || len(name) == 0 || quote == len(text) || text[equals] != '=' || !isQuote(text[quote]) {
			return fmt.Sprintf(`%s is not of the form name="value", after white space`, excerpt(text[from:]))
		}
		value, _, _ := bytes.Cut(text[quote+1:], text[quote:quote+1])
		if _, fault = s.checkReferences(value, attributeText); fault != "" {
			return fault
		}
		tag.attributes, at = append(tag.attributes, defaultAttribute{name, value}), min(quote+len(value)+2, len(text))
	}
	if s.checker.scopes.attributes = tag.attributes; s.checker.isFragment {
		return ""
	}
	return s.checkNamespaces(tag, int(t.Start))
}
