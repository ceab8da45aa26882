package locate

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Random XPath comes as its text together with a function that evaluates it by
// the letter of the specification, on a tree in memory.
type (
	selector struct {
		text string
		eval func(n *tree) []*tree
	}
	condition struct {
		text string
		eval func(n *tree, position, size int) bool
	}
)

// An xpathMaker makes random XPath. In its methods, depth bounds the nesting of predicates, and ordered
// tells whether a condition may use position() and last().
type xpathMaker struct {
	dice
	standard  bool // leaves out the extensions of XPath 1.0
	irregular bool // adds conditions that are not regular
	allAxes   bool // adds the other axes, and all else that is regular beyond forward paths
	extended  bool // compares with dates and with numbers that have exponents
}

// inOrder returns the nodes in document order, each once.
func inOrder(nodes []*tree) []*tree {
	nodes = slices.Clone(nodes)
	slices.SortFunc(nodes, func(a, b *tree) int { return a.order - b.order })
	return slices.Compact(nodes)
}

// then joins two paths with / or //.
func then(a selector, separator string, b selector) selector {
	return selector{a.text + separator + b.text, func(n *tree) []*tree {
		var found []*tree
		for _, from := range a.eval(n) {
			starts := []*tree{from}
			if separator == "//" {
				starts = append(starts, from.descendants()...)
			}
			for _, start := range starts {
				found = append(found, b.eval(start)...)
			}
		}
		return inOrder(found)
	}}
}

func union(a, b selector) selector {
	return selector{a.text + " | " + b.text, func(n *tree) []*tree {
		return inOrder(slices.Concat(a.eval(n), b.eval(n)))
	}}
}

func parenthesised(s selector) selector { return selector{"(" + s.text + ")", s.eval} }

// repeatedPath makes (s)* or (s)+.
func repeatedPath(s selector, sign string) selector {
	return selector{"(" + s.text + ")" + sign, func(n *tree) []*tree {
		found := inOrder(s.eval(n))
		for size := 0; size < len(found); {
			size = len(found)
			for _, from := range found {
				found = append(found, s.eval(from)...)
			}
			found = inOrder(found)
		}
		if sign == "*" {
			found = append(found, n)
		}
		return inOrder(found)
	}}
}

func (n *tree) ancestors() (all []*tree) {
	for n = n.parent; n != nil; n = n.parent {
		all = append(all, n)
	}
	return all
}

func (n *tree) document() *tree { return inOrder(append(n.ancestors(), n))[0] }

func nearestFirst(nodes []*tree, keep func(*tree) bool) []*tree {
	nodes = slices.DeleteFunc(slices.Clone(nodes), func(n *tree) bool { return !keep(n) })
	slices.Reverse(nodes)
	return nodes
}

var self = selector{"", func(n *tree) []*tree { return []*tree{n} }}

// pattern makes a selector that is to be evaluated at the document node.
func (m xpathMaker) pattern() selector {
	s := then(self, pick(m.dice, "//", "//", "//", "/"), m.path(2))
	if strings.HasPrefix(s.text, "//") && !m.standard && m.oneIn(4) {
		s.text = s.text[2:]
	}
	switch {
	case m.oneIn(8):
		return union(s, m.pattern())
	case m.oneIn(16):
		s = parenthesised(union(s, m.pattern()))
		return then(filtered(s, m.condition(1, m.allAxes)), "/", m.step(1))
	case m.allAxes && m.oneIn(6):
		k := m.below(12)
		text := fmt.Sprint("position() > ", k, " and position() < last()")
		between := condition{text, func(_ *tree, position, size int) bool { return position > k && position < size }}
		return filtered(parenthesised(s), pick(m.dice, m.index(), between))
	}
	return s
}

func (m xpathMaker) path(depth int) selector {
	s := m.step(depth)
	for i := 0; i < 2 && m.oneIn(3); i++ {
		s = then(s, pick(m.dice, "/", "/", "//"), m.step(depth))
	}
	return s
}

func (m xpathMaker) relative(depth int) selector {
	switch choice := m.below(12); {
	case !m.allAxes:
	case choice == 0:
		root := selector{"", func(n *tree) []*tree { return []*tree{n.document()} }}
		return then(root, pick(m.dice, "/", "//", "//"), m.path(depth))
	case choice == 1:
		return filtered(parenthesised(m.path(depth)), m.index())
	}
	switch m.below(10) {
	case 0:
		return selector{".", self.eval}
	case 1:
		return then(selector{".", self.eval}, "//", m.path(depth))
	case 2:
		return parenthesised(union(m.path(depth), m.path(depth)))
	}
	return m.path(depth)
}

// naiveAxes gives the nodes of each axis in the order in which predicates count them.
var naiveAxes = map[string]func(n *tree) []*tree{
	"":                     func(n *tree) []*tree { return n.children },
	"@":                    func(n *tree) []*tree { return n.attrs },
	"self::":               self.eval,
	"descendant::":         (*tree).descendants,
	"descendant-or-self::": func(n *tree) []*tree { return append([]*tree{n}, n.descendants()...) },
	"parent::":             func(n *tree) []*tree { return n.ancestors()[:min(1, len(n.ancestors()))] },
	"ancestor::":           (*tree).ancestors,
	"ancestor-or-self::":   func(n *tree) []*tree { return append([]*tree{n}, n.ancestors()...) },
	"preceding-sibling::": func(n *tree) []*tree {
		return nearestFirst(n.document().descendants(), func(other *tree) bool {
			return other.parent == n.parent && other.order < n.order
		})
	},
	"preceding::": func(n *tree) []*tree {
		return nearestFirst(n.document().descendants(), func(other *tree) bool {
			return other.order < n.order && !slices.Contains(n.ancestors(), other)
		})
	},
	"following::": func(n *tree) []*tree {
		return slices.DeleteFunc(n.document().descendants(), func(other *tree) bool {
			return other.order <= n.order || slices.Contains(other.ancestors(), n)
		})
	},
	"following-sibling::": func(n *tree) []*tree {
		if n.parent == nil || n.kind == AttributeNode {
			return nil
		}
		return n.parent.children[slices.Index(n.parent.children, n)+1:]
	},
}

func localPart(n *tree) string { return n.name[strings.IndexByte(n.name, ':')+1:] }

// passesNodeTest applies a node test. A test of the name passes only nodes of the principal kind of the axis.
func passesNodeTest(n *tree, test string, principal Kind) bool {
	switch test {
	case "node()":
		return true
	case "text()":
		return n.kind == TextNode
	case "comment()":
		return n.kind == CommentNode
	case "processing-instruction()":
		return n.kind == InstructionNode
	case "processing-instruction('a')":
		return n.kind == InstructionNode && n.name == "a"
	case "p:*":
		return n.kind == principal && strings.HasPrefix(n.name, "p:")
	}
	return n.kind == principal && (test == "*" || test == n.name || test == "*:"+localPart(n))
}

func (m xpathMaker) step(depth int) selector {
	axis := pick(m.dice, "", "", "", "", "", "", "", "@", "@", "self::",
		"descendant::", "descendant-or-self::", "following-sibling::", "following-sibling::")
	if m.allAxes && !m.standard && m.oneIn(10) {
		return repeatedPath(m.path(depth-1), pick(m.dice, "*", "+"))
	}
	if m.allAxes && m.oneIn(2) {
		axis = pick(m.dice, "parent::", "parent::", "ancestor::", "ancestor-or-self::",
			"preceding-sibling::", "preceding::", "following::")
	}
	principal, name := ElementNode, m.elementName()
	if axis == "@" {
		principal, name = AttributeNode, m.attrName()
	}
	test := pick(m.dice, name, name, name, name, name, name, "*", "*", "*", "node()", "node()", "text()",
		pick(m.dice, "comment()", "processing-instruction()", "processing-instruction('a')", "p:*", "*:a", "*:x"))
	if m.standard && strings.Contains(test, ":") {
		test = "*"
	}
	s := selector{axis + test, func(n *tree) []*tree {
		fails := func(n *tree) bool { return !passesNodeTest(n, test, principal) }
		return slices.DeleteFunc(slices.Clone(naiveAxes[axis](n)), fails)
	}}
	for i := 0; depth > 0 && i < 3 && m.oneIn(2+i); i++ {
		ordered := m.allAxes || !strings.HasPrefix(axis, "descendant")
		c := m.condition(depth-1, ordered)
		if ordered && m.oneIn(4) {
			c = m.index()
		}
		s = filtered(s, c)
	}
	return selector{s.text, func(n *tree) []*tree { return inOrder(s.eval(n)) }}
}

func filtered(s selector, c condition) selector {
	return selector{s.text + "[" + c.text + "]", func(n *tree) []*tree {
		var kept []*tree
		nodes := s.eval(n)
		for i, node := range nodes {
			if c.eval(node, i+1, len(nodes)) {
				kept = append(kept, node)
			}
		}
		return kept
	}}
}

func (m xpathMaker) index() condition {
	k := pick(m.dice, 0, 0, 1, 1, 2, 5, 6)
	if m.oneIn(3) {
		k %= 3
		return condition{fmt.Sprintf("last() - %d", k), func(_ *tree, position, size int) bool {
			return position == size-k
		}}
	}
	return condition{strconv.Itoa(k + 1), func(_ *tree, position, _ int) bool { return position == k+1 }}
}

func compare(a float64, operator string, b float64) bool {
	return map[string]bool{"=": a == b, "!=": a != b, "<": a < b, "<=": a <= b, ">": a > b, ">=": a >= b}[operator]
}

// compareStrings compares as XPath 1.0 does: as text for = and !=, and otherwise as numbers.
func compareStrings(a, operator, b string) bool {
	switch operator {
	case "=":
		return a == b
	case "!=":
		return a != b
	}
	return compare(naiveNumber(a), operator, naiveNumber(b))
}

var (
	numberForm = regexp.MustCompile(`^\s*-?(\d+([eE][-+]\d+)?|(\d+\.\d*|\.\d+)([eE][-+]?\d+)?)\s*$`)
	doubleForm = regexp.MustCompile(`^\s*[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|INF)\s*$`)
)

func naiveNumber(s string) float64 { return numberInForm(s, numberForm) }
func naiveDouble(s string) float64 { return numberInForm(s, doubleForm) }

func numberInForm(s string, form *regexp.Regexp) float64 {
	if !form.MatchString(s) {
		return math.NaN()
	}
	n, _ := strconv.ParseFloat(strings.TrimSpace(s), 64) // It is infinite if it overflows.
	return n
}

func (m xpathMaker) operator() string { return pick(m.dice, "=", "=", "=", "!=", "<", "<=", ">", ">=") }

func conjunction(a, b condition) condition {
	return condition{"(" + a.text + " and " + b.text + ")", func(n *tree, position, size int) bool {
		return a.eval(n, position, size) && b.eval(n, position, size)
	}}
}

func disjunction(a, b condition) condition {
	return condition{"(" + a.text + " or " + b.text + ")", func(n *tree, position, size int) bool {
		return a.eval(n, position, size) || b.eval(n, position, size)
	}}
}

func (m xpathMaker) condition(depth int, ordered bool) condition {
	switch choice := m.below(14); {
	case m.irregular && m.oneIn(3):
		return m.irregularCondition(depth, ordered)
	case choice < 2:
		c := m.condition(depth, ordered)
		return condition{"not(" + c.text + ")", func(n *tree, position, size int) bool {
			return !c.eval(n, position, size)
		}}
	case choice < 4:
		a, b := m.condition(0, ordered), m.condition(depth, ordered)
		if m.oneIn(2) {
			return conjunction(a, b)
		}
		return disjunction(a, b)
	case choice < 6 && ordered:
		return m.positionTest()
	case choice == 6 && m.allAxes:
		s := m.relative(depth)
		operator := m.operator()
		k := pick(m.dice, 0, 1, 1, 2, 2, 3, 5.5)
		return condition{fmt.Sprintf("count(%s) %s %v", s.text, operator, k), func(n *tree, _, _ int) bool {
			return compare(float64(len(s.eval(n))), operator, k)
		}}
	case choice < 10:
		s := m.relative(depth)
		return condition{s.text, func(n *tree, _, _ int) bool { return len(s.eval(n)) > 0 }}
	case choice < 12:
		s := m.relative(depth)
		text, holds := m.comparison(s.text)
		return condition{text, func(n *tree, _, _ int) bool {
			return slices.ContainsFunc(s.eval(n), func(n *tree) bool { return holds(n.stringValue()) })
		}}
	}
	text, get := m.scalar(depth)
	makeTest := pick(m.dice, m.comparison, m.stringFunction)
	text, holds := makeTest(text)
	return condition{text, func(n *tree, _, _ int) bool { return holds(get(n)) }}
}

func (m xpathMaker) positionTest() condition {
	operator, k := m.operator(), pick(m.dice, 1, 2, 2, 2.5, 3, 6, 7)
	switch m.below(5) {
	case 0:
		return condition{"position() " + operator + " last()", func(_ *tree, position, size int) bool {
			return compare(float64(position), operator, float64(size))
		}}
	case 1:
		k = min(k, 3)
		return condition{fmt.Sprint(k, operator, "last()"), func(_ *tree, _, size int) bool {
			return compare(k, operator, float64(size))
		}}
	}
	return condition{fmt.Sprint("position()", operator, k), func(_ *tree, position, _ int) bool {
		return compare(float64(position), operator, k)
	}}
}

// comparison compares subject with a constant. The function that it returns takes the value of subject.
func (m xpathMaker) comparison(subject string) (string, func(string) bool) {
	if m.extended && !m.oneIn(4) {
		return m.extendedComparison(subject)
	}
	operator := m.operator()
	constant := pick(m.dice, "1", "2", "-1.5", "'1'", "'v'", "'v'", "'a'", "'v w'", "''", "'p:a'")
	text, isString := strings.Trim(constant, "'"), constant[0] == '\''
	holds := func(a, b string) bool {
		if isString {
			return compareStrings(a, operator, b)
		}
		return compare(naiveNumber(a), operator, naiveNumber(b))
	}
	if m.oneIn(4) {
		return constant + " " + operator + " " + subject, func(s string) bool { return holds(text, s) }
	}
	return subject + " " + operator + " " + constant, func(s string) bool { return holds(s, text) }
}

func (m xpathMaker) stringFunction(subject string) (string, func(string) bool) {
	name := pick(m.dice, "contains", "starts-with", "ends-with", "matches")
	if m.standard {
		name = pick(m.dice, "contains", "starts-with")
	}
	if name == "matches" {
		re := regexp.MustCompile(pick(m.dice, "^v", `\d$`, `^(..)*$`, `\bw`, "é|1.*v", ""))
		return fmt.Sprintf("matches(%s, '%s')", subject, re), re.MatchString
	}
	f := map[string]func(string, string) bool{
		"contains":    strings.Contains,
		"starts-with": strings.HasPrefix,
		"ends-with":   strings.HasSuffix,
	}[name]
	constant := pick(m.dice, "v", "1", "v1", "1v", "a", "v w", "é", "")
	if m.oneIn(5) {
		return fmt.Sprintf("%s('%s', %s)", name, constant, subject), func(s string) bool { return f(constant, s) }
	}
	return fmt.Sprintf("%s(%s, '%s')", name, subject, constant), func(s string) bool { return f(s, constant) }
}

// scalar makes an expression whose value is a string.
func (m xpathMaker) scalar(depth int) (string, func(*tree) string) {
	s, function := self, pick(m.dice, "string", "string", "normalize-space", "name", "local-name")
	if m.oneIn(2) {
		s = m.relative(depth)
	}
	return function + "(" + s.text + ")", func(n *tree) string {
		nodes := s.eval(n)
		if len(nodes) == 0 {
			return ""
		}
		return map[string]string{
			"string":          nodes[0].stringValue(),
			"normalize-space": strings.Join(strings.Fields(nodes[0].stringValue()), " "),
			"name":            nodes[0].name,
			"local-name":      localPart(nodes[0]),
		}[function]
	}
}
