package unql

import (
	"slices"

	"github.com/pfgrep/pfgrep/constraint/labels"
)

// query reads what follows a "select". It reads the where first, as that binds the variables of the template.
func (p *parser) query() *query {
	p.queryCount++
	templateAt := p.At
	whereAt, hasWhere := p.findWhere()
	if !hasWhere {
		return &query{template: p.expression()}
	}

	outerScope, outerEqualities := p.scope, p.equalities
	p.equalities = nil
	p.At = whereAt + len("where")
	q := &query{where: p.where()}
	end := p.At

	p.At = templateAt
	q.template, q.dependsOn = p.template()
	if p.Skip() != whereAt {
		p.Expected(`"where"`)
	}
	p.At = end
	p.scope, p.equalities = outerScope, outerEqualities
	return q
}

// findWhere looks ahead for the "where" that belongs to the "select" before the cursor.
func (p *parser) findWhere() (at int, found bool) {
	start := p.At
	defer func() { p.At = start }()
	brackets, selects := 0, 1 // how many of each are open
	for brackets >= 0 && !p.Done() {
		at = p.At
		token := p.Match(anyToken)
		switch {
		case token == "(" || token == "{":
			brackets++
		case token == ")" || token == "}":
			brackets--
		case brackets == 0 && token == "select":
			selects++
		case brackets == 0 && token == "where":
			selects--
		}
		if selects == 0 {
			return at, true
		}
	}
	return 0, false
}

// where reads what follows a "where", and leaves its variables in scope.
func (p *parser) where() []wherePart {
	firstCall := len(p.unresolved)
	var parts []wherePart
	for more := true; more; more = p.Accept(",") != "" {
		if p.Peek("{") {
			parts = append(parts, p.binding())
			continue
		}
		c := p.disjunction()
		p.noteEqualities(c)
		parts = append(parts, c)
	}
	p.markInspected(firstCall)
	return planJoins(parts, p.equalities)
}

// template reads the template of a query, and works out [query.dependsOn].
func (p *parser) template() (template expression, dependsOn []variable) {
	firstOwnSlot := variable(p.slotCount)
	firstUse := len(p.uses)
	queriesBefore := p.queryCount
	template = p.expression()
	if p.queryCount == queriesBefore {
		return template, nil
	}
	dependsOn = []variable{db} // so that the list is not nil
	for _, used := range p.uses[firstUse:] {
		if used < firstOwnSlot {
			dependsOn = append(dependsOn, used)
		}
	}
	return template, dependsOn
}

// binding reads a pattern and its source, which does not see the pattern's variables.
func (p *parser) binding() binding {
	outer := slices.Clip(p.scope)
	b := binding{pattern: p.pattern()}
	inner := p.scope
	p.expectWord("in")
	p.scope = outer
	b.source = p.primary()
	p.scope = inner
	return b
}

func (p *parser) pattern() *pattern {
	defer p.Nest()()
	if c := p.constant(); c != nil {
		return &pattern{atom: c}
	}
	switch {
	case p.acceptWord("_"):
		return &pattern{}
	case isVariable(p.peekWord()):
		return &pattern{binds: p.capture()}
	case p.Accept("{") == "":
		p.Expected("a variable with a capital, a string in quotes, a number, _ or {…}")
	}
	var entries []*entry
	for more := !p.Peek("}"); more; more = p.Accept(",") != "" {
		entries = append(entries, p.entry())
	}
	p.Expect("}")
	return &pattern{entries: entries}
}

func (p *parser) entry() *entry {
	e := &entry{}
	if p.peekLabelVariable() {
		e.label = p.capture()
	} else {
		e.path = labels.Parse(p.Cursor, false)
	}
	if !e.isStep() {
		p.longPaths = append(p.longPaths, e.path)
	}
	p.Expect(":")
	e.content = p.pattern()
	return e
}

// peekLabelVariable reports whether a variable and a colon come next.
func (p *parser) peekLabelVariable() bool {
	start := p.Skip()
	name := p.peekWord()
	p.At += len(name)
	beforeColon := p.Peek(":")
	p.At = start
	return beforeColon && isVariable(name)
}

// capture reads a variable in a pattern. Each occurrence gets a slot of its own,
// and that of a variable which is bound already makes a join.
func (p *parser) capture() *capture {
	name := p.Match(word)
	slot := p.newSlot()
	if earlier, bound := p.useVariable(name); bound {
		p.equalities = append(p.equalities, equality{earlier, slot})
	} else {
		p.scope = append(p.scope, scopeEntry{name, slot})
		p.variableNames[name] = true
	}
	return &capture{slot: slot}
}

// noteEqualities notes each X = Y that must hold for a condition to hold.
func (p *parser) noteEqualities(c condition) {
	switch c := c.(type) {
	case conjunction:
		for _, part := range c {
			p.noteEqualities(part)
		}
	case *comparison:
		left, leftIsVariable := c.left.(variable)
		right, rightIsVariable := c.right.(variable)
		if c.operator == "=" && leftIsVariable && rightIsVariable && left != right {
			p.equalities = append(p.equalities, equality{left, right})
		}
	}
}
