package lex

import (
	"iter"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
)

// Suggest returns the end of a message about an unknown word: the known one that is most like it, or ""
// if none is near. Of two that are as near, it takes the one that sorts first.
func Suggest(word string, known iter.Seq[string]) string {
	// A word may have one mistake, and one more for every four bytes, but must not be all mistakes.
	tooFar := min(2+len(word)/4, len(word))
	best, least := "", tooFar
	for _, candidate := range slices.Sorted(known) {
		if d := distance(word, candidate); d < least {
			best, least = candidate, d
		}
	}
	if best == "" {
		return ""
	}
	return "; did you mean " + best + "?"
}

// distance is the edit distance in any letter case, except that it favours two common mistakes.
func distance(word, candidate string) int {
	const shortestAbbreviation = 3 // fewer bytes begin too many words to hint at one
	if len(word) >= shortestAbbreviation && strings.HasPrefix(candidate, word) {
		return 1
	}
	edits := levenshtein.ComputeDistance(strings.ToLower(word), strings.ToLower(candidate))
	if edits == 2 && slices.Equal(sortedBytes(word), sortedBytes(candidate)) {
		return 0 // two letters are swapped
	}
	return edits
}

func sortedBytes(word string) []byte { return slices.Sorted(slices.Values([]byte(word))) }
