package walk

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A wildcard is a compiled glob. It matches as fnmatch of POSIX does without flags, so a slash or a leading dot is
// a character like any other. Package filepath has another syntax for brackets, and refuses one such as [-_].
type wildcard []term

// A term is a *, or stands for one character.
type term struct {
	isStar  bool
	isSlash bool // it is written as a slash, outside any brackets
	accepts characterSet
}

// A characterSet reports whether it has a character.
type characterSet func(rune) bool

func anyCharacter(rune) bool { return true }

func between(low, high rune) characterSet { return func(r rune) bool { return low <= r && r <= high } }

func exactly(r rune) characterSet { return between(r, r) }

// nextCharacter splits the first character off a text that is not empty. A byte that is not UTF-8 becomes a
// surrogate, which no character is, so that it equals only itself.
func nextCharacter(text string) (r rune, rest string) {
	const firstLowSurrogate = 0xDC00
	r, size := utf8.DecodeRuneInString(text)
	if r == utf8.RuneError && size == 1 {
		r = firstLowSurrogate + rune(text[0])
	}
	return r, text[size:]
}

// nextLiteral is nextCharacter for a glob, where a backslash quotes what follows it.
func nextLiteral(glob string) (r rune, rest string) {
	if len(glob) > 1 && glob[0] == '\\' {
		glob = glob[1:]
	}
	return nextCharacter(glob)
}

// matches reports whether w matches all of a name. After a mismatch only the last * needs to take one more
// character, so the time is at most the product of the two lengths.
func (w wildcard) matches(name string) bool {
	at := 0
	afterStar, nameAfterStar := -1, ""
	for name != "" {
		r, rest := nextCharacter(name)
		switch {
		case at < len(w) && w[at].isStar:
			at++
			afterStar, nameAfterStar = at, name
		case at < len(w) && w[at].accepts(r):
			at++
			name = rest
		case afterStar >= 0:
			_, nameAfterStar = nextCharacter(nameAfterStar)
			at, name = afterStar, nameAfterStar
		default:
			return false
		}
	}
	return !slices.ContainsFunc(w[at:], func(t term) bool { return !t.isStar })
}

// steps returns the parts of w between its slashes, or nil if it has no slash.
func (w wildcard) steps() []wildcard {
	var steps []wildcard
	start := 0
	for i, t := range w {
		if t.isSlash {
			steps = append(steps, w[start:i])
			start = i + 1
		}
	}
	if steps == nil {
		return nil
	}
	return append(steps, w[start:])
}

func compileWildcard(glob string) (wildcard, error) {
	var w wildcard
	for glob != "" {
		next, rest, err := nextTerm(glob)
		if err != nil {
			return nil, err
		}
		w = append(w, next)
		glob = rest
	}
	return w, nil
}

func nextTerm(glob string) (next term, rest string, err error) {
	switch glob[0] {
	case '*':
		return term{isStar: true}, glob[1:], nil
	case '?':
		return term{accepts: anyCharacter}, glob[1:], nil
	case '[':
		set, rest, err := bracket(glob[1:])
		return term{accepts: set}, rest, err
	}
	r, rest := nextLiteral(glob)
	return term{isSlash: r == '/', accepts: exactly(r)}, rest, nil
}

// bracket compiles what follows a [. If no ] closes it, the [ stands for itself.
func bracket(glob string) (set characterSet, rest string, err error) {
	rest = glob
	negated := strings.HasPrefix(rest, "!") || strings.HasPrefix(rest, "^")
	if negated {
		rest = rest[1:]
	}
	var members []characterSet
	// A ] in the first place is a member.
	for len(members) == 0 || !strings.HasPrefix(rest, "]") {
		if rest == "" {
			return exactly('['), glob, nil
		}
		var member characterSet
		member, rest, err = nextMember(rest)
		if err != nil {
			return nil, "", err
		}
		members = append(members, member)
	}
	set = func(r rune) bool {
		isMember := slices.ContainsFunc(members, func(member characterSet) bool { return member(r) })
		return isMember != negated
	}
	return set, rest[1:], nil
}

// nextMember compiles a class, a range or a character inside brackets.
func nextMember(glob string) (member characterSet, rest string, err error) {
	if name, rest, ok := cutEnclosed(glob, "[:", ":]"); ok && strings.TrimFunc(name, unicode.IsLower) == "" {
		if classes[name] == nil {
			return nil, "", fmt.Errorf("there is no class [:%s:]", name)
		}
		return classes[name], rest, nil
	}
	if r, rest, ok := cutEnclosedCharacter(glob, "[=", "=]"); ok {
		return exactly(r), rest, nil
	}
	low, rest := nextBound(glob)
	// A - in the last place is a member.
	if len(rest) < 2 || rest[0] != '-' || rest[1] == ']' {
		return exactly(low), rest, nil
	}
	high, rest := nextBound(rest[1:])
	return between(low, high), rest, nil
}

// nextBound reads a character that can begin or end a range.
func nextBound(glob string) (r rune, rest string) {
	if r, rest, ok := cutEnclosedCharacter(glob, "[.", ".]"); ok {
		return r, rest
	}
	return nextLiteral(glob)
}

// cutEnclosed returns what lies between two delimiters at the start of a text, and what follows them.
func cutEnclosed(text, opening, closing string) (inside, rest string, ok bool) {
	text, ok = strings.CutPrefix(text, opening)
	if !ok {
		return "", "", false
	}
	return strings.Cut(text, closing)
}

// cutEnclosedCharacter is cutEnclosed for exactly one character.
func cutEnclosedCharacter(text, opening, closing string) (r rune, rest string, ok bool) {
	inside, rest, ok := cutEnclosed(text, opening, closing)
	if !ok || utf8.RuneCountInString(inside) != 1 {
		return 0, "", false
	}
	r, _ = nextCharacter(inside)
	return r, rest, true
}

// classes has the character classes of POSIX. Beyond ASCII they follow Unicode, whatever the locale is.
var classes = map[string]characterSet{
	"alnum":  func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) },
	"alpha":  unicode.IsLetter,
	"blank":  func(r rune) bool { return r == '\t' || unicode.Is(unicode.Zs, r) },
	"cntrl":  unicode.IsControl,
	"digit":  between('0', '9'),
	"graph":  func(r rune) bool { return unicode.IsGraphic(r) && !unicode.IsSpace(r) },
	"lower":  unicode.IsLower,
	"print":  unicode.IsGraphic,
	"punct":  func(r rune) bool { return unicode.IsPunct(r) || unicode.IsSymbol(r) },
	"space":  unicode.IsSpace,
	"upper":  unicode.IsUpper,
	"xdigit": func(r rune) bool { return strings.ContainsRune("0123456789abcdefABCDEF", r) },
}
