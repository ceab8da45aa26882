package unql

var comparisonOperators = []string{"<=", ">=", "!=", "<>", "=", "<", ">"}

// disjunction reads a whole condition.
func (p *parser) disjunction() condition {
	defer p.Nest()()
	firstCall := len(p.unresolved)
	alternatives := disjunction{p.conjunction()}
	for p.acceptWord("or") {
		alternatives = append(alternatives, p.conjunction())
	}
	p.markInspected(firstCall)
	if len(alternatives) == 1 {
		return alternatives[0] // in which noteEqualities can find joins
	}
	return alternatives
}

func (p *parser) conjunction() conjunction {
	parts := conjunction{p.simpleCondition()}
	for p.acceptWord("and") {
		parts = append(parts, p.simpleCondition())
	}
	return parts
}

func (p *parser) simpleCondition() condition {
	defer p.Nest()()
	name := p.peekWord()
	switch {
	case p.acceptWord("not"):
		return negation{p.simpleCondition()}
	case predicates[name] != nil:
		p.At += len(name)
		p.Expect("(")
		argument := p.expression()
		p.Expect(")")
		return predicate{name: name, argument: argument}
	case p.Peek("(") && p.enclosesCondition():
		p.Expect("(")
		inner := p.disjunction()
		p.Expect(")")
		return inner
	}
	return p.comparison()
}

func (p *parser) comparison() *comparison {
	left := p.sum()
	operator := p.Accept(comparisonOperators...)
	switch operator {
	case "":
		p.Expected("a comparison, such as = or <")
	case "<>":
		operator = "!="
	}
	return &comparison{operator: operator, left: left, right: p.sum()}
}

// enclosesCondition tells (X = 1 or Y = 2) from (X + 1) = Y, by
// what follows the parenthesis that closes the one at the cursor.
func (p *parser) enclosesCondition() bool {
	start := p.At
	defer func() { p.At = start }()
	p.Expect("(")
	for depth := 1; depth > 0 && !p.Done(); {
		switch p.Match(anyToken) {
		case "(":
			depth++
		case ")":
			depth--
		}
	}
	return !p.Peek(comparisonOperators...) && !p.Peek("+", "-", "*", "/")
}
