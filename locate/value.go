package locate

import (
	"context"
	"errors"
	"io"
	"math"
	"slices"

	"github.com/pfgrep/pfgrep/constraint/value"
	"github.com/pfgrep/pfgrep/constraint/xpath"
)

// A Type is a type of [Value].
type Type = xpath.Type

// XPath's four types.
const (
	Nodes   = xpath.Nodes
	Boolean = xpath.Boolean
	Number  = xpath.Number
	String  = xpath.String
)

// A Value is the result of an XPath expression.
type Value struct {
	Type Type
	// Texts has the string value of each node, in document order. For the other types
	// it has one string, as XPath's string() writes it.
	Texts [][]byte
}

func (v Value) clone() Value {
	v.Texts = slices.Clone(v.Texts)
	for i, text := range v.Texts {
		v.Texts[i] = slices.Clone(text)
	}
	return v
}

// String converts v as XPath's string() does: of several nodes, it takes the first.
func (v Value) String() string {
	if len(v.Texts) == 0 {
		return ""
	}
	return string(v.Texts[0])
}

// Number converts v as XPath's number() does.
func (v Value) Number() float64 {
	special := map[string]float64{"true": 1, "false": 0, "Infinity": math.Inf(1), "-Infinity": math.Inf(-1)}
	if n, ok := special[v.String()]; ok && (v.Type == Boolean || v.Type == Number) {
		return n
	}
	return value.Number(v.String())
}

// IsValue reports whether p is an XPath expression such as count(//a), which has no
// matches, and is for [Pattern.Evaluate].
func (p *Pattern) IsValue() bool { return p.plan.Whole != nil }

var errIsValue = errors.New("the pattern gives a value rather than matches")

// Evaluate returns the value of p for r. It ignores the options that are about matches.
// Counts, sums and first nodes of paths take no more memory than a search for those.
func (p *Pattern) Evaluate(ctx context.Context, r io.Reader, o Options) (Value, error) {
	whole := p.plan.Whole
	if whole == nil {
		return Value{}, errors.New("the pattern gives matches rather than a value")
	}
	v, parts := Value{Type: whole.Program.Type}, make([]xpath.Summary, len(whole.Parts))
	j, open, evaluated := job{Options: o.forReading(), forValue: true}, len(parts), false
	for _, part := range whole.Parts {
		j.wants = append(j.wants, map[xpath.Part]Want{xpath.Sum: Text, xpath.FirstValue: Text}[part])
	}
	j.handler = func(m *Match) error {
		if evaluated = !whole.Streams; evaluated {
			v = m.Fields[0].clone()
			return errEnough
		}
		part, summary := whole.Parts[m.Pattern], &parts[m.Pattern]
		if summary.Add(part, m.Kind, m.Name, m.Text); part >= xpath.Exists && summary.Total == 1 {
			j.wants[m.Pattern], open = 0, open-1
		}
		if open == 0 {
			return errEnough
		}
		return nil
	}
	onlyCounts := len(parts) == 1 && (whole.Parts[0] == xpath.Count || whole.Parts[0] == xpath.Exists)
	if onlyCounts {
		if j.handler = nil; whole.Parts[0] == xpath.Exists {
			j.Limit = 1
		}
	}
	found, err := p.search(ctx, r, j)
	if err != nil {
		return Value{}, err
	}
	if onlyCounts {
		parts[0].Total = float64(found)
	}
	if !evaluated {
		v.Texts, err = whole.Finish(parts)
	}
	return v.clone(), err
}
