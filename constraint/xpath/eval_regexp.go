package xpath

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"
	"sync/atomic"

	"github.com/pfgrep/pfgrep/constraint"
)

// matches compiles matches(text, expression, flags).
func (c compiler) matches(e *call) function[bool] {
	expression := c.regexp(e.args[1], optionalString(e.args, 2))
	return combine(expression, c.string(e.args[0]), (*regexp.Regexp).Match)
}

// replace compiles replace(text, expression, replacement, flags).
func (c compiler) replace(e *call) function[[]byte] {
	expression := c.regexp(e.args[1], optionalString(e.args, 3))
	text, replacement := c.string(e.args[0]), c.string(e.args[2])
	return func(ev *Evaluator, at focus) []byte {
		re := expression(ev, at)
		source, template := text(ev, at), goTemplate(replacement(ev, at))
		ev.reserve(replacedSize(re, source, template))
		return re.ReplaceAll(source, template)
	}
}

// replacedSize returns at least the length of a text after each match is replaced. It counts the matches only if
// the result may be long.
func replacedSize(re *regexp.Regexp, text, template []byte) int64 {
	// The matches do not overlap, so all that one group stands for is at most the text once more.
	copies := int64(len(text)) * int64(1+bytes.Count(template, []byte("${")))
	matches := int64(len(text) + 1)
	if copies+matches*int64(len(template)) >= longString {
		matches = 0
		re.ReplaceAllFunc(text, func([]byte) []byte {
			matches++
			return nil
		})
	}
	return copies + matches*int64(len(template))
}

// compileRegexp compiles the text of a regular expression with its flags. If they are bad, it gives up and
// blames the argument e.
func (s *source) compileRegexp(e expr, text, flags string) *regexp.Regexp {
	if strings.Trim(flags, "ims") != "" {
		s.refuse(e, fmt.Sprintf("flags other than i, m and s, as in %q", flags))
	}
	if flags != "" {
		text = "(?" + flags + ")" + text
	}
	compiled, err := regexp.Compile(text)
	if err != nil {
		constraint.Fail(constraint.Errorf(constraint.BadSyntax, s.Source, e.extent().from, "%v", err))
	}
	return compiled
}

// regexp compiles the arguments that give a regular expression and its flags. Where they depend on the
// document, the function compiles the expression again only when it differs from the last.
func (c compiler) regexp(expression, flags expr) function[*regexp.Regexp] {
	textOf, flagsOf := c.string(expression), c.string(flags)
	if isConstant(expression) && isConstant(flags) {
		return always(c.compileRegexp(expression, string(textOf.constantValue()), string(flagsOf.constantValue())))
	}
	type entry struct {
		text, flags string
		compiled    *regexp.Regexp
	}
	var last atomic.Pointer[entry] // Goroutines share the program.
	last.Store(&entry{compiled: regexp.MustCompile("")})
	return func(ev *Evaluator, at focus) *regexp.Regexp {
		text, flags := textOf(ev, at), flagsOf(ev, at)
		known := last.Load()
		isKnown := known.text == string(text) && known.flags == string(flags)
		// While the evaluator waits the text may be incomplete, and must not cause an error.
		if isKnown || ev != nil && ev.awaited != Done {
			return known.compiled
		}
		known = &entry{text: string(text), flags: string(flags)}
		known.compiled = c.compileRegexp(expression, known.text, known.flags)
		last.Store(known)
		return known.compiled
	}
}

// goTemplate rewrites a replacement with $1, \$ and \\ for package regexp.
func goTemplate(replacement []byte) (template []byte) {
	for i := 0; i < len(replacement); i++ {
		char, rest := replacement[i], replacement[i+1:]
		digits := len(rest) - len(bytes.TrimLeft(rest, "0123456789"))
		if char == '$' && digits > 0 {
			// Without braces, Go would take the letters after the digits for part of a name.
			template = append(template, "${"...)
			template = append(template, rest[:digits]...)
			template = append(template, '}')
			i += digits
			continue
		}
		if char == '\\' && len(rest) > 0 && (rest[0] == '$' || rest[0] == '\\') {
			char = rest[0]
			i++
		}
		template = append(template, char)
		if char == '$' {
			template = append(template, '$')
		}
	}
	return template
}
