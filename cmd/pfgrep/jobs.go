package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/pfgrep/pfgrep/locate"
	"github.com/pfgrep/pfgrep/locate/format"
)

// A job is what is done with each document, and once after the last.
type job struct {
	examine     func(io.Reader, locate.Options) (found int64, err error)
	conclude    func() error // may be nil
	spansInputs bool         // it cannot take them side by side
}

func (s *searcher) maxMemory() int64 { return cmp.Or(s.reading.MaxMemory, locate.DefaultMaxMemory) }

// locating chooses by the flags.
func (s *searcher) locating(p *locate.Pattern) job {
	ctx, out := s.ctx, s.out
	visiting := func(v locate.Visitor) job {
		return job{examine: func(r io.Reader, o locate.Options) (int64, error) {
			err := p.Visit(ctx, r, o, v)
			return out.found, explainSize(err)
		}}
	}
	j := job{spansInputs: s.tally || s.wrap != ""}
	handler := out.match
	if s.wrap != "" {
		w := &wrapper{printer: out}
		handler, j.conclude = w.match, w.end
	}
	switch {
	case p.IsValue():
		return job{examine: func(r io.Reader, o locate.Options) (int64, error) { return s.evaluate(p, r, o) }}
	case !s.printsMatches():
		return job{examine: func(r io.Reader, o locate.Options) (int64, error) { return p.Count(ctx, r, o) }}
	case s.tree:
		return job{examine: func(r io.Reader, o locate.Options) (int64, error) { return p.WriteTree(ctx, out, r, o) }}
	case s.delete:
		return job{spansInputs: true, examine: func(r io.Reader, o locate.Options) (int64, error) { return p.Delete(ctx, out, r, o) }}
	case s.jsonl && s.fields == nil && !s.tally:
		return visiting(format.Objects(s.maxMemory(), s.trim, out.object))
	case s.writesRows():
		rows := newRows(s, s.fields)
		handler, j.conclude = rows.match, rows.end
	case s.pretty:
		j.examine = visiting(format.Indented(handler)).examine
		return j
	}
	j.examine = func(r io.Reader, o locate.Options) (int64, error) {
		o.Pieces = !s.writesRows()
		err := p.Run(ctx, r, o, handler)
		return out.found, err
	}
	return j
}

func explainSize(err error) error {
	if errors.Is(err, format.ErrTooLarge) {
		return fmt.Errorf("%w; --max-memory raises the limit", err)
	}
	return err
}

// evaluate prints the value of a document. False and no nodes count as no match.
func (s *searcher) evaluate(p *locate.Pattern, r io.Reader, o locate.Options) (found int64, err error) {
	v, err := p.Evaluate(s.ctx, r, o)
	if err != nil || v.Type == locate.Boolean && v.Number() == 0 && !s.printsMatches() {
		return 0, err
	}
	for i := 0; i < len(v.Texts) && s.printsMatches(); i++ {
		if err := s.out.match(&locate.Match{Text: v.Texts[i]}); err != nil {
			return 0, err
		}
	}
	if v.Type == locate.Boolean {
		return int64(v.Number()), nil
	}
	return int64(len(v.Texts)), nil
}

func (s *searcher) outlining() job {
	var paths locate.Outline
	return job{
		spansInputs: true,
		examine:     func(r io.Reader, o locate.Options) (int64, error) { return 0, paths.Add(s.ctx, r, o) },
		conclude: func() error {
			text := paths.String()
			s.matched = text != ""
			_, err := io.WriteString(s.out, text)
			return err
		},
	}
}

// A wrapper prints matches inside a root element, and for --split begins a new file now and then.
type wrapper struct {
	*printer
	inPart  int64
	content []byte
}

func (w *wrapper) begin() {
	w.buffer = append(w.buffer, `<?xml version="1.0" encoding="UTF-8"?>`+"\n<"+w.wrap+">\n"...)
}

func (w *wrapper) match(m *locate.Match) error {
	if !m.Continued {
		if w.inPart == 0 {
			w.begin()
		}
		w.inPart++
	}
	piece := *m
	if m.Kind == locate.AttributeNode {
		w.content = format.AppendContent(w.content[:0], m)
		piece.Source = w.content
	}
	if piece.Text = nil; w.printer.match(&piece) != nil || m.More || w.inPart != w.split {
		return w.err
	}
	if w.err = errors.Join(w.end(), w.flush()); w.err == nil {
		w.err = w.output.commit()
	}
	w.inPart = 0
	return w.err
}

func (w *wrapper) end() error {
	if w.inPart == 0 && w.split > 0 {
		return nil
	} else if w.inPart == 0 {
		w.begin()
	}
	w.buffer = append(w.buffer, "</"+w.wrap+">\n"...)
	return nil
}
