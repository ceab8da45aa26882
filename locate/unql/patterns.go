package unql

import (
	"slices"

	"github.com/pfgrep/pfgrep/constraint/labels"
)

// binding reads a pattern and its source, which does not see the pattern's variables.
func (p *parser) binding() binding {
	outer := slices.Clip(p.scope)
	b := binding{pattern: p.pattern(nil)}
	inner := p.scope
	p.expect("in")
	p.scope = outer
	b.source, p.scope = p.primary(), inner
	return b
}

func (p *parser) pattern(within []*entry) *pattern {
	defer p.Nest()()
	if c := p.constant(); c != nil {
		return &pattern{atom: c}
	}
	switch {
	case p.keyword("_"):
		return &pattern{}
	case isVariable(p.word()):
		return &pattern{binds: p.capture(within, false)}
	case p.Accept("{") == "":
		p.Expected("a variable with a capital, a string in quotes, a number, _ or {…}")
	}
	all := &pattern{}
	for more := !p.Peek("}"); more; more = p.Accept(",") != "" {
		all.entries = append(all.entries, p.entry(within))
	}
	p.Expect("}")
	return all
}

func (p *parser) entry(within []*entry) *entry {
	e, at, name := &entry{first: variable(p.slots)}, p.Skip(), p.word()
	within = append(slices.Clip(within), e)
	p.At += len(name)
	alone := p.Peek(":")
	if p.At = at; alone && isVariable(name) {
		e.label = p.capture(within, true)
	} else if e.path = labels.Parse(p.Cursor, false); !e.path.IsStep() {
		p.paths = append(p.paths, e.path)
	}
	p.Expect(":")
	e.content = p.pattern(within)
	return e
}

// capture gives each occurrence a slot of its own. One that is bound already makes a join.
func (p *parser) capture(within []*entry, label bool) *capture {
	name := p.Match(word)
	c := &capture{slot: p.newSlot(), within: within, label: label}
	if earlier, bound := p.lookUp(name); bound {
		c.require(earlier)
	} else {
		p.scope, p.named[name] = append(p.scope, named{name, c.slot}), true
	}
	if p.captures != nil {
		p.captures[c.slot] = c
	}
	return c
}

func (c *capture) require(earlier variable) {
	c.equals = append(c.equals, earlier)
	for i, e := range c.within {
		if earlier < e.first {
			e.keys = append(e.keys, key{earlier, c.within[i+1:], c.label})
		}
	}
}

// join moves each X = Y that must hold to where the later of the two is bound.
func (p *parser) join(c condition) {
	switch c := c.(type) {
	case conjunction:
		for _, part := range c {
			p.join(part)
		}
	case *comparison:
		x, isX := c.left.(variable)
		y, isY := c.right.(variable)
		if later := p.captures[max(x, y)]; c.operator == "=" && isX && isY && x != y && later != nil {
			later.require(min(x, y))
		}
	}
}

// A use is a call, with what decides whether it may be recursive.
type use struct {
	*call
	inspected bool
	clauses   []*clause
}

func (p *parser) call(name string, at int) *call {
	from := len(p.calls)
	p.Expect("(")
	c := &call{name: name, at: at, argument: p.expression()}
	p.Expect(")")
	p.inspect(from)
	p.calls = append(p.calls, &use{call: c, clauses: slices.Clone(p.clauses)})
	return c
}

// inspect notes that something looks into the results of the calls from an index on.
func (p *parser) inspect(from int) {
	for _, u := range p.calls[min(from, len(p.calls)):] {
		u.inspected = true
	}
}

// let reads definitions. Those that are a whole program need no body: the first is applied to db.
func (p *parser) let(isProgram bool) *let {
	l, from := &let{closure: p.newSlot()}, len(p.calls)
	for p.keyword("sfun", "fun") {
		l.functions = append(l.functions, p.function(l))
		if p.keyword("and"); isProgram {
			p.Accept(".", ";")
		}
	}
	switch {
	case l.functions == nil:
		p.Expected(`"sfun"`)
	case isProgram && p.Done():
		l.body = &call{argument: db, closure: l.closure, function: l.functions[0]}
	default:
		if !p.keyword("in") && !isProgram {
			p.Expected(`"in"`)
		}
		l.body = p.expression()
	}
	p.calls = append(p.calls[:from], slices.DeleteFunc(p.calls[from:], func(u *use) bool { return p.resolve(u, l) })...)
	return l
}

func (l *let) find(name string) *function {
	if i := slices.IndexFunc(l.functions, func(f *function) bool { return f.name == name }); i >= 0 {
		return l.functions[i]
	}
	return nil
}

// resolve reports whether l has the function, and holds a recursive call to the paper's restrictions.
func (p *parser) resolve(u *use, l *let) bool {
	if u.closure, u.function = l.closure, l.find(u.name); u.function == nil {
		return false
	}
	for _, c := range u.clauses {
		switch argument, isVariable := u.argument.(variable); {
		case !slices.ContainsFunc(l.functions, func(f *function) bool { return slices.Contains(f.clauses, c) }):
		case !isVariable || c.edge == nil || c.edge.content.binds == nil || argument != c.edge.content.binds.slot:
			p.Fail(u.at, "this is not structural recursion: among its own definitions, %s only takes the T of a clause {L: T}", u.name)
		case u.inspected:
			p.Fail(u.at, "this is not structural recursion: among its own definitions, the result of %s can only become a part of a result", u.name)
		}
	}
	return true
}

func (p *parser) function(l *let) *function {
	f := &function{at: p.Skip(), name: p.word()}
	if f.name == "" || slices.Contains(keywords, f.name) {
		p.Expected("the name of a function")
	} else if l.find(f.name) != nil {
		p.Fail(f.at, "%s is defined already; further clauses begin with |", f.name)
	}
	for more := true; more; more = p.Accept("|") != "" {
		p.expect(f.name)
		if p.Expect("("); !p.impliedClause(f.name) {
			f.clauses = append(f.clauses, p.clause())
		}
	}
	return f
}

// impliedClause passes over the two that each function has anyway.
func (p *parser) impliedClause(name string) bool {
	at := p.At
	var rest []string
	if p.Accept("{") != "" && p.Accept("}") != "" {
		rest = []string{")", "=", "{", "}"}
	} else if p.At = at; isVariable(p.word()) {
		if left := p.Match(word); p.keyword("U") {
			rest = []string{")", "=", name, "(", left, ")", "U", name, "(", p.Match(word), ")"}
		}
	}
	if rest == nil {
		p.At = at
	}
	for _, token := range rest {
		if at := p.Skip(); p.Match(anyToken) != token {
			p.Fail(at, "this is not structural recursion: it has %s({}) = {} and %[1]s(A U B) = %[1]s(A) U %[1]s(B)", name)
		}
	}
	return rest != nil
}

// clause lets its variables hide those around it, as in ML.
func (p *parser) clause() *clause {
	outer, captures := p.scope, p.captures
	p.scope, p.captures = nil, nil
	c, at := &clause{}, p.Skip()
	switch form := p.pattern(nil); {
	case form.entries == nil:
		c.atom = form
	case len(form.entries) > 1 || form.entries[0].path != nil && !form.entries[0].path.IsStep():
		p.Fail(at, "a clause takes one edge, as in {label: T} or {L: T}, or an atom")
	default:
		c.edge = form.entries[0]
	}
	p.Expect(")")
	p.Expect("=")
	p.scope, p.clauses = slices.Concat(outer, p.scope), append(p.clauses, c)
	c.body = p.expression()
	p.scope, p.captures, p.clauses = outer, captures, p.clauses[:len(p.clauses)-1]
	return c
}
