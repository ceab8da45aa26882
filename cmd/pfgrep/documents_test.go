package main

import (
	"math/rand/v2"
	"strings"
)

// A documentMaker writes random documents with a DTD, out of parts that are hard to write again.
type documentMaker struct {
	*rand.Rand
	// faultRate is one in how many parts has a fault that a scanner lets pass. Zero is for none.
	faultRate int
}

var hardDTD = `<!DOCTYPE r [<!ENTITY empty ""><!ENTITY e "é&amp;"><!ENTITY bracket "]"><!ENTITY closer ">">
<!ENTITY lf "&#10;x"><!ENTITY cr "&#13;"><!ENTITY nested "&bracket;&empty;]"><!ENTITY tags "&#10;<b>&e;</b>]]">
<!ENTITY long ">` + strings.Repeat("long ", 1000) + `]]"><!ATTLIST b d CDATA "&e;" t NMTOKENS #IMPLIED>]>`

var (
	soundTexts = []string{
		"x", "é€😀", " ", "\n  ", "\r", "\n", "\r\n", "]", "]]", "]]&empty;>", "\r&empty;\n", " >", `"`, "=1", "\t",
		"&lt;", "&quot;", "&#233;", "&#x1F600;", "&#13;", "&empty;", "&e;", "&bracket;", "&closer;", "&lf;",
		"&cr;", "&nested;", "&tags;", "<![CDATA[]]>", "<![CDATA[ <&e;\r\n]]]>", "<!-- c -->", "<?p i?>", "<?p?>",
	}
	faultyTexts = []string{
		"\x01", "&#1;", "&#x0;", "&#0;", "\uffff", "&#xFFFE;", "\xff", "&", "& ", "&nbsp;", "&unknown;", "]]>",
		"&#xD83D;&#xDE00;", "&#xD83D;", "<!--a--b-->", "<!--a--->", "<!--\x02-->", "<?XML?>", "<?p'?>", "<a×/>",
		"<![CDATA[\x03]]>",
	}
	soundAttributes  = []string{` k="1"`, ` l = '&e;"'`, " m='\r\n&lf;'", ` t=" a  b "`, ` p:n=">"`, ` xmlns="urn:d"`}
	faultyAttributes = []string{` k="2"`, " bare", " u=v", `w="1"`, ` 1="1"`, " c='\x01'", ` f="&#2;&"`, " / "}
)

func (m documentMaker) oneIn(n int) bool { return n > 0 && m.IntN(n) == 0 }

func (m documentMaker) pick(from ...string) string { return from[m.IntN(len(from))] }

// document returns a root element with at least so many bytes. A long one has long matches and long text nodes.
func (m documentMaker) document(size int) string {
	var content strings.Builder
	for content.Len() < size {
		content.WriteString(m.element(3))
		if m.oneIn(500) {
			filler := strings.Repeat(m.pick(" ", "é&e; ", "]"), m.IntN(size/5))
			content.WriteString("<a><b/>" + filler + "<!--" + filler + "-->" + m.text() + "</a>")
		}
	}
	prolog := m.pick("", "\ufeff", "\ufeff\n", `<?xml version="1.0"?>`+"\r\n") + hardDTD
	return prolog + `<r xmlns:p="urn:p">` + content.String() + "</r>\n"
}

func (m documentMaker) element(depth int) string {
	name := m.pick("a", "a", "b", "p:c")
	markup := "<" + name
	for _, attribute := range soundAttributes {
		if m.oneIn(5) {
			markup += attribute
		}
	}
	if m.oneIn(m.faultRate) {
		markup += m.pick(faultyAttributes...)
	}
	if m.oneIn(5) {
		return markup + "/>"
	}
	markup += ">"
	for range m.IntN(7) {
		if depth > 0 && m.oneIn(3) {
			markup += m.element(depth - 1)
		} else {
			markup += m.text()
		}
	}
	return markup + "</" + name + ">"
}

func (m documentMaker) text() string {
	switch {
	case m.oneIn(m.faultRate):
		return m.pick(faultyTexts...)
	case m.oneIn(100):
		return "&long;"
	}
	return m.pick(soundTexts...)
}
