package unql

import (
	"slices"

	"github.com/pfgrep/pfgrep/constraint/labels"
)

// binding reads a pattern and its source, which does not see the pattern's variables.
func (p *parser) binding() binding {
	outer := slices.Clip(p.scope)
	b := binding{pattern: p.pattern()}
	inner := p.scope
	p.expect("in")
	p.scope = outer
	b.source, p.scope = p.primary(), inner
	return b
}

func (p *parser) pattern() *pattern {
	defer p.Nest()()
	if c := p.constant(); c != nil {
		return &pattern{atom: c}
	}
	switch {
	case p.keyword("_"):
		return &pattern{}
	case isVariable(p.word()):
		return &pattern{binds: p.capture()}
	case p.Accept("{") == "":
		p.Expected("a variable with a capital, a string in quotes, a number, _ or {…}")
	}
	all := &pattern{}
	for more := !p.Peek("}"); more; more = p.Accept(",") != "" {
		all.entries = append(all.entries, p.entry())
	}
	p.Expect("}")
	return all
}

func (p *parser) entry() *entry {
	e, at, name := &entry{}, p.Skip(), p.word()
	p.At += len(name)
	alone := p.Peek(":")
	if p.At = at; alone && isVariable(name) {
		e.label = p.capture()
	} else if e.path = labels.Parse(p.Cursor, false); !e.path.IsStep() {
		p.paths = append(p.paths, e.path)
	}
	p.Expect(":")
	e.content = p.pattern()
	return e
}

// capture gives each occurrence a slot of its own. One that is bound already makes a join.
func (p *parser) capture() *capture {
	name := p.Match(word)
	c := &capture{slot: p.newSlot()}
	if earlier, bound := p.lookUp(name); bound {
		p.equal = append(p.equal, [2]variable{earlier, c.slot})
	} else {
		p.scope, p.named[name] = append(p.scope, named{name, c.slot}), true
	}
	return c
}

// noteEqual finds each X = Y that must hold.
func (p *parser) noteEqual(c condition) {
	switch c := c.(type) {
	case conjunction:
		for _, part := range c {
			p.noteEqual(part)
		}
	case *comparison:
		x, isX := c.left.(variable)
		if y, isY := c.right.(variable); c.operator == "=" && isX && isY && x != y {
			p.equal = append(p.equal, [2]variable{x, y})
		}
	}
}
