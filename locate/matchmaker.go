package locate

import (
	"slices"

	"github.com/pfgrep/pfgrep/constraint/value"
	"github.com/pfgrep/pfgrep/locate/internal/fields"
	"github.com/pfgrep/pfgrep/locate/internal/packed"
	"github.com/pfgrep/pfgrep/locate/internal/pending"
)

// A matchMaker turns what a queue delivers into the [Match] that users see. It uses one match, and its
// slices, again and again.
type matchMaker struct {
	pattern *Pattern
	trims   bool // see [Options.Trim]

	match        Match
	values       []Value
	texts        [][]byte // of the values
	source, text trimmer
}

// make returns the match for a candidate with a piece of its content.
func (k *matchMaker) make(c *pending.Candidate, piece *pending.Piece) *Match {
	// The match is filled in place, because copying it right after its stores would stall the processor.
	m := &k.match
	output := k.pattern.outputs[c.Output]
	m.Pattern, m.Label = output.pattern, output.label
	m.Kind, m.Name = c.Kind, c.Name
	m.Line, m.Column = c.Line, c.Column
	m.Continued, m.More = piece.Continued, piece.More
	m.Tuple = nil

	m.Start, m.End = c.Origin, 0
	if !piece.More {
		m.End = c.OriginEnd
	}
	m.Source, m.Text = piece.Source, piece.Text
	if k.trims {
		m.Source = k.source.trim(piece.Source, piece.Continued)
		m.Text = k.text.trim(piece.Text, piece.Continued)
	}
	m.Path = ""
	if c.Path != nil {
		m.Path = c.Path.String()
	}
	m.Attrs = m.Attrs[:0]
	if len(c.Attrs) > 0 {
		m.Attrs = appendAttrs(m.Attrs, c.Attrs)
	}
	m.Fields = nil
	if k.pattern.fields != nil {
		if !piece.Continued {
			k.unpackFields(c)
		}
		m.Fields = k.values
	}
	return m
}

// forget lets go of the last match, whose memory the budget no longer counts.
func (k *matchMaker) forget() { *k = matchMaker{pattern: k.pattern, trims: k.trims} }

// appendAttrs unpacks attributes. Their strings share one allocation.
func appendAttrs(attrs []Attr, pairs []byte) []Attr {
	all := string(pairs)
	for r := (packed.Reader{Data: pairs}); r.More(); {
		nameFrom, nameTo := r.Bounds()
		valueFrom, valueTo := r.Bounds()
		attrs = append(attrs, Attr{Name: all[nameFrom:nameTo], Value: all[valueFrom:valueTo]})
	}
	return attrs
}

// unpackFields fills values. It trims the texts where they lie, so it may come only once for a match.
func (k *matchMaker) unpackFields(c *pending.Candidate) {
	k.values = k.values[:0]
	k.texts = k.texts[:0]
	r := packed.Reader{Data: c.Fields}
	for _, program := range k.pattern.fields[c.Output].Programs {
		first := len(k.texts)
		k.texts = fields.AppendTexts(k.texts, &r)
		texts := slices.Clip(k.texts[first:])
		for i := 0; k.trims && i < len(texts); i++ {
			texts[i] = new(value.Spacing).Collapse(texts[i][:0], texts[i])
		}
		k.values = append(k.values, Value{Type: program.Type, Texts: texts})
	}
}

// A trimmer collapses white space across the pieces of one match.
type trimmer struct {
	spacing value.Spacing
	buffer  []byte
}

func (t *trimmer) trim(piece []byte, continued bool) []byte {
	if !continued {
		t.spacing = 0
	}
	if len(piece) == 0 {
		return piece
	}
	t.buffer = t.spacing.Collapse(t.buffer[:0], piece)
	return t.buffer
}
