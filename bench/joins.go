package main

import (
	"fmt"
	"strings"
)

// records returns a document of n siblings with distinct ids.
func records(n int) string { return "<r>" + numbered(`<a id="%d" next="%d"/>`, n) + "</r>" }

// nested returns the generator of a document of n nested elements, whose start tags have the given declaration.
func nested(declaration string) func(n int) string {
	return func(n int) string {
		tags := numbered(`<a x="%[1]d" y="%[2]d" `+declaration+`><b z="1"/>text`, n)
		return `<r xml:lang="en">` + tags + strings.Repeat("</a>", n) + "</r>"
	}
}

// A join is a search in which each of n nodes looks at up to n others.
type join struct {
	what     string
	document func(n int) string
	args     []string
}

func allJoins() (joins []join) {
	for _, axis := range []string{"preceding-sibling", "following-sibling", "preceding", "following"} {
		for _, args := range [][]string{
			{"-c", "a[not(@id = " + axis + "::a/@id)]"},
			{"-c", "a[" + axis + "::a/@id != @id and " + axis + "::a/@id > @next]"},
			{"-F", "count(" + axis + "::a)", "-F", "sum(" + axis + "::a/@id)", "a"},
		} {
			joins = append(joins, join{"siblings", records, args})
		}
	}
	for _, args := range [][]string{
		{"-c", `a[lang("en")]`},
		{"-c", "a[@x = ancestor::a/@y]"},
		{"-c", "a[@y = .//a/@x]"},
		{"-c", "a[string-length() > 5]"},
		{"-F", "count(ancestor::a/b)", "-F", "ancestor::r/@xml:lang", "a"},
		{"-F", "namespace-uri()", "a"},
		{"--jsonl", "b"},
	} {
		joins = append(joins,
			join{"depth, one prefix", nested(`xmlns:p="u%[1]d"`), args},
			join{"depth, many prefixes", nested(`xmlns:p%[1]d="u"`), args})
	}
	return joins
}

// joins measures how time grows where each node looks along an axis, and then what positions cost.
func (b *bench) joins() error {
	const few, mostGrowth = 5000, 25 // Quadratic time would grow 100 times.
	heading("Ten times the nodes on an axis, from 5,000", "what grows", "search", "ms", "ms after", "time grows")
	for _, j := range allJoins() {
		searchSmall, err := b.searchIn("growing0.xml", j.document(few), j.args...)
		if err != nil {
			return err
		}
		searchLarge, err := b.searchIn("growing1.xml", j.document(10*few), j.args...)
		if err != nil {
			return err
		}
		small, large, err := b.medianPair(searchSmall, searchLarge)
		if err != nil {
			return err
		}
		row(j.what, code(strings.Join(j.args, " ")), milliseconds(small.took), milliseconds(large.took),
			b.atMost(large.over(small), mostGrowth))
	}
	return b.positions()
}

// positions holds small positions and counts against one that is too large to be unrolled into states.
func (b *bench) positions() error {
	// A small number may cost a second or two more, as it then holds nothing.
	const large, mostCost = 3000, 4
	numbers := []int{large, 4, 8, 16, 32, 50}
	heading("Positions in mame.xml", "pattern", "ms for 3,000", "slowest n", "its time over that")
	for _, format := range []string{
		"(//software)[position() > last() - %d]",
		"software/descendant::rom[last() > %d]",
		"software/following::year[%d]",
		"software/preceding-sibling::software[%d]",
		"software[count(following::software) > %d]",
	} {
		var commands []command
		for _, n := range numbers {
			commands = append(commands, b.pfgrep("-c", fmt.Sprintf(format, n), b.path("mame.xml")))
		}
		results, err := b.medians(commands...)
		if err != nil {
			return err
		}
		slowest := 1
		for i := 2; i < len(results); i++ {
			if results[i].took > results[slowest].took {
				slowest = i
			}
		}
		row(code(strings.ReplaceAll(format, "%d", "n")), milliseconds(results[0].took), fmt.Sprint(numbers[slowest]),
			b.atMost(results[slowest].over(results[0]), mostCost))
	}
	return nil
}
