package locate

import (
	"cmp"
	"context"
	"errors"
	"io"
	"math"
	"slices"

	"github.com/pfgrep/pfgrep/constraint/value"
	"github.com/pfgrep/pfgrep/constraint/xpath"
	"github.com/pfgrep/pfgrep/locate/internal/budget"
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
	text := v.String()
	if v.Type == Boolean || v.Type == Number { // These have written forms that number() does not read.
		switch text {
		case "true":
			return 1
		case "false":
			return 0
		case "Infinity":
			return math.Inf(1)
		case "-Infinity":
			return math.Inf(-1)
		}
	}
	return value.NumberOn(value.Scientific, text)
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
	o = o.forReading()
	if !whole.Streams {
		return p.evaluateHeld(ctx, r, o)
	}
	return p.evaluateParts(ctx, r, o)
}

// evaluateHeld returns a value that is the field of the document node.
func (p *Pattern) evaluateHeld(ctx context.Context, r io.Reader, o Options) (Value, error) {
	var result Value
	keep := func(m *Match) error {
		result = m.Fields[0].clone()
		return errEnough
	}
	found, err := p.searchReader(ctx, r, job{o, handling{handler: keep}.newSink})
	switch {
	case err != nil:
		return Value{}, err
	case found == 0: // An empty input has no document node.
		return finishValue(p.plan.Whole, make([]xpath.Summary, len(p.plan.Whole.Parts)), o)
	}
	return result, nil
}

func finishValue(whole *xpath.Whole, summaries []xpath.Summary, o Options) (Value, error) {
	texts, err := whole.Finish(summaries)
	if len(texts) == 1 { // The search has left a copy of a long text as garbage.
		budget.Reclaim(int64(len(texts[0])), cmp.Or(o.MaxMemory, DefaultMaxMemory))
	}
	return Value{Type: whole.Program.Type, Texts: texts}.clone(), err
}
