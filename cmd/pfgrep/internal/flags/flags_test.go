package flags

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/output"
	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/printer"
	"github.com/pfgrep/pfgrep/locate"
)

func parse(line string) (*Command, error) { return Parse(strings.Fields(line)) }

func TestRulesOnlyNameFlagsOfTheTable(t *testing.T) {
	lists := [][]Name{tableFlags, programFlags, singleNodeFlags}
	lists = slices.AppendSeq(lists, maps.Values(notForLanguage))
	for _, rule := range conflicts {
		lists = append(lists, join([]Name{rule.flag}, rule.excludes))
	}
	for _, rule := range requirements {
		lists = append(lists, []Name{rule.flag, rule.needs})
	}
	var known []Name
	for _, f := range All() {
		known = append(known, f.Name)
	}
	for _, list := range lists {
		assert.Subset(t, known, list)
		assert.Len(t, slices.Compact(slices.Sorted(slices.Values(list))), len(list), "%v repeats a flag", list)
	}
}

func TestTheTableFitsTheParserAndTheManual(t *testing.T) {
	set := newFlagSet(sections())
	for _, f := range All() {
		needsValue := set.Lookup(string(f.Name)).NoOptDefVal == ""
		assert.Equal(t, needsValue || f.implied != "", f.valueName() != "", "the usage of --%s", f.Name)
		if f.implied != "" {
			assert.Contains(t, f.Choices, f.implied)
		}
	}
	assert.ElementsMatch(t, choicesOf(sections(), "generate"), slices.Collect(maps.Keys(generators)))
	for _, lang := range langByExtension {
		assert.Contains(t, choicesOf(sections(), "lang"), string(lang))
	}
	for line := range strings.Lines(Help()) {
		assert.LessOrEqual(t, len(line), 81, line)
	}
}

func TestEachConflictIsRefused(t *testing.T) {
	for _, rule := range conflicts {
		for _, other := range rule.excludes {
			c := Command{given: map[Name]bool{rule.flag: true, other: true}}
			err := c.checkConflicts()
			require.ErrorContains(t, err, "does not go with")
			assert.Subset(t, strings.Fields(err.Error()), []string{"--" + string(rule.flag), "--" + string(other)})
		}
	}
}

func TestMistakesAreExplained(t *testing.T) {
	for line, want := range map[string]string{
		"":                           "no pattern is given",
		"--tree -n --json a":         "--tree does not go with --json",
		"--join , a":                 "--join only goes with --field",
		"-csv a":                     "did you mean --csv?",
		"--recursiv a":               "did you mean --recursive?",
		"-v a":                       "use not()",
		"--lang xpath,cs a":          `not "cs"`,
		"--color never a":            "--color=never",
		"--header false a":           "--header=false",
		"-F a=b -F a[]=c d":          "two fields are named a[]",
		"--csv -n -F line=a b":       "two fields are named line",
		"--max-depth 0 a":            "expected a positive number",
		"--var 1=a b":                "expected a name",
		"--wrap a:b c":               "without a prefix",
		"--grep ( a":                 "--grep: ",
		"--compare a":                "two patterns",
		"flags_test.go":              "no pattern is given before the file",
		"--css --grep a missing.xml": "takes no language",
	} {
		_, err := parse(line)
		assert.ErrorContains(t, err, want, line)
	}
}

func TestFlagsThatDependOnEachOther(t *testing.T) {
	for line, want := range map[string]output.Options{
		"-c a":                   {Summary: printer.Count},
		"-l -L -c a":             {Summary: printer.FilesWithoutMatch},
		"-q -l a":                {Summary: printer.Quiet},
		"--csv a":                {Records: output.Records{CSV: true, Header: true}},
		"--csv --header=false a": {Records: output.Records{CSV: true}},
		"--split 2k a":           {Split: 2048, Wrap: "matches"},
		"-H -h a":                {Places: output.Places{FileNames: output.NamesNever}},
		"-F @n -F m[]=a=b c":     {Records: output.Records{Fields: []string{"n", "m[]"}}},
	} {
		c, err := parse(line)
		require.NoError(t, err, line)
		want.Join = "|"
		assert.Equal(t, want, c.Output, line)
	}
}

func TestOperandsArePatternsOrPaths(t *testing.T) {
	for line, want := range map[string][]string{
		"a b":              {"b"},
		"-e a b c":         {"b", "c"},
		"--outline a":      {"a"},
		"--grep x a b":     {"b"},
		"--grep x a.xml b": {"a.xml", "b"},
		"--grep x -":       {"-"},
	} {
		c, err := parse(line)
		require.NoError(t, err, line)
		assert.Equal(t, want, c.Files.Paths, line)
	}
}

func TestLimits(t *testing.T) {
	for text, want := range map[string]int64{"5": 5, "5k": 5 << 10, "5MB": 5 << 20, "5TiB": 5 << 40} {
		n, ok := parseLimit(text)
		assert.True(t, ok, text)
		assert.Equal(t, want, n, text)
	}
	for _, text := range []string{"", "K", "0", "-1", "1.5G", "5KK", "9999999T"} {
		_, ok := parseLimit(text)
		assert.False(t, ok, text)
	}
}

func TestFlagsAreCheckedAgainstTheLanguage(t *testing.T) {
	for _, c := range []struct {
		line    string
		lang    locate.Lang
		refusal string
	}{
		{line: "a"},
		{line: "-f a.RULES --header", lang: Rules},
		{line: "--lang unql --jsonl a", lang: UnQL},
		{line: "--lang mtran --jsonl a", refusal: "--jsonl does not go with --lang mtran"},
		{line: "--each a b", refusal: "--each only goes with a program"},
		{line: "--header a", refusal: "--header only goes with a table"},
	} {
		command, err := parse(c.line)
		require.NoError(t, err, c.line)
		lang, err := command.ProgramLanguage()
		assert.Equal(t, c.lang, lang, c.line)
		if c.refusal == "" {
			assert.NoError(t, err, c.line)
		} else {
			assert.ErrorContains(t, err, c.refusal)
		}
	}
}
