package edit

import (
	"fmt"
	"regexp"
	"strings"

	"golang.org/x/net/html"
)

// maxReference is the length beyond which a scanner takes nothing for a reference.
const maxReference = 1 << 10

// cdataOpener lies outside the text node that it begins in SVG and MathML, whereas its closer lies inside.
const cdataOpener = "<![CDATA["

// A textGuard watches the cuts in text. It holds back a word that begins with & or <, until it knows whether a
// cut turns that into a reference or a tag, and it escapes a > that a cut brings after ]].
type textGuard struct {
	word []byte // the characters that are held back
	held []byte // their bytes
	// firstSize is the number of bytes of the word's first character.
	firstSize int
	// These say where the first cut in the word is. They are zero if it has none.
	cutInWord, cutInHeld int

	opener   int  // the number of characters of cdataOpener that the output ends with
	brackets int  // the number of ] at the end of the output
	isAtCut  bool // there is a cut in the word, or among or after those brackets
}

func (t *textGuard) cut(out *output) {
	if t.opener == len(cdataOpener) {
		out.addASCII("]]>")
		t.opener = 0
	}
	if t.cutInWord == 0 {
		t.cutInWord, t.cutInHeld = len(t.word), len(t.held)
	}
	t.isAtCut = len(t.word) > 0 || t.brackets > 0
}

// take gets the next character that stays, and its bytes.
func (t *textGuard) take(out *output, c byte, raw []byte) {
	if len(t.word) > 0 {
		if t.word[0] == '&' && len(t.word) < maxReference && continuesReference(c) {
			t.hold(c, raw)
			return
		}
		t.endWord(out, c)
	}
	if t.opener < len(cdataOpener) && c == cdataOpener[t.opener] && out.isHTML {
		t.opener++
	} else {
		t.opener = 0
	}
	switch {
	case c == '&' || c == '<' && out.isHTML:
		t.brackets, t.isAtCut = 0, false
		if c == '<' {
			t.opener = len("<")
		}
		t.firstSize = len(raw)
		t.hold(c, raw)
	case c == ']' && !out.isHTML:
		t.brackets++
		out.add(raw)
	case c == '>' && t.isAtCut && t.brackets >= len("]]"):
		t.release(out)
		out.addASCII("&gt;")
	default:
		t.brackets, t.isAtCut = 0, false
		out.add(raw)
	}
}

func (t *textGuard) hold(c byte, raw []byte) {
	t.word = append(t.word, c)
	t.held = append(t.held, raw...)
}

func continuesReference(c byte) bool {
	return isLetter(c) || isDigit(c) || c == beyondASCII || strings.IndexByte("#:_-.", c) >= 0
}

// release writes the word, if there is one, and forgets what the output ends with.
func (t *textGuard) release(out *output) {
	if len(t.word) > 0 {
		t.endWord(out, ' ')
	}
	t.brackets, t.opener = 0, 0
	t.isAtCut = false
}

// endWord writes the word so that it means what its parts did, given the character that follows it.
func (t *textGuard) endWord(out *output, next byte) {
	switch {
	case t.cutInWord == 0:
		out.add(t.held)
	case t.word[0] == '<' && (isLetter(next) || strings.IndexByte("/!?", next) >= 0):
		t.addWithFirstAs(out, "&lt;")
	case t.word[0] == '&' && out.isHTML:
		t.addHTMLReference(out, next)
	case t.word[0] == '&' && next == ';' && len(t.word) > len("&"):
		t.addWithFirstAs(out, "&amp;")
	default:
		out.add(t.held)
	}
	if t.cutInWord > 0 {
		t.opener = 0
	}
	*t = textGuard{word: t.word[:0], held: t.held[:0], opener: t.opener}
}

func (t *textGuard) addWithFirstAs(out *output, escape string) {
	out.addASCII(escape)
	out.add(t.held[t.firstSize:])
}

// addHTMLReference writes a word that begins with & and has a cut. As HTML knows references without a semicolon,
// the part before the cut may be one already, which must stay so.
func (t *textGuard) addHTMLReference(out *output, next byte) {
	before := string(t.word[:t.cutInWord])
	after := string(t.word[t.cutInWord:])
	if next == ';' {
		after += ";"
	}
	switch meant := unescape(before); {
	case unescape(before+after) == meant+after:
		out.add(t.held)
	case meant == before:
		t.addWithFirstAs(out, "&amp;")
	case unescape(before+";") == meant:
		out.add(t.held[:t.cutInHeld])
		out.addASCII(";")
		out.add(t.held[t.cutInHeld:])
	default: // The reference is a prefix of the part, as &not is of &noti.
		out.addASCII(fmt.Sprintf("&#%d;", []rune(meant)[0]) + string([]rune(meant)[1:]))
		out.add(t.held[t.cutInHeld:])
	}
}

// numericReference matches the number of a character, which in HTML needs no semicolon.
var numericReference = regexp.MustCompile(`^(&#\d+|&#[xX][[:xdigit:]]+);?`)

// unescape returns a text that is the same for two words only if they mean the same. It keeps a number as such,
// since several stand for U+FFFD.
func unescape(word string) string {
	if strings.HasPrefix(word, "&#") {
		return numericReference.ReplaceAllString(word, "($1)")
	}
	return html.UnescapeString(word)
}
