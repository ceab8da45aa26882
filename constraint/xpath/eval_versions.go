package xpath

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"
)

// A version is a string such as 2.17.1-rc2, taken apart. The order of versions is that of Semantic Versioning
// and of Maven where those agree.
type version struct {
	release []string // the numbers at its start
	stage   versionStage
	suffix  []string // the words and numbers after the release, in lower case
}

// A versionStage tells where the suffix puts a version among those with the same release.
type versionStage uint8

const (
	beforeRelease versionStage = iota
	atRelease
	afterRelease
)

var (
	// versionForm has groups for the release and the suffix. What follows a + describes the build, and has no order.
	versionForm = regexp.MustCompile(`^v?(\d+(?:\.\d+)*)([^+]*)`)
	suffixPart  = regexp.MustCompile(`\d+|\pL+`)

	// stageOfWord has the words that do not announce a release to come, as alpha, rc and snapshot do.
	stageOfWord = map[string]versionStage{
		"final": atRelease, "ga": atRelease, "release": atRelease,
		"p": afterRelease, "patch": afterRelease, "pl": afterRelease, "post": afterRelease,
		"r": afterRelease, "sp": afterRelease, "u": afterRelease,
	}
)

func parseVersion(text []byte) (v version, ok bool) {
	groups := versionForm.FindStringSubmatch(strings.ToLower(strings.TrimFunc(string(text), isSpace)))
	if groups == nil {
		return v, false
	}
	release, suffix := groups[1], groups[2]
	v = version{release: strings.Split(release, "."), stage: atRelease, suffix: suffixPart.FindAllString(suffix, -1)}
	switch {
	case v.suffix == nil:
	case isInteger(v.suffix[0]) || len(suffix) == 1: // These are as in 1.8.0_292 and 1.1.1k.
		v.stage = afterRelease
	default:
		v.stage = stageOfWord[v.suffix[0]]
	}
	if v.stage == atRelease && v.suffix != nil {
		v.suffix = v.suffix[1:]
	}
	return v, true
}

// compareVersions returns -1, 0 or 1 if a is older than b, the same, or newer, and NaN if either is no version.
func compareVersions(a, b []byte) float64 {
	first, firstOK := parseVersion(a)
	second, secondOK := parseVersion(b)
	if !firstOK || !secondOK {
		return math.NaN()
	}
	return float64(cmp.Or(
		slices.CompareFunc(withoutTrailingZeros(first.release), withoutTrailingZeros(second.release), compareParts),
		cmp.Compare(first.stage, second.stage),
		slices.CompareFunc(first.suffix, second.suffix, compareParts),
	))
}

func withoutTrailingZeros(numbers []string) []string {
	for len(numbers) > 0 && strings.Trim(numbers[len(numbers)-1], "0") == "" {
		numbers = numbers[:len(numbers)-1]
	}
	return numbers
}

// isInteger tells the numbers among the parts of a version from the words.
func isInteger(part string) bool { return part[0] <= '9' }

// compareParts orders numbers of any length by their value, and after them words by their letters.
func compareParts(a, b string) int {
	if !isInteger(a) || !isInteger(b) {
		return strings.Compare(a, b)
	}
	a = strings.TrimLeft(a, "0")
	b = strings.TrimLeft(b, "0")
	return cmp.Or(cmp.Compare(len(a), len(b)), strings.Compare(a, b))
}
