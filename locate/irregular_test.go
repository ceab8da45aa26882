package locate

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

func valuesOf(nodes []*tree) (values []string) {
	for _, n := range nodes {
		values = append(values, n.stringValue())
	}
	return values
}

// irregularCondition makes a condition that no automaton can decide, so that a search needs the prepass.
func (m xpathMaker) irregularCondition(depth int, ordered bool) condition {
	operator := m.operator()
	if m.oneIn(3) {
		return comparePaths(m.relative(depth), operator, m.relative(0))
	}
	quantityText, quantity := m.quantity(depth, ordered)
	if m.oneIn(3) {
		s := m.relative(0)
		return condition{s.text + " " + operator + " " + quantityText, func(n *tree, position, size int) bool {
			return slices.ContainsFunc(valuesOf(s.eval(n)), func(v string) bool {
				return compare(naiveNumber(v), operator, quantity(n, position, size))
			})
		}}
	}
	k := float64(m.below(3))
	return condition{fmt.Sprint(quantityText, " mod 3 ", operator, k), func(n *tree, position, size int) bool {
		return compare(math.Mod(quantity(n, position, size), 3), operator, k)
	}}
}

// comparePaths holds if some node of a and some node of b compare as the operator says.
func comparePaths(a selector, operator string, b selector) condition {
	return condition{a.text + " " + operator + " " + b.text, func(n *tree, _, _ int) bool {
		for _, x := range valuesOf(a.eval(n)) {
			for _, y := range valuesOf(b.eval(n)) {
				if compareStrings(x, operator, y) {
					return true
				}
			}
		}
		return false
	}}
}

// quantity makes an expression whose value is a number.
func (m xpathMaker) quantity(depth int, ordered bool) (string, func(n *tree, position, size int) float64) {
	switch choice := m.below(8); {
	case choice < 2 && ordered:
		return "position()", func(_ *tree, position, _ int) float64 { return float64(position) }
	case choice == 2 && ordered:
		return "last()", func(_ *tree, _, size int) float64 { return float64(size) }
	case choice < 5:
		s := m.relative(depth)
		return "count(" + s.text + ")", func(n *tree, _, _ int) float64 { return float64(len(s.eval(n))) }
	case choice == 5:
		s := m.relative(depth)
		return "sum(" + s.text + ")", func(n *tree, _, _ int) (sum float64) {
			for _, v := range valuesOf(s.eval(n)) {
				sum += naiveNumber(v)
			}
			return sum
		}
	}
	text, get := m.scalar(depth)
	return "string-length(" + text + ")", func(n *tree, _, _ int) float64 { return float64(len([]rune(get(n)))) }
}

func TestIrregularXPathAgreesWithNaiveEvaluator(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		d := dice{t}
		pattern := xpathMaker{dice: d, allAxes: d.oneIn(2), irregular: true}.pattern()
		if len(pattern.text) > 200 {
			t.Skip()
		}
		checkAgainstNaive(d, XPath, []selector{pattern})
	})
}

func TestFieldsAgreeWithNaiveEvaluator(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		d := dice{t}
		m := xpathMaker{dice: d, allAxes: d.oneIn(2), irregular: true}
		document, text := randomDocument(d, false)
		pattern := xpathMaker{dice: d, allAxes: d.oneIn(4)}.pattern()
		if d.oneIn(2) || len(pattern.text) > 100 {
			pattern = then(self, "//", m.path(0))
		}
		path, test := m.relative(2), m.condition(1, false)
		compiled, err := Syntax{Fields: []string{path.text, "boolean(" + test.text + ")"}}.Compile(pattern.text)
		skipIfTooLarge(t, err)
		require.NoError(t, err)
		var want []string
		for _, n := range pattern.eval(document) {
			want = append(want, fmt.Sprintf("%d %q %v", n.start, valuesOf(path.eval(n)), test.eval(n, 1, 1)))
		}
		for _, p := range inEveryTuning(compiled) {
			size := pick(d, 1, 1+d.below(16), len(text))
			// A field may miss a later child of an ancestor, but only with a warning.
			warned := false
			o := Options{
				Want:          pick(d, 0, All, Standalone),
				HoldAncestors: d.oneIn(2),
				Unordered:     d.oneIn(4),
				Warn: func(w *SyntaxError) {
					warned = warned || strings.Contains(w.Message, "--hold-ancestors")
				},
			}
			var found []string
			err := p.Run(context.Background(), &chunked{text, size}, o, func(m *Match) error {
				found = append(found, fmt.Sprintf("%d %q %v", m.Start, m.Fields[0].Texts, m.Fields[1]))
				return nil
			})
			skipIfTooLarge(t, err)
			note := fmt.Sprintf("%s with %s and %s\non %q in reads of %d, %+v",
				pattern.text, path.text, test.text, text, size, o)
			require.NoError(t, err, note)
			require.False(t, warned && o.HoldAncestors, note)
			if o.Unordered && !warned {
				require.ElementsMatch(t, want, found, note)
			} else if !warned {
				require.Equal(t, want, found, note)
			}
		}
	})
}

func TestValuesAgreeWithNaiveEvaluator(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		d := dice{t}
		document, text := randomDocument(d, false)
		m := xpathMaker{dice: d, irregular: true}
		a, b := m.pattern(), m.pattern()
		valuesA, valuesB := valuesOf(a.eval(document)), valuesOf(b.eval(document))
		stringB := ""
		if len(valuesB) > 0 {
			stringB = valuesB[0]
		}
		aHasOne := slices.ContainsFunc(valuesA, func(v string) bool { return naiveNumber(v) == 1 })
		type expression struct{ form, want string }
		c := pick(d,
			expression{"count(%s) - count(%s)", fmt.Sprint(len(valuesA) - len(valuesB))},
			expression{"concat(not(%s), %s)", fmt.Sprint(len(valuesA) == 0) + stringB},
			expression{"string-join(%s, %s)", strings.Join(valuesA, stringB)},
			expression{"((%s) = 1) = boolean(%s)", fmt.Sprint(aHasOne == (len(valuesB) > 0))},
		)
		source := fmt.Sprintf(c.form, a.text, b.text)
		p, err := Compile(source)
		skipIfTooLarge(t, err)
		require.NoError(t, err)
		v, err := p.Evaluate(context.Background(), &chunked{text, pick(d, 1, 7, len(text))}, Options{})
		require.NoError(t, err)
		require.Equal(t, c.want, v.String(), "%s on %q", source, text)
	})
}

// Each search here would exceed its memory limit if it held much more than one record.
func TestOnlyTheSmallestSubtreeIsHeld(t *testing.T) {
	const records = 20_000
	const record = `<a x="2" y="1"><bid>3</bid><bid>4</bid><initial>2</initial><id>7</id></a>`
	document := `<r k="2"><meta>2</meta>` + strings.Repeat(record, records) + "</r>"
	o := Options{MaxMemory: 64 << 10, MaxTemp: 1}
	tight := defaultTuning
	tight.waitingBytes = 512 << 10
	for pattern, want := range map[string]int64{
		"//a[sum(bid) > 3 * initial]/id":             records,
		"//a[@x > @y]":                               records,
		"//*[@x = ../@k]":                            records,
		"//bid[. = 2 * ../initial]":                  records,
		"//*[not(*)][string-length() = 1]":           4*records + 1,
		"//a[position() mod 1000 = 0]":               records / 1000,
		"(//bid)[position() mod 1000 = 1]":           records / 500,
		"//bid[last() div 2]":                        records,
		"(//a)[19999]":                               1,
		"/r[@k + 1 = 3]/a":                           records,
		"//*[local-name() = 'a' and bid != initial]": records,
	} {
		p, err := Syntax{}.compile([]string{pattern}, tight)
		require.NoError(t, err)
		count, err := p.Count(t.Context(), strings.NewReader(document), o)
		require.NoError(t, err, pattern)
		assert.Equal(t, want, count, pattern)
	}
	fields := []string{"../../meta", "../@x", "ancestor::r/@k", "following-sibling::id", ".", "count(.//text())"}
	p, err := Syntax{Fields: fields}.compile([]string{"bid"}, tight)
	require.NoError(t, err)
	require.NoError(t, p.Run(t.Context(), strings.NewReader(document), o, ignoreMatch))

	// This pattern needs the whole document, and so shows that the limit is in force.
	p = MustCompile("//a[@x = //initial]")
	_, err = p.Count(t.Context(), strings.NewReader(document), Options{MaxMemory: o.MaxMemory})
	var limit *LimitError
	require.ErrorAs(t, err, &limit)
	assert.Equal(t, "--max-memory", limit.Flag)
}
