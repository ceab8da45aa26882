package main

import (
	"strconv"

	"github.com/pfgrep/pfgrep/locate"
	"github.com/pfgrep/pfgrep/locate/format"
)

// JSON is written here and not by encoding/json because a match's text may be
// too long to hold, and so goes out in pieces.

// appendObjectStart writes up to the opening quote of the text.
func appendObjectStart(dst []byte, file string, m *locate.Match) []byte {
	dst = format.AppendString(append(dst, `{"file":`...), file)
	dst = strconv.AppendInt(append(dst, `,"line":`...), m.Line, 10)
	dst = strconv.AppendInt(append(dst, `,"column":`...), m.Column, 10)
	dst = format.AppendString(append(dst, `,"path":`...), m.Path)
	if m.Label != "" {
		dst = format.AppendString(append(dst, `,"predicate":`...), m.Label)
	}
	dst = format.AppendString(append(dst, `,"kind":`...), m.Kind.String())
	dst = format.AppendString(append(dst, `,"name":`...), m.Name)
	dst = append(dst, `,"attributes":{`...)
	for i, a := range m.Attrs {
		if i > 0 {
			dst = append(dst, ',')
		}
		dst = format.AppendString(append(format.AppendString(dst, a.Name), ':'), a.Value)
	}
	return append(dst, `},"text":"`...)
}

// appendObjectEnd gives a match that the input broke off in the end null.
func appendObjectEnd(dst []byte, m *locate.Match) []byte {
	dst = strconv.AppendInt(append(dst, `","start":`...), m.Start, 10)
	if m.More {
		return append(dst, `,"end":null}`...)
	}
	return append(strconv.AppendInt(append(dst, `,"end":`...), m.End, 10), '}')
}
