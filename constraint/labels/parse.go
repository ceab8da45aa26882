package labels

import (
	"slices"

	"github.com/pfgrep/pfgrep/constraint/lex"
)

// maxSteps bounds the positions of a path, because each can be linked to all. It also lets a key hold a
// position in two bytes.
const maxSteps = 2000

var (
	// joiningDot matches a dot that a step follows at once.
	joiningDot = lex.Form(`^\.[\pL_@("']`)
	// plainLabel matches a label without quotes. A capital after a colon begins a variable, not a local name.
	plainLabel = lex.Form(`^@?[\pL_][\pL\pN_-]*(:[\p{Ll}\p{Lo}][\pL\pN_-]*)?`)
)

// A fragment sums up a part of a path that has been parsed. The links inside it are made already.
type fragment struct {
	first, last []int32 // the positions at which it can begin and end
	optional    bool    // it matches the empty sequence
}

// A parser adds the positions of a path to Path as it reads them, by this grammar:
//
//	alternatives = sequence { "|" sequence }
//	sequence     = repeated { "." repeated }
//	repeated     = step { "*" | "+" | "?" }
//	step         = label | "_" | "(" alternatives ")"
type parser struct {
	*lex.Cursor
	*Path
	dotEnds bool
}

// Parse reads a path, and gives up as the cursor does. With dotEnds, a dot that no step follows at once is
// left for the caller.
func Parse(c *lex.Cursor, dotEnds bool) *Path {
	path := &Path{Unquoted: map[string]int{}, positions: []position{startPosition: {}}}
	p := parser{Cursor: c, Path: path, dotEnds: dotEnds}
	start := fragment{last: []int32{startPosition}}
	whole := p.concatenate(start, p.alternatives())
	for _, i := range whole.last {
		path.positions[i].final = true
	}
	return path
}

func (p parser) alternatives() fragment {
	defer p.Nest()()
	all := p.sequence()
	// Two bars are the caller's: in a rule they introduce the constraints.
	for !p.Peek("||") && p.Accept("|") != "" {
		next := p.sequence()
		all = fragment{
			first:    slices.Concat(all.first, next.first),
			last:     slices.Concat(all.last, next.last),
			optional: all.optional || next.optional,
		}
	}
	return all
}

func (p parser) sequence() fragment {
	all := p.repeated()
	for p.acceptDot() {
		all = p.concatenate(all, p.repeated())
	}
	return all
}

// acceptDot consumes a dot that continues the path, and reports whether there was one.
func (p parser) acceptDot() bool {
	if p.dotEnds && !joiningDot().MatchString(p.Source[p.Skip():]) {
		return false
	}
	return p.Accept(".") != ""
}

func (p parser) repeated() fragment {
	part := p.step()
	for {
		sign := p.Accept("*", "+", "?")
		if sign == "" {
			return part
		}
		if sign != "+" {
			part.optional = true
		}
		if sign != "?" {
			p.link(part.last, part.first)
		}
	}
}

func (p parser) step() fragment {
	if p.Accept("(") != "" {
		inner := p.alternatives()
		p.Expect(")")
		return inner
	}
	if len(p.positions) > maxSteps {
		p.Fail(p.At, "the path has more than %d steps", maxSteps)
	}
	at := p.Skip()
	label, quoted := p.Quoted()
	if !quoted {
		label = p.Match(plainLabel)
		if label == "" {
			p.Expected("a label, _ or a path in parentheses")
		}
		p.Unquoted[label] = at
	}
	symbol := anyLabel
	if quoted || label != "_" {
		if !slices.Contains(p.Labels, label) {
			p.Labels = append(p.Labels, label)
		}
		symbol = p.Symbol(label)
	}
	only := []int32{int32(len(p.positions))}
	p.positions = append(p.positions, position{symbol: symbol})
	return fragment{first: only, last: only}
}

// link lets each position in to follow each position in from.
func (p parser) link(from, to []int32) {
	for _, i := range from {
		p.positions[i].follows = append(p.positions[i].follows, to...)
	}
}

// concatenate links two fragments, and returns the one that has left and then right.
func (p parser) concatenate(left, right fragment) fragment {
	p.link(left.last, right.first)
	both := fragment{first: left.first, last: right.last, optional: left.optional && right.optional}
	if left.optional {
		both.first = slices.Concat(left.first, right.first)
	}
	if right.optional {
		both.last = slices.Concat(left.last, right.last)
	}
	return both
}
