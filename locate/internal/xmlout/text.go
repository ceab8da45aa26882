package xmlout

import (
	"bytes"
	"strings"
	"unicode/utf8"
)

// This file has a [Rewriter]'s work on the text of XML. A batch may end anywhere in text, so each change
// replaces one reference or one character and leaves its neighbours as they are written.

// A seam is how the text in the copy ends so far. What comes next must not join that into ]]> or into a CRLF.
type seam struct {
	brackets   int
	endsWithCR bool
}

// follow moves the seam past some more text, which is not empty.
func (s *seam) follow(text []byte) {
	rest := bytes.TrimRight(text, "]")
	if len(rest) > 0 {
		s.brackets = 0
	}
	s.brackets += len(text) - len(rest)
	s.endsWithCR = text[len(text)-1] == '\r'
}

const (
	sectionCloser = "]]>"
	byteOrderMark = "\ufeff"
)

// nextCloser returns the index of the first ]]> in data from an index on, or the length of data.
func nextCloser(data []byte, from uint32) uint32 {
	before, _, _ := bytes.Cut(data[from:], []byte(sectionCloser))
	return from + uint32(len(before))
}

// replace puts other bytes in the place of a stretch of the batch.
func (w *Rewriter) replace(from, to uint32, by string) {
	w.beginChange(from)
	w.data = append(w.data, by...)
	w.endChange(to)
}

// expandText takes the text between two tokens, or the part of it that is in the batch.
func (w *Rewriter) expandText(from, to uint32) {
	if w.nesting == 0 {
		w.replaceAll(from, to, byteOrderMark, "")
		return
	}
	for from < to {
		start, end := referencesToExpand(w.batch.Data[from:to])
		w.keepText(from, from+uint32(start))
		w.expandReferences(from+uint32(start), from+uint32(end))
		from += uint32(end)
	}
}

func (w *Rewriter) replaceAll(from, to uint32, old, by string) {
	for {
		at := bytes.Index(w.batch.Data[from:to], []byte(old))
		if at < 0 {
			return
		}
		start := from + uint32(at)
		from = start + uint32(len(old))
		w.replace(start, from, by)
	}
}

// keepText takes text that has no reference to expand.
func (w *Rewriter) keepText(from, to uint32) {
	text := w.batch.Data[from:to]
	if len(text) == 0 {
		return
	}
	brackets := len(text) - len(bytes.TrimLeft(text, "]"))
	switch {
	case w.seam.endsWithCR && text[0] == '\n':
		w.replace(from, from+1, "&#10;")
	case brackets < len(text) && text[brackets] == '>' && w.seam.brackets+brackets >= len("]]"):
		from += uint32(brackets + len(">"))
		w.replace(from-1, from, "&gt;")
	}
	w.replaceAll(from, to, sectionCloser, "]]&gt;")
	w.seam.follow(text)
}

// expandReferences writes out what some references stand for.
func (w *Rewriter) expandReferences(from, to uint32) {
	if from == to {
		return
	}
	text := w.batch.Text(from, to)
	w.beginChange(from)
	if len(text) > 0 {
		if w.seam.endsWithCR && text[0] == '\n' {
			w.data = AppendTextOnOneLine(w.data, text[:1])
			text = text[1:]
		}
		w.data = AppendText(w.data, text)
		w.seam.follow(w.data[w.changes[len(w.changes)-1].newFrom:])
	}
	w.endChange(to)
}

// referencesToExpand returns the bounds of the first run of references in text that a parser may not read
// without the DTD, or twice the length of text. A run keeps a pair of surrogates together.
func referencesToExpand(text []byte) (start, end int) {
	start = firstUnsureReference(text)
	end = start
	for end < len(text) && text[end] == '&' && !isSureReference(text[end+len("&"):]) {
		end += referenceLength(text[end:])
	}
	return start, end
}

// referenceLength returns the length of the reference that text begins with, or that of a bare &.
func referenceLength(text []byte) int {
	for i := len("&"); i < len(text); i++ {
		c := text[i]
		if c == ';' {
			return i + 1
		}
		if c < utf8.RuneSelf && !beginsName(rune(c)) && !continuesName(rune(c)) && strings.IndexByte("#:", c) < 0 {
			break
		}
	}
	return len("&")
}
