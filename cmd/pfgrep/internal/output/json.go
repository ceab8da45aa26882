package output

import (
	"context"
	"io"
	"strconv"

	"github.com/pfgrep/pfgrep/locate"
	"github.com/pfgrep/pfgrep/locate/format"
)

// jsonLines prints each match as an object with its place, attributes and text, and a tuple as an array of
// those. It does not use encoding/json, because the text may be too long to hold, and so goes out in pieces.
type jsonLines struct {
	base
	found      int64 // in the current document
	start      int64 // the offset of the last match
	unfinished bool  // more pieces of that match are to come
}

func newJSONLines(b base) Output { return &jsonLines{base: b} }

func (j *jsonLines) Search(ctx context.Context, document io.Reader, options locate.Options) (int64, error) {
	j.found = 0
	err := j.Pattern.Run(ctx, document, options, j.print)
	j.endBrokenMatch()
	return j.found, err
}

// endBrokenMatch ends the last match if the input has broken off inside it.
func (j *jsonLines) endBrokenMatch() {
	if j.unfinished {
		j.endMatch(&locate.Match{Start: j.start, More: true})
	}
}

// print prints a match, or a piece of one.
func (j *jsonLines) print(m *locate.Match) error {
	out := j.Printer
	if !m.Continued {
		j.endBrokenMatch()
		j.found++
		if m.Tuple != nil {
			j.printTuple(m.Tuple)
			return out.FlushIfFull()
		}
		j.start = m.Start
		out.Buffer = appendObjectStart(out.Buffer, out.FileName(), m)
	}
	out.Buffer = format.AppendEscaped(out.Buffer, contentOf(m))
	if m.More {
		j.unfinished = true
	} else {
		j.endMatch(m)
	}
	return out.FlushIfFull()
}

func (j *jsonLines) printTuple(nodes []locate.Match) {
	line := j.Printer.Buffer
	line = append(line, '[')
	for i := range nodes {
		if i > 0 {
			line = append(line, ',')
		}
		line = appendObjectStart(line, j.Printer.FileName(), &nodes[i])
		line = format.AppendEscaped(line, contentOf(&nodes[i]))
		line = appendObjectEnd(line, &nodes[i])
	}
	line = append(line, ']')
	j.Printer.Buffer = line
	j.Printer.EndLine()
}

func (j *jsonLines) endMatch(m *locate.Match) {
	j.Printer.Buffer = appendObjectEnd(j.Printer.Buffer, m)
	j.Printer.EndLine()
	j.unfinished = false
}

// appendObjectStart appends the object for a match up to the opening quote of its text.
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
	for i, attr := range m.Attrs {
		if i > 0 {
			dst = append(dst, ',')
		}
		dst = format.AppendString(dst, attr.Name)
		dst = format.AppendString(append(dst, ':'), attr.Value)
	}
	return append(dst, `},"text":"`...)
}

// appendObjectEnd appends the rest of the object. The end is null if the last piece of the match has not come.
func appendObjectEnd(dst []byte, m *locate.Match) []byte {
	dst = strconv.AppendInt(append(dst, `","start":`...), m.Start, 10)
	if m.More {
		return append(dst, `,"end":null}`...)
	}
	dst = strconv.AppendInt(append(dst, `,"end":`...), m.End, 10)
	return append(dst, '}')
}
