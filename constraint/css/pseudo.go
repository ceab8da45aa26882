package css

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/lex"
	"github.com/pfgrep/pfgrep/constraint/xpath"
)

const (
	isRoot    = "not(parent::*)"
	isLink    = "(self::a or self::area or self::link) and @href"
	isField   = "self::input or self::select or self::textarea"
	isControl = isField + " or self::button or self::fieldset"

	// A disabled fieldset spares what is in its first legend.
	isDisabled = "(" + isControl + ") and (@disabled or ancestor-or-self::*[not(self::legend and not(preceding-sibling::legend))]/parent::fieldset/@disabled)" +
		" or self::optgroup/@disabled or self::option[@disabled or parent::optgroup/@disabled]"
)

// plainClasses has the condition of each pseudo-class without an argument or a count.
var plainClasses = map[string]string{
	"root": isRoot, "empty": "not(*) and not(text()[normalize-space()])", "link": isLink, "any-link": isLink,
	"disabled": isDisabled, "enabled": "(" + isControl + " or self::optgroup or self::option) and not(" + isDisabled + ")",
	"checked":  `self::input[@checked and @type[matches(., "^(checkbox|radio)$", "i")]] or self::option/@selected`,
	"required": "(" + isField + ") and @required", "optional": "(" + isField + ") and not(@required)",

	// Only a live browser has these states.
	"visited": never, "hover": never, "active": never, "focus": never, "focus-within": never, "focus-visible": never, "target": never,
}

var counting = lex.Form(`^(first|last|only|nth|nth-last)-(child|of-type)$`)

func (p *parser) pseudoClass(c *compound, start int, mayBeScope bool) {
	name := constraint.Lower(p.name("a pseudo-class"))
	condition, isPlain := plainClasses[name]
	switch m := counting().FindStringSubmatch(name); {
	case name == "scope" && !mayBeScope:
		p.Fail(start, ":scope can only begin a selector")
	case name == "scope":
		c.isScope = true
		return
	case m != nil:
		p.count(c, m[1], m[2] == "of-type")
		return
	case !isPlain:
		condition = p.function(name, start)
	}
	c.conditions = append(c.conditions, condition)
}

func (p *parser) function(name string, start int) (condition string) {
	arguments := map[string]func() string{
		"is":       p.matchesAny,
		"where":    p.matchesAny,
		"not":      func() string { return "not(" + p.matchesAny() + ")" },
		"has":      func() string { return anyOf(p.list(true, false), func(s selector) string { return s.path(false) }) },
		"contains": func() string { return "contains(., " + quote(p.value()) + ")" },
		"lang": func() string {
			language := p.value()
			return "ancestor-or-self::*[@lang or @xml:lang][1][" + hasValue("@xml:lang", "|=", language, true) + " or not(@xml:lang) and " + hasValue("@lang", "|=", language, true) + "]"
		},
	}[name]
	if arguments == nil {
		known := slices.AppendSeq(strings.Fields("is where not has contains lang scope"), maps.Keys(plainClasses))
		for place := range strings.FieldsSeq("first last only nth nth-last") {
			known = append(known, place+"-child", place+"-of-type")
		}
		p.Fail(start, "unknown pseudo-class :%s%s", name, cmp.Or(lex.Suggest(name, slices.Values(known)), `; in a name, write the colon as \:`))
	}
	p.open()
	condition = arguments()
	p.expect(")")
	return condition
}

func (p *parser) open() {
	if !p.take("(") {
		p.Expected(`"("`)
	}
}

func (p *parser) matchesAny() string { return anyOf(p.list(false, false), selector.condition) }

// A rank holds for an element whose position among some siblings is an+b, for an n from zero.
type rank struct {
	a, b    int64
	among   string // a node test; empty for the elements with its own name
	fromEnd bool
}

func (p *parser) count(c *compound, which string, ofType bool) {
	r := rank{b: 1, among: "*", fromEnd: strings.HasSuffix(which, "last")}
	if ofType {
		if r.among = c.name; strings.HasSuffix(c.name, "*") || strings.HasPrefix(c.name, "*:") {
			r.among = ""
		}
	}
	if strings.HasPrefix(which, "nth") {
		p.open()
		r.a, r.b = p.series()
		if at := p.At; !ofType && p.space() && constraint.Lower(p.identifier()) == "of" {
			of := p.matchesAny()
			r.among, c.conditions = "*["+of+"]", append(c.conditions, of)
		} else {
			p.At = at
		}
		p.expect(")")
	}
	if which == "only" {
		c.conditions = append(c.conditions, rank{b: 1, among: r.among, fromEnd: true}.condition())
	}
	// A counter cannot follow a test that looks outside the sibling.
	if looksAround := strings.Contains(r.among, "sibling") || strings.Contains(r.among, "parent::") || strings.Contains(r.among, "ancestor"); c.rank == nil && !r.fromEnd && r.among != "" && !looksAround {
		c.rank = &r
	} else {
		c.conditions = append(c.conditions, r.condition())
	}
}

var series = lex.Form(`^(?i)(?:(odd)|(even)|([+-]?\d*)n(?:\s*([+-])\s*(\d+))?|([+-]?\d+))`)

func (p *parser) series() (a, b int64) {
	p.space()
	m := series().FindStringSubmatch(p.rest())
	if m == nil {
		p.Expected("a number, odd, even or a form such as 3n+1")
	}
	p.At += len(m[0])
	number := func(text string) int64 {
		n, _ := strconv.ParseInt(text, 10, 48) // what is too large is as good as the largest
		return n
	}
	switch {
	case m[1] != "":
		return 2, 1
	case m[2] != "":
		return 2, 0
	case m[6] != "":
		return 0, number(m[6])
	case strings.Trim(m[3], "+-") == "":
		m[3] += "1"
	}
	return number(m[3]), number(m[4] + m[5])
}

// holdsFor takes an expression for the position.
func (r rank) holdsFor(position string) string { return r.holdsFrom(position, r.b) }

// holdsFrom writes that a number is an+b.
func (r rank) holdsFrom(number string, b int64) string {
	step, bound := max(r.a, -r.a), ">="
	if r.a < 0 {
		bound = "<="
	}
	switch {
	case step == 0:
		return fmt.Sprintf("%s = %d", number, b)
	case step == 1:
		return fmt.Sprintf("%s %s %d", number, bound, b)
	case r.a > 0 && b < step:
		return fmt.Sprintf("%s mod %d = %d", number, step, (b%step+step)%step)
	}
	return fmt.Sprintf("%s mod %d = %d and %[1]s %[4]s %[5]d", number, step, (b%step+step)%step, bound, b)
}

// condition counts the siblings on one side of the context node.
func (r rank) condition() string {
	axis, namesakes := "preceding-sibling::", xpath.NamesakesBefore
	if r.fromEnd {
		axis, namesakes = "following-sibling::", xpath.NamesakesAfter
	}
	const longestCycle = 32
	others, step := r.b-1, max(r.a, -r.a)
	switch siblings := axis + r.among; {
	case r.among == "":
		return r.holdsFrom(namesakes+"(., "+axis+"*)", others)
	case r.a == 0 && others == 0:
		return "not(" + siblings + ")"
	case step <= 1 || step > longestCycle:
		return r.holdsFrom("count("+siblings+")", others)
	default:
		// The remainder of a count is regular: go round in steps, and see what is left.
		next := "/" + siblings + "[1]"
		cycle := "./(." + strings.Repeat(next, int(step)) + ")*" + strings.Repeat(next, int((others%step+step)%step)) + "[not(" + siblings + ")]"
		if r.a > 0 && others < step {
			return cycle
		}
		return cycle + " and " + rank{a: r.a / step}.holdsFrom("count("+siblings+")", others)
	}
}
