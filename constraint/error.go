package constraint

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// An ErrorCode tells why a pattern was refused.
type ErrorCode uint8

// The reasons.
const (
	BadSyntax   ErrorCode = iota // it is not in the language
	Unsupported                  // it is in the language, but cannot be run
	TooLarge                     // its constraint system passes a size limit
	Doubtful                     // it is not refused, but a part of it is unlikely to mean what was intended
)

// An Error is a refused pattern, or a warning about one.
type Error struct {
	Code    ErrorCode
	Message string
	Pattern string // the pattern's text; empty if no single place is at fault
	Offset  int    // of the place in Pattern, in bytes
}

// Errorf returns an error at the given place in a pattern.
func Errorf(code ErrorCode, pattern string, offset int, format string, args ...any) *Error {
	return &Error{Code: code, Message: fmt.Sprintf(format, args...), Pattern: pattern, Offset: offset}
}

// Error returns the message, the line at fault and a caret under the place.
func (e *Error) Error() string {
	if e.Pattern == "" {
		return e.Message
	}
	before, after := e.Pattern[:e.Offset], e.Pattern[e.Offset:]
	message := e.Message
	if strings.Contains(e.Pattern, "\n") {
		message = fmt.Sprintf("line %d: %s", strings.Count(before, "\n")+1, message)
	}
	before, after = excerpt(before, after)
	// Tabs are kept, so that the caret lines up however wide they are shown.
	indent := strings.Map(func(r rune) rune {
		if r == '\t' {
			return r
		}
		return ' '
	}, before)
	return fmt.Sprintf("%s\n  %s%s\n  %s^", message, before, after, indent)
}

// excerpt cuts the text before and after a place down to its line, or to a part of a long line.
func excerpt(before, after string) (string, string) {
	const margin = 60 // runes that are kept of a long side; it keeps the caret within 80 columns
	before = before[strings.LastIndexByte(before, '\n')+1:]
	after, _, _ = strings.Cut(after, "\n")
	if utf8.RuneCountInString(before) > 2*margin {
		runes := []rune(before)
		before = "…" + string(runes[len(runes)-margin:])
	}
	if utf8.RuneCountInString(after) > 2*margin {
		after = string([]rune(after)[:margin]) + "…"
	}
	return before, strings.TrimRight(after, "\r")
}

// Oversized returns the error for a pattern that passes [Limits.Size].
func Oversized(pattern string, offset int, cause string) *Error {
	return Errorf(TooLarge, pattern, offset,
		"the pattern is too large: %s; --max-pattern-size (Syntax.MaxSize) raises the limit", cause)
}

// tooLarge returns the error for a system that needs more of something than a fixed limit allows.
func tooLarge(what string, limit int) *Error {
	return Errorf(TooLarge, "", 0, "the pattern is too large: it needs more than %d %s", limit, what)
}
