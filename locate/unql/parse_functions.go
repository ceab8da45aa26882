package unql

import "slices"

// notStructural begins each error about a function that breaks the paper's restrictions.
// These are what makes every query end, even on a graph with cycles.
const notStructural = "this is not structural recursion: "

// A callSite is a call, with what decides whether it may be recursive.
type callSite struct {
	*call
	clauses   []*clause // those that it stands in
	inspected bool      // something looks into its result, which is more than putting that into another
}

// call reads the parentheses after the name of a function.
func (p *parser) call(name string, at int) *call {
	firstCall := len(p.unresolved)
	p.Expect("(")
	c := &call{name: name, at: at, argument: p.expression()}
	p.Expect(")")
	p.markInspected(firstCall)
	p.unresolved = append(p.unresolved, &callSite{call: c, clauses: slices.Clone(p.clauses)})
	return c
}

// markInspected notes that something looks into the results of the unresolved calls from an index on.
func (p *parser) markInspected(firstCall int) {
	for _, site := range p.unresolved[firstCall:] {
		site.inspected = true
	}
}

// let reads definitions and the expression that uses them. Definitions that begin the program
// need no "in" after them, and not even an expression: then the first function is applied to db.
func (p *parser) let(beginsProgram bool) *let {
	l := &let{closure: p.newSlot()}
	firstCall := len(p.unresolved)
	for p.acceptWord("sfun", "fun") {
		l.functions = append(l.functions, p.function(l))
		p.acceptWord("and")
		if beginsProgram {
			p.Accept(".", ";")
		}
	}
	switch {
	case l.functions == nil:
		p.Expected(`"sfun"`)
	case beginsProgram && p.Done():
		l.body = &call{argument: db, closure: l.closure, function: l.functions[0]}
	case beginsProgram:
		p.acceptWord("in")
		l.body = p.expression()
	default:
		p.expectWord("in")
		l.body = p.expression()
	}
	p.resolveCalls(l, firstCall)
	return l
}

// find returns the function of l with a name, or nil.
func (l *let) find(name string) *function {
	for _, f := range l.functions {
		if f.name == name {
			return f
		}
	}
	return nil
}

// owns reports whether a clause belongs to a function of l.
func (l *let) owns(c *clause) bool {
	return slices.ContainsFunc(l.functions, func(f *function) bool { return slices.Contains(f.clauses, c) })
}

// resolveCalls gives the unresolved calls from an index on their function, if l has that.
func (p *parser) resolveCalls(l *let, firstCall int) {
	stillUnresolved := p.unresolved[:firstCall]
	for _, site := range p.unresolved[firstCall:] {
		site.function = l.find(site.name)
		if site.function == nil {
			stillUnresolved = append(stillUnresolved, site)
			continue
		}
		site.closure = l.closure
		for _, c := range site.clauses {
			if l.owns(c) {
				p.checkRecursiveCall(site, c)
			}
		}
	}
	p.unresolved = stillUnresolved
}

// checkRecursiveCall takes a call that stands in a clause of the same let as its function.
func (p *parser) checkRecursiveCall(site *callSite, c *clause) {
	const inside = notStructural + "among its own definitions, "
	argument, isVariable := site.argument.(variable)
	descends := isVariable && c.edge != nil && c.edge.content.binds != nil && argument == c.edge.content.binds.slot
	if !descends {
		p.Fail(site.at, inside+"%s only takes the T of a clause {L: T}", site.name)
	}
	if site.inspected {
		p.Fail(site.at, inside+"the result of %s can only become a part of a result", site.name)
	}
}

// function reads all clauses of a function.
func (p *parser) function(l *let) *function {
	f := &function{at: p.Skip(), name: p.peekWord()}
	if f.name == "" || slices.Contains(keywords, f.name) {
		p.Expected("the name of a function")
	}
	if l.find(f.name) != nil {
		p.Fail(f.at, "%s is defined already; further clauses begin with |", f.name)
	}
	for more := true; more; more = p.Accept("|") != "" {
		p.expectWord(f.name)
		p.Expect("(")
		if !p.skipImpliedClause(f.name) {
			f.clauses = append(f.clauses, p.clause())
		}
	}
	return f
}

// skipImpliedClause consumes the rest of f({}) = {} or of f(A U B) = f(A) U f(B), and reports
// whether one came next. The paper sometimes spells these out, but every function has them anyway.
func (p *parser) skipImpliedClause(name string) bool {
	start := p.At
	rest := p.beginImpliedClause(name)
	if rest == nil {
		p.At = start
		return false
	}
	for _, token := range rest {
		at := p.Skip()
		if p.Match(anyToken) != token {
			p.Fail(at, notStructural+"it has %s({}) = {} and %[1]s(A U B) = %[1]s(A) U %[1]s(B)", name)
		}
	}
	return true
}

// beginImpliedClause consumes the argument of an implied clause, and returns the
// tokens that must follow. If there is no such argument, it returns nil and leaves the cursor anywhere.
func (p *parser) beginImpliedClause(name string) []string {
	if p.Accept("{") != "" {
		if p.Accept("}") == "" {
			return nil
		}
		return []string{")", "=", "{", "}"}
	}
	left := p.Match(word)
	if !isVariable(left) || !p.acceptWord("U") {
		return nil
	}
	right := p.Match(word)
	return []string{")", "=", name, "(", left, ")", "U", name, "(", right, ")"}
}

// clause reads a clause after its "(". Its variables hide those around it, as in ML, and make no join with them.
func (p *parser) clause() *clause {
	outerScope, outerEqualities := p.scope, p.equalities
	p.scope, p.equalities = nil, nil
	c := &clause{}
	at := p.Skip()
	argument := p.pattern()
	switch {
	case argument.entries == nil:
		c.atom = argument
	case len(argument.entries) == 1 && argument.entries[0].isStep():
		c.edge = argument.entries[0]
		planJoins([]wherePart{binding{pattern: argument}}, p.equalities)
	default:
		p.Fail(at, "a clause takes one edge, as in {label: T} or {L: T}, or an atom")
	}
	p.Expect(")")
	p.Expect("=")

	p.scope = slices.Concat(outerScope, p.scope)
	p.clauses = append(p.clauses, c)
	c.body = p.expression()
	p.clauses = p.clauses[:len(p.clauses)-1]
	p.scope, p.equalities = outerScope, outerEqualities
	return c
}
