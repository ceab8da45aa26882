package lex

import (
	"iter"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
)

// Suggest returns the end of a message about an unknown word: the known one that
// is most like it, or "" if none is near.
func Suggest(word string, known iter.Seq[string]) string {
	best, least := "", min(2+len(word)/4, len(word))
	for _, candidate := range slices.Sorted(known) {
		distance := levenshtein.ComputeDistance(strings.ToLower(word), strings.ToLower(candidate))
		if len(word) > 2 && strings.HasPrefix(candidate, word) {
			distance = 1
		} else if distance == 2 && slices.Equal(slices.Sorted(slices.Values([]byte(word))), slices.Sorted(slices.Values([]byte(candidate)))) {
			distance = 0 // two letters are swapped
		}
		if distance < least {
			best, least = candidate, distance
		}
	}
	if best == "" {
		return ""
	}
	return "; did you mean " + best + "?"
}
