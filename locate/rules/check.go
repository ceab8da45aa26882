package rules

import (
	"slices"
	"strconv"
)

// checkSafety refuses a rule with a variable that could take endless values. Only a path
// that is not in the head may be missing from the body: a [solver] finds out whether it exists.
func (p *parser) checkSafety(r *rule) {
	for v, about := range r.variables {
		if about.constant != nil || about.merged || r.binds(v) {
			continue
		}
		if about.sort != pathSort || slices.Contains(r.head.arguments, v) {
			p.Fail(about.at, "the rule is not safe: %s is in no predicate of its body", about.name)
		}
	}
}

// check refuses a program that uses a predicate in another way than
// it defines that. It returns the relations that the queries ask for.
func (p *parser) check(rules []*rule, queries []atom) []Relation {
	firstRules := map[string]*rule{}
	for _, r := range slices.Backward(rules) {
		firstRules[r.head.predicate] = r
	}
	for _, r := range rules {
		for _, a := range append([]atom{r.head}, r.body...) {
			p.checkAtom(a, firstRules[a.predicate])
		}
	}
	var relations []Relation
	for _, query := range queries {
		first := firstRules[query.predicate]
		if first == nil {
			p.Fail(query.at, "no rule defines %s", query.predicate)
		}
		relations = append(relations, Relation{Name: query.predicate, Columns: first.columnNames()})
	}
	return relations
}

// checkAtom takes an atom and the first rule for its predicate, or nil.
func (p *parser) checkAtom(a atom, first *rule) {
	switch {
	case !a.isDerived():
		if first != nil {
			p.Fail(first.head.at, "%s is built in, and cannot be defined", a.predicate)
		}
	case first == nil:
		p.Fail(a.at, "no rule defines %s; built in are root, link and atomic", a.predicate)
	case len(a.arguments) != len(first.head.arguments):
		p.Fail(a.at, "%s has %d arguments in its first rule", a.predicate, len(first.head.arguments))
	}
}

// columnNames returns the names of the variables in the head. A column without a name of its own has its number.
func (r *rule) columnNames() []string {
	var names []string
	for i, v := range r.head.arguments {
		name := r.variables[v].name
		if name == "" || slices.Contains(names, name) {
			name = strconv.Itoa(i + 1)
		}
		names = append(names, name)
	}
	return names
}

// neededRules returns the rules that some relations depend on, breadth first.
func neededRules(rules []*rule, relations []Relation) []*rule {
	var predicates []string
	need := func(predicate string) {
		if !slices.Contains(predicates, predicate) {
			predicates = append(predicates, predicate)
		}
	}
	for _, relation := range relations {
		need(relation.Name)
	}
	var needed []*rule
	for i := 0; i < len(predicates); i++ {
		for _, r := range rules {
			if r.head.predicate != predicates[i] {
				continue
			}
			needed = append(needed, r)
			for _, a := range r.body {
				need(a.predicate)
			}
		}
	}
	return needed
}
