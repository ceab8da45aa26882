package unql

import "slices"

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
	outer, equal := p.scope, p.equal
	p.scope, p.equal = nil, nil
	c, at := &clause{}, p.Skip()
	switch form := p.pattern(); {
	case form.entries == nil:
		c.atom = form
	case len(form.entries) > 1 || form.entries[0].path != nil && !form.entries[0].path.IsStep():
		p.Fail(at, "a clause takes one edge, as in {label: T} or {L: T}, or an atom")
	default:
		c.edge = form.entries[0]
		planJoins([]any{binding{pattern: form}}, p.equal)
	}
	p.Expect(")")
	p.Expect("=")
	p.scope, p.clauses = slices.Concat(outer, p.scope), append(p.clauses, c)
	c.body = p.expression()
	p.scope, p.equal, p.clauses = outer, equal, p.clauses[:len(p.clauses)-1]
	return c
}
