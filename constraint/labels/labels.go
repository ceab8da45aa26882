// Package labels compiles regular paths, such as country._*.(name|@id), to automata.
//
// A path is read as a forest of leaves, one for each label, so that its states are those
// of a [pfa.Table], built as they are met.
package labels

import (
	"encoding/binary"
	"slices"
	"strings"

	"github.com/pfgrep/pfgrep/constraint/lex"
	"github.com/pfgrep/pfgrep/pfa"
)

// A Path is a regular set of sequences of labels. It is immutable.
type Path struct {
	// Labels are those that it names. Each has its index plus one for a symbol, and all others zero.
	Labels []string
	// Unquoted has the offsets of those that are written without quotes.
	Unquoted map[string]int

	positions []position // one for each label or _ as written, after one for the start
}

type position struct {
	symbol  pfa.Symbol // zero for any
	follows []int32
	final   bool
}

// A fragment is a part of a path while it is parsed.
type fragment struct {
	first, last []int32
	optional    bool
}

type parser struct {
	*lex.Cursor
	*Path
	dotEnds bool
}

// Parse reads a path, and gives up as the cursor does. With dotEnds, a dot that no step
// follows at once is left for the caller.
func Parse(c *lex.Cursor, dotEnds bool) *Path {
	p := parser{c, &Path{Unquoted: map[string]int{}, positions: make([]position, 1)}, dotEnds}
	whole := p.sequenceOf(fragment{last: []int32{0}}, p.alternatives())
	for _, i := range whole.last {
		p.positions[i].final = true
	}
	return p.Path
}

func (p parser) alternatives() fragment {
	defer p.Nest()()
	f := p.sequence()
	for !p.Peek("||") && p.Accept("|") != "" {
		g := p.sequence()
		f = fragment{slices.Concat(f.first, g.first), slices.Concat(f.last, g.last), f.optional || g.optional}
	}
	return f
}

var (
	joiningDot = lex.Form(`^\.[\pL_@("']`)
	// What has a capital after its colon is a label and a variable.
	label = lex.Form(`^@?[\pL_][\pL\pN_-]*(:[\p{Ll}\p{Lo}][\pL\pN_-]*)?`)
)

func (p parser) sequence() fragment {
	f := p.repeated()
	for (!p.dotEnds || joiningDot().MatchString(p.Source[p.Skip():])) && p.Accept(".") != "" {
		f = p.sequenceOf(f, p.repeated())
	}
	return f
}

func (p parser) link(from, to []int32) {
	for _, i := range from {
		p.positions[i].follows = append(p.positions[i].follows, to...)
	}
}

func (p parser) sequenceOf(f, g fragment) fragment {
	p.link(f.last, g.first)
	if f.optional {
		f.first = slices.Concat(f.first, g.first)
	}
	if g.optional {
		g.last = slices.Concat(f.last, g.last)
	}
	return fragment{f.first, g.last, f.optional && g.optional}
}

func (p parser) repeated() fragment {
	f := p.step()
	for sign := p.Accept("*", "+", "?"); sign != ""; sign = p.Accept("*", "+", "?") {
		if f.optional = f.optional || sign != "+"; sign != "?" {
			p.link(f.last, f.first)
		}
	}
	return f
}

func (p parser) step() fragment {
	const longest = 2000 // links between positions can be quadratic
	if p.Accept("(") != "" {
		f := p.alternatives()
		p.Expect(")")
		return f
	} else if len(p.positions) > longest {
		p.Fail(p.At, "the path has more than %d steps", longest)
	}
	at := p.Skip()
	name, quoted := p.Quoted()
	if !quoted {
		if name = p.Match(label); name == "" {
			p.Expected("a label, _ or a path in parentheses")
		}
		p.Unquoted[name] = at
	}
	if (quoted || name != "_") && p.Symbol(name) == 0 {
		p.Labels = append(p.Labels, name)
	}
	only := []int32{int32(len(p.positions))}
	if p.positions = append(p.positions, position{}); quoted || name != "_" {
		p.positions[only[0]].symbol = p.Symbol(name)
	}
	return fragment{first: only, last: only}
}

// Symbol returns that of a label.
func (p *Path) Symbol(label string) pfa.Symbol { return pfa.Symbol(slices.Index(p.Labels, label) + 1) }

// IsStep reports whether p is just one label, or _.
func (p *Path) IsStep() bool {
	return len(p.positions) == 2 && !p.positions[0].final && len(p.positions[1].follows) == 0
}

// A Matcher has the states of a path that one goroutine has met.
type Matcher struct {
	*Path
	*pfa.Table
}

// NewMatcher returns one without states.
func (p *Path) NewMatcher() Matcher { return Matcher{p, pfa.NewCache(automaton{p}, 0)} }

// Step returns the state after one more label, and whether the path can still match.
func (m Matcher) Step(q pfa.State, a pfa.Symbol) (next pfa.State, viable bool) {
	next = m.Comb(q, m.Exit(m.Entry(q, a)))
	return next, m.Key(next) != ""
}

// Ends reports whether no further label can match.
func (m Matcher) Ends(q pfa.State) bool { return q.Traits() != 0 }

// automaton has sets of positions for the states of the top level, and for a leaf its symbol.
type automaton struct{ *Path }

const inLeaf = "leaf:" // with an odd length, unlike any set

func encode(numbers ...int32) pfa.Key {
	var key []byte
	for _, n := range numbers {
		key = binary.BigEndian.AppendUint16(key, uint16(n))
	}
	return pfa.Key(key)
}

func decode(key pfa.Key) (numbers []int32) {
	for pair := range slices.Chunk([]byte(strings.TrimPrefix(string(key), inLeaf)), 2) {
		numbers = append(numbers, int32(binary.BigEndian.Uint16(pair)))
	}
	return numbers
}

func (a automaton) Symbols() int                        { return len(a.Labels) + 1 }
func (automaton) Effort() int                           { return 16 }
func (automaton) Start() pfa.Key                        { return encode(0) }
func (automaton) Entry(_ pfa.Key, s pfa.Symbol) pfa.Key { return inLeaf + encode(int32(s)) }
func (automaton) Exit(q pfa.Key) pfa.Key                { return q }

func (a automaton) Next(q pfa.Key) (symbols []pfa.Symbol) {
	for s := 0; len(q)%2 == 0 && s < a.Symbols(); s++ {
		symbols = append(symbols, pfa.Symbol(s))
	}
	return symbols
}

func (a automaton) Comb(q, p pfa.Key) pfa.Key {
	var next []int32
	symbol := pfa.Symbol(decode(p)[0])
	for _, i := range decode(q) {
		for _, j := range a.positions[i].follows {
			if wanted := a.positions[j].symbol; wanted == 0 || wanted == symbol {
				next = append(next, j)
			}
		}
	}
	slices.Sort(next)
	return encode(slices.Compact(next)...)
}

func (a automaton) Inspect(q pfa.Key) pfa.Info {
	info := pfa.Info{Traits: 1}
	for _, i := range decode(q) {
		if len(q)%2 == 0 {
			if info.Final = info.Final || a.positions[i].final; len(a.positions[i].follows) > 0 {
				info.Traits = 0
			}
		}
	}
	return info
}
