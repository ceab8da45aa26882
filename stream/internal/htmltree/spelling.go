package htmltree

import (
	"strings"
	"sync"

	"golang.org/x/net/html"
)

// Names are in lower case in the tree, but for the standard's lists of names in SVG and MathML, such as viewBox.
// Package html has those lists too, and does not export them. So it is asked by way of a tiny document.

// ElementName spells the name in a start tag as the tree has it.
func ElementName(tag []byte, space Space) []byte {
	if space == AsWritten {
		return TagName(tag)
	}
	folded := appendFolded(nil, TagName(tag))
	return []byte(spellElement(string(folded), space))
}

// AppendAttributeName appends the name of an attribute as the tree has it, given the space of its element.
func AppendAttributeName(dst, written []byte, space Space) []byte {
	switch space {
	case HTML:
		return appendFolded(dst, written)
	case AsWritten:
		return append(dst, written...)
	default:
		folded := string(appendFolded(dst, written)[len(dst):]) // The room after dst is scratch space.
		return append(dst, spellForeignAttribute(folded, space)...)
	}
}

// appendFolded appends a name as the standard's tokenizer gives it: with ASCII in lower case, and without NUL.
func appendFolded(dst, name []byte) []byte {
	for _, c := range name {
		switch {
		case 'A' <= c && c <= 'Z':
			dst = append(dst, c+'a'-'A')
		case c == 0:
			dst = append(dst, replacementCharacter...)
		default:
			dst = append(dst, c)
		}
	}
	return dst
}

func spellElement(folded string, space Space) string {
	if space != SVG {
		return folded
	}
	return spell("<svg><", folded, func(element *html.Node) string { return element.Data })
}

func spellForeignAttribute(folded string, space Space) string {
	context := "<svg "
	if space == MathML {
		context = "<math "
	}
	return spell(context, folded, func(element *html.Node) string {
		if len(element.Attr) == 0 {
			return ""
		}
		return element.Attr[0].Key
	})
}

const (
	// maxSpelledLength is more than the length of any name in the standard's lists.
	maxSpelledLength = 32
	// maxSpellings bounds the cache against input with ever new names. It is far more than SVG has.
	maxSpellings = 1 << 12
)

type spellingKey struct{ context, name string }

// spellings caches the results of spell for all goroutines.
var spellings = struct {
	sync.Mutex
	known map[spellingKey]string
}{known: map[spellingKey]string{}}

// spell parses a name after some markup, its context, and has pick take the name from the last element.
func spell(context, name string, pick func(element *html.Node) string) string {
	if len(name) > maxSpelledLength {
		return name
	}
	spellings.Lock()
	defer spellings.Unlock()
	if spelled, ok := spellings.known[spellingKey{context, name}]; ok {
		return spelled
	}
	element, _ := lastElement(context + name + ">")
	spelled := pick(element)
	if !strings.EqualFold(spelled, name) { // Package html has done more than change the case, as for xlink:href.
		spelled = strings.Clone(name)
	}
	if len(spellings.known) == maxSpellings {
		clear(spellings.known)
	}
	spellings.known[spellingKey{context, strings.Clone(name)}] = spelled
	return spelled
}
