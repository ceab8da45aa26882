// Package langtest has what the tests of the pattern languages share.
package langtest

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfgrep/pfgrep/constraint"
)

// Query returns a query for source in which all matches have the output zero.
func Query(source string) *constraint.Query {
	return &constraint.Query{Source: source, Output: func(string) int { return 0 }}
}

// Caret marks the place of the error in the pattern of a [Refusal].
const Caret = "‸"

// A Refusal is a pattern that a language must not take.
type Refusal struct {
	Pattern string // with a [Caret] before the place at fault
	Message string // a part of the error's message
}

// CheckRefusals checks that a lowering refuses each pattern with the given code, at the right place
// and with the right message.
func CheckRefusals(
	t *testing.T, lower constraint.Lowering, limits constraint.Limits, code constraint.ErrorCode, refusals []Refusal,
) {
	t.Helper()
	for _, refusal := range refusals {
		before, after, marked := strings.Cut(refusal.Pattern, Caret)
		require.True(t, marked, "no caret in %s", refusal.Pattern)
		query := Query(before + after)
		query.Limits = limits

		var got *constraint.Error
		require.ErrorAs(t, lower(constraint.NewSystem(), query), &got, refusal.Pattern)
		assert.Equal(t, refusal.Pattern, got.Pattern[:got.Offset]+Caret+got.Pattern[got.Offset:])
		assert.Contains(t, got.Message, refusal.Message, refusal.Pattern)
		assert.Equal(t, code, got.Code, refusal.Pattern)
	}
}
