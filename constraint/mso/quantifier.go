package mso

import (
	"maps"
	"slices"
	"strings"

	"github.com/pfgrep/pfgrep/constraint/lex"
)

// quantified reads the variables and the body that follow ex1, ex2, all1 or all2.
func (p *parser) quantified(quantifier string) *formula {
	names := []string{p.name("a variable")}
	for p.Accept(",") != "" {
		names = append(names, p.name("a variable"))
	}
	p.Expect(":")

	outer := p.scope
	p.scope = map[string]term{}
	maps.Copy(p.scope, outer)
	bound := make([]variable, len(names))
	for i, name := range names {
		p.scope[name] = p.newVariable(strings.HasSuffix(quantifier, "2"))
		bound[i] = p.scope[name].variable
	}
	var body *formula
	if p.Peek("(") && !extendsPastParentheses(p.Source[p.Skip():], names) {
		body = p.unary()
	} else {
		body = p.formula()
	}
	p.scope = outer

	if strings.HasPrefix(quantifier, "all") {
		return not(someOfEach(bound, not(body)))
	}
	return someOfEach(bound, body)
}

func someOfEach(variables []variable, f *formula) *formula {
	for _, v := range slices.Backward(variables) {
		f = some(v, f)
	}
	return f
}

var (
	// scopeToken finds the tokens that decide how far a quantifier extends. It also finds comments, strings
	// and labels, so that nothing inside them is taken for such a token.
	scopeToken = lex.Form(strings.Join([]string{
		`%.*`, `"[^"]*"`, `'[^']*'`, // a comment or a string
		`<[^\s<>=&|()]+>`, `@(?:[^\s=&|()/,;:]|:[^:])+`, // a label
		`::`,                     // the end of a formula in MTran
		`(?:ex|all)[12]\s[^:]*:`, // a quantifier with its variables
		`[\pL_][\pL\pN_']*`,      // a name
		`[();]`,
	}, "|"))
	separators         = lex.Form(`[\s,:]+`)
	implicationFollows = lex.Form(`^\s*<?=>`)
)

// extendsPastParentheses decides whether a quantifier that binds some names reaches beyond the parentheses
// that its body, text, begins with. It does if the parentheses are the premise of an implication, or if one
// of the names is used after them before it is bound anew. Otherwise the quantifier ends with them, as in the
// paper's a & all1 y:(…) | b & all1 y:(…).
func extendsPastParentheses(text string, names []string) bool {
	depth := 0
	past := false // the first parentheses are closed
	for depth >= 0 {
		found := scopeToken().FindStringIndex(text)
		if found == nil {
			return false
		}
		token := text[found[0]:found[1]]
		text = text[found[1]:]
		switch {
		case token == "(":
			depth++
		case token == ")":
			depth--
			if depth == 0 && !past && implicationFollows().MatchString(text) {
				return true
			}
			past = past || depth == 0
		case token == ";" || token == "::":
			return false
		case past && slices.Contains(names, token):
			return true
		case past && strings.HasSuffix(token, ":"):
			rebound := separators().Split(token, -1)
			names = slices.DeleteFunc(slices.Clone(names), func(name string) bool { return slices.Contains(rebound, name) })
		}
	}
	return false
}
