package console

import (
	"strings"

	"github.com/pfgrep/pfgrep/constraint/lex"
)

// flagWithOption matches the one form in which the library names a setting: its flag, perhaps with a value, and
// then its field in parentheses, as in "--var x=VALUE (Syntax.Variables)".
var flagWithOption = lex.Form(`(-[\w-]+(?: \S+=[A-Z]+)?) \((?:Options|Syntax)\.\w+\)`)

// withoutGoOptions leaves only the flags in a message, as the fields mean nothing to a user of the command.
func withoutGoOptions(message string) string {
	if !strings.Contains(message, " (") { // Warnings can come by the million, and the expression is slow.
		return message
	}
	return flagWithOption().ReplaceAllString(message, "$1")
}
