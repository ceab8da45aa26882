package grammar

import (
	"maps"
	"slices"
)

// checkRecursion refuses a way from a rule to itself that no element encloses and after which more must
// follow, since the language would not be regular.
func checkRecursion(source string, rules map[string]*expr) {
	for _, name := range slices.Sorted(maps.Keys(rules)) {
		search := recursionSearch{source: source, rules: rules, origin: name, seen: map[ruleUse]bool{}}
		search.visit(rules[name], true)
	}
}

// A recursionSearch follows the references of one rule, outside of any element.
type recursionSearch struct {
	source string
	rules  map[string]*expr
	origin string // the rule that it started from
	seen   map[ruleUse]bool
}

// A ruleUse is a reference to a rule, with whether nothing follows it in the origin.
type ruleUse struct {
	rule  string
	atEnd bool
}

func (r recursionSearch) visit(e *expr, atEnd bool) {
	switch e.form {
	case tree: // Any recursion is regular inside an element.
	case reference:
		if e.name == r.origin && !atEnd {
			failAt(r.source, e.at, "outside <…>, %s can only recur at the end of a rule", r.origin)
		}
		if use := (ruleUse{e.name, atEnd}); !r.seen[use] {
			r.seen[use] = true
			r.visit(r.rules[e.name], atEnd)
		}
	default:
		for i, part := range e.parts {
			moreFollows := e.form == repetition || e.form == sequence && i < len(e.parts)-1
			r.visit(part, atEnd && !moreFollows)
		}
	}
}
