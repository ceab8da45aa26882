package css

import (
	"cmp"
	"maps"
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/lex"
)

// The conditions from which those of the pseudo-classes for links and forms are made.
const (
	isLink    = "(self::a or self::area) and @href"
	isField   = "self::input or self::select or self::textarea"
	isControl = isField + " or self::button or self::fieldset"

	isCheckedInput = `self::input[@checked and @type[matches(., "^(checkbox|radio)$", "i")]]`
	isChecked      = isCheckedInput + " or self::option[" + isSelected + " or " + isDefaultOption + "]"

	// A disabled fieldset spares what is in its first legend.
	isFirstLegend      = "self::legend and not(preceding-sibling::legend)"
	inDisabledFieldset = "ancestor-or-self::*[not(" + isFirstLegend + ")]/parent::fieldset/@disabled"

	isDisabled = "(" + isControl + ") and (@disabled or " + inDisabledFieldset + ")" +
		" or self::optgroup/@disabled or self::option[" + isDisabledOption + "]"
)

// The conditions on an option that make up the HTML Standard's selectedness.
const (
	isDisabledOption = "@disabled or parent::optgroup/@disabled"

	// These paths lead to the other options of the same select, which may be in groups.
	insideSelect   = "ancestor-or-self::*[ancestor::select]"
	earlierOptions = insideSelect + "/preceding-sibling::*/descendant-or-self::option"
	laterOptions   = insideSelect + "/following-sibling::*/descendant-or-self::option"

	// Where only one option can be selected, the last that asks for it wins.
	isSelected = "@selected and (ancestor::select/@multiple or not(" + laterOptions + "/@selected))"

	// A select that shows one line, and has no selected option, selects its first that is not disabled.
	isDropDown      = `not(@multiple or @size[matches(., "^\s*\+?0*([2-9]|1[0-9])")])`
	isDefaultOption = "ancestor::select[" + isDropDown + " and not(.//option/@selected)]" +
		" and not(" + isDisabledOption + ") and not(" + earlierOptions + "[not(" + isDisabledOption + ")])"
)

// plainClasses has the condition of each pseudo-class that has no argument and counts no siblings.
var plainClasses = map[string]string{
	"root":     "not(parent::*)",
	"empty":    "not(*) and not(text()[normalize-space()])",
	"link":     isLink,
	"any-link": isLink,
	"disabled": isDisabled,
	"enabled":  "(" + isControl + " or self::optgroup or self::option) and not(" + isDisabled + ")",
	"checked":  isChecked,
	"required": "(" + isField + ") and @required",
	"optional": "(" + isField + ") and not(@required)",

	// Only a live browser has these states.
	"visited": never, "hover": never, "active": never, "target": never,
	"focus": never, "focus-within": never, "focus-visible": never,
}

var (
	// functionalClasses lists the pseudo-classes that [parser.functionalClass] reads.
	functionalClasses = []string{"is", "where", "not", "has", "contains", "lang"}
	countingClass     = lex.Form(`^(first|last|only|nth|nth-last)-(child|of-type)$`)
)

// pseudoClass reads what follows the colon at start, and adds it to c.
func (p *parser) pseudoClass(c *compound, start int, mayBeScope bool) {
	name := constraint.Lower(p.name("a pseudo-class"))
	switch counting := countingClass().FindStringSubmatch(name); {
	case name == "scope" && !mayBeScope:
		p.Fail(start, ":scope can only begin a selector")
	case name == "scope":
		c.isScope = true
	case counting != nil:
		p.countingClass(c, counting[1], counting[2] == "of-type")
	case name == "checked" && c.name == "input": // The rules for options take 50 ms to compile.
		c.conditions = append(c.conditions, isCheckedInput)
	case plainClasses[name] != "":
		c.conditions = append(c.conditions, plainClasses[name])
	case slices.Contains(functionalClasses, name):
		p.open()
		c.conditions = append(c.conditions, p.functionalClass(name))
		p.expect(")")
	default:
		advice := cmp.Or(lex.Suggest(name, slices.Values(knownClasses())), `; in a name, write the colon as \:`)
		p.Fail(start, "unknown pseudo-class :%s%s", name, advice)
	}
}

func knownClasses() []string {
	known := slices.Concat(functionalClasses, []string{"scope"}, slices.Collect(maps.Keys(plainClasses)))
	for _, which := range []string{"first", "last", "only", "nth", "nth-last"} {
		known = append(known, which+"-child", which+"-of-type")
	}
	return known
}

// functionalClass reads the argument of one of the functionalClasses, and returns its condition.
func (p *parser) functionalClass(name string) string {
	switch name {
	case "not":
		return "not(" + p.matchesAny() + ")"
	case "has":
		return anyOf(p.list(setting{relative: true}), selector.relativePath)
	case "contains":
		return "contains(., " + quote(p.value()) + ")"
	case "lang":
		return hasLanguage(p.languageRanges())
	default: // :is and :where only differ in specificity, which a search has no use for.
		return p.matchesAny()
	}
}

// matchesAny reads a list of selectors, and returns the condition for the subjects of any of them.
func (p *parser) matchesAny() string { return anyOf(p.list(setting{}), selector.condition) }
