package locate

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

var dateForm = regexp.MustCompile(
	`^\s*(\d{4}-\d\d)(?:(-\d\d)(?:[T ](\d\d:\d\d)(:\d\d)?(\.\d+)? ?(Z|[-+]\d\d:\d\d)?)?)?\s*$`)

// A naiveDate is a date as package time reads it, with the number of bytes that it has of dateLayout.
type naiveDate struct {
	moment  time.Time
	length  int
	hasZone bool
}

const dateLayout = "2006-01-02T15:04:05.000000000"

func parseNaiveDate(s string) (naiveDate, bool) {
	groups := dateForm.FindStringSubmatch(s)
	if groups == nil {
		return naiveDate{}, false
	}
	clock := strings.TrimSuffix(groups[1]+groups[2]+"T"+groups[3]+groups[4]+groups[5], "T")
	layout, zone := dateLayout[:len(clock)], groups[6]
	if zone != "" {
		layout += "Z07:00"
	}
	moment, err := time.Parse(layout, clock+zone)
	return naiveDate{moment, len(clock), zone != ""}, err == nil
}

// compareDates writes both sides to the precision of the constant, and compares the texts.
func compareDates(text, operator string, constant naiveDate) bool {
	d, ok := parseNaiveDate(text)
	if d.hasZone && constant.hasZone {
		d.moment = d.moment.In(constant.moment.Location())
	}
	written := func(d naiveDate) string { return d.moment.Format(dateLayout)[:constant.length] }
	return ok && compare(float64(strings.Compare(written(d), written(constant))), operator, 0)
}

// date returns one near the end of a month, in any precision.
func (d dice) date() string {
	parts := []string{
		pick(d, "2024-01", "2024-02"), pick(d, "-01", "-31"), pick(d, "T00:00", " 23:30"), pick(d, ":00", ":30"),
		pick(d, ".5", ".55"),
	}
	n := 1 + d.below(len(parts))
	if n < 3 {
		return strings.Join(parts[:n], "")
	}
	return strings.Join(parts[:n], "") + pick(d, "", "Z", "+01:00", " -00:30")
}

// dateOrNumber returns a date, a number with an exponent, or something that nearly is one of those.
func (d dice) dateOrNumber() string {
	if d.oneIn(2) {
		return pick(d, "", "", "\n ") + d.date() + pick(d, "", "", " ", "  ", "x")
	}
	return pick(d, "1.5E-4", "1e-05", "1e+21", "2.e0", " 1e+0 ", "1e2", "0e1", "+2", "-INF", "1e", "2", " ")
}

// extendedComparison is [xpathMaker.comparison] for dates and exponents.
func (m xpathMaker) extendedComparison(subject string) (string, func(string) bool) {
	operator := pick(m.dice, "<", "<=", ">", ">=")
	constant := pick(m.dice, "'"+m.date()+"'", "'"+m.date()+"'", "1e0", "'1.5e-4'", "'1e2'")
	text := strings.Trim(constant, "'")
	holds := func(s string) bool { return compareStrings(s, operator, text) }
	if date, ok := parseNaiveDate(text); ok {
		holds = func(s string) bool { return compareDates(s, operator, date) }
	} else if constant == "1e0" {
		holds = func(s string) bool { return compare(naiveNumber(s), operator, 1) }
	}
	if m.oneIn(2) {
		return constant + strings.NewReplacer("<", ">", ">", "<").Replace(operator) + subject, holds
	}
	return subject + operator + constant, holds
}

// extendedCondition returns a condition on the value of the context node.
func (m xpathMaker) extendedCondition() (string, func(string) bool) {
	operator := m.operator()
	switch m.below(8) {
	case 0:
		return "xs:double(.)" + operator + "2", func(s string) bool { return compare(naiveDouble(s), operator, 2) }
	case 1:
		return "." + operator + "1", func(s string) bool { return compare(naiveNumber(s), operator, 1) }
	case 2:
		text := m.dateOrNumber()
		return "compare(., '" + text + "')" + operator + "0", func(s string) bool {
			return compare(float64(strings.Compare(s, text)), operator, 0)
		}
	}
	return m.extendedComparison(pick(m.dice, ".", ".", "string()", "concat(., '')"))
}

func TestDatesAndExponentsAgreeWithNaiveEvaluator(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m := xpathMaker{dice: dice{t}, extended: true, irregular: dice{t}.oneIn(3)}
		subject := m.relative(0)
		text, holds := m.comparison(subject.text)
		passes := condition{text, func(n *tree, _, _ int) bool {
			return slices.ContainsFunc(subject.eval(n), func(n *tree) bool { return holds(n.stringValue()) })
		}}
		elements := selector{"*", func(n *tree) []*tree {
			return slices.DeleteFunc(slices.Clone(n.children), func(n *tree) bool { return n.kind != ElementNode })
		}}
		patterns := []selector{then(self, "//", filtered(elements, passes)), m.pattern()}
		checkOnWords(m.dice, XPath, patterns, m.dateOrNumber)
	})
}

func TestAComparisonHasOneAnswerWhereverItIs(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m := xpathMaker{dice: dice{t}}
		condition, holds := m.extendedCondition()
		var want []string
		document, count := "<r>", 0
		for range 8 {
			text := m.dateOrNumber()
			cut := m.below(len(text) + 1)
			document += pick(m.dice, "<a>"+text+"</a>", "<a>"+text[:cut]+"<b>"+text[cut:]+"</b></a>")
			want = append(want, strconv.FormatBool(holds(text)))
			if holds(text) {
				count++
			}
		}
		document += "</r>"
		size := pick(m.dice, 1, 1+m.below(16), len(document))
		note := fmt.Sprintf("%s on %q in reads of %d", condition, document, size)
		evaluate := func(expression string) string {
			v, err := MustCompile(expression).Evaluate(t.Context(), &chunked{document, size}, Options{})
			require.NoError(t, err, note)
			return v.String()
		}

		require.Equal(t, strconv.Itoa(count), evaluate("count(a["+condition+"])"), note)
		require.Equal(t, strconv.Itoa(count), evaluate("count(a[string("+condition+") = 'true'])"), note)
		onFirst := strings.NewReplacer("(.", "((//a)[1]", "string()", "string(//a)").Replace(condition)
		if onFirst == condition {
			onFirst = regexp.MustCompile(`^\.|\.$`).ReplaceAllString(condition, "(//a)[1]")
		}
		require.Equal(t, want[0], evaluate(onFirst), note)

		p, err := Syntax{Fields: []string{condition}}.Compile("a")
		require.NoError(t, err)
		var fields []string
		for match, err := range p.Matches(t.Context(), &chunked{document, size}, Options{}) {
			require.NoError(t, err, note)
			fields = append(fields, match.Fields[0].String())
		}
		require.Equal(t, want, fields, note)
	})
}

// warningsOf searches a document, or evaluates a value, and returns the place and the first word of each warning.
func warningsOf(t *testing.T, p *Pattern, document string, size, jobs int) (warnings []string) {
	t.Helper()
	o := Options{Jobs: jobs, Warn: func(w *SyntaxError) {
		warnings = append(warnings, fmt.Sprintf("%d:%d %s", w.Line, w.Column, strings.Fields(w.Message)[0]))
	}}
	var err error
	switch input := (&chunked{document, size}); {
	case p.IsValue():
		_, err = p.Evaluate(t.Context(), input, o)
	case p.fields != nil:
		err = p.Run(t.Context(), input, o, ignoreMatch)
	default:
		_, err = p.Count(t.Context(), input, o)
	}
	require.NoError(t, err)
	return warnings
}

func TestDoubtfulValuesAreWarnedOfOnceWithTheirPlace(t *testing.T) {
	const document = "<r>\n<a n='1'><p>1</p></a>\n<a n='01e2'> <p>2,5</p><q> 3e<i>4</i> </q></a>\n" +
		"<a n='5e6'><p/><q>7e8</q><!--9e9--></a></r>"
	const (
		attribute = `3:4 "01e2"`
		element   = `3:24 "3e4"`
		summand   = `3:14 "2,5"`
	)
	for _, c := range []struct{ pattern, field, want string }{
		{pattern: "a[@n > 1]", want: attribute},
		{pattern: "a[q = 1]", want: element},
		{pattern: "a[normalize-space(q) > 1]", want: element},
		{pattern: "comment()[. > 1]", want: `4:26 "9e9"`},
		{pattern: "a[@n > p]", want: attribute},
		{pattern: "a[@n = count(p)]", want: attribute},
		{pattern: "a[@n > 1 or @n + 1 > 1]", want: attribute},
		{pattern: "a", field: "q * 2", want: element},
		{pattern: "//q + 1", want: element},
		{pattern: "sum(p) + sum(a/p)", want: summand},
		{pattern: "sum(a[following::q]/p)", want: summand},
		{pattern: "sum(a/@n)", want: attribute},
		{pattern: "concat(sum(p), string-join(i))", want: summand},
		{pattern: "a[sum(p) > 1]", want: summand},
		{pattern: "r", field: "sum(.//p)", want: summand},
		{pattern: "a[@n = '1' or xs:double(q) > 1 or p > 1 or @n > '2024-01']"},
		{pattern: "a", field: "sum(xs:double(q))"},
	} {
		var syntax Syntax
		if c.field != "" {
			syntax.Fields = []string{c.field}
		}
		compiled, err := syntax.Compile(c.pattern)
		require.NoError(t, err)
		for _, p := range inEveryTuning(compiled) {
			for _, size := range []int{1, 2, 7, 30, len(document)} {
				got := strings.Join(warningsOf(t, p, document, size, 1), ", ")
				assert.Equal(t, c.want, got, "%s %s in reads of %d", c.pattern, c.field, size)
			}
		}
	}
}

func TestJobsDoNotHideABareExponent(t *testing.T) {
	rows := slices.Repeat([]string{"<a n='1'/>\n"}, 200_000)
	rows[150_000] = "<a n='1e2'/>\n"
	document := "<r>" + strings.Join(rows, "") + "</r>"
	for _, pattern := range []string{"a[@n > 5]", "sum(a/@n)"} {
		assert.Equal(t, []string{`150001:4 "1e2"`}, warningsOf(t, MustCompile(pattern), document, len(document), 3))
	}
}

func TestWarningsHaveTheirPlaceInThePattern(t *testing.T) {
	p, err := Syntax{Fields: []string{`"x" < .`}}.Compile(`a[v < "2.17.1"]`, `a[v < "2024-01"]`)
	require.NoError(t, err)
	var rests []string
	for _, warning := range p.Warnings() {
		rests = append(rests, warning.Pattern[warning.Offset:])
	}
	assert.Equal(t, []string{`"2.17.1"]`, `"x" < .`}, rests)
}

func TestADateThatIsMiswrittenGetsItsOwnWarning(t *testing.T) {
	for pattern, want := range map[string]string{
		`a[@d >= 2024-01-01]`:  "a date needs quotes",
		`a[2024-01-01 = @d]`:   "a date needs quotes",
		`a[@d > "2024-2-1"]`:   "is not a date",
		`a[@d > "2024/02/01"]`: "is not a date",
	} {
		warnings := MustCompile(pattern).Warnings()
		require.Len(t, warnings, 1, pattern)
		assert.Contains(t, warnings[0].Message, want, pattern)
	}
	assert.Empty(t, MustCompile(`a[@d > 2024 - 10]`).Warnings())
}
