package xpath

import (
	"bytes"
	"math"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
	"unicode/utf8"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/value"
)

// A signature gives the types to which a function converts its arguments. The last
// may repeat.
type signature struct {
	result           Type
	minArgs, maxArgs int
	args             []Type
}

const manyArgs = 1 << 30

// anyType is for an argument that may be nodes or a string.
const anyType = setType + 1

func takes(result Type, minArgs, maxArgs int, args ...Type) signature {
	return signature{result, minArgs, maxArgs, args}
}

var functions = map[string]signature{
	"last": takes(Number, 0, 0), "position": takes(Number, 0, 0), "count": takes(Number, 1, 1, Nodes), "id": takes(Nodes, 1, 1, anyType),
	"local-name": takes(String, 0, 1, Nodes), "namespace-uri": takes(String, 0, 1, Nodes), "name": takes(String, 0, 1, Nodes),
	"string": takes(String, 0, 1, String), "concat": takes(String, 2, manyArgs, String),
	"starts-with": takes(Boolean, 2, 2, String), "contains": takes(Boolean, 2, 2, String),
	"substring-before": takes(String, 2, 2, String), "substring-after": takes(String, 2, 2, String), "substring": takes(String, 2, 3, String, Number),
	"string-length": takes(Number, 0, 1, String), "normalize-space": takes(String, 0, 1, String), "translate": takes(String, 3, 3, String),
	"boolean": takes(Boolean, 1, 1, Boolean), "not": takes(Boolean, 1, 1, Boolean), "true": takes(Boolean, 0, 0), "false": takes(Boolean, 0, 0),
	"lang": takes(Boolean, 1, 1, String), "number": takes(Number, 0, 1, Number), "sum": takes(Number, 1, 1, Nodes),
	"floor": takes(Number, 1, 1, Number), "ceiling": takes(Number, 1, 1, Number), "round": takes(Number, 1, 1, Number),

	"ends-with": takes(Boolean, 2, 2, String), "matches": takes(Boolean, 2, 3, String), "replace": takes(String, 3, 4, String),
	"lower-case": takes(String, 1, 1, String), "upper-case": takes(String, 1, 1, String), "string-join": takes(String, 1, 2, anyType, String),

	isAmong: takes(Boolean, 2, 2, Nodes), hasID: takes(Boolean, 2, 2, Nodes, String),
	NamesakesBefore: takes(Number, 2, 2, Nodes), NamesakesAfter: takes(Number, 2, 2, Nodes),
}

// No pattern can name these functions.
const (
	isAmong = "is among" // its first argument is a node of its second
	hasID   = "has ID"   // one of some attributes is an ID with the given value
)

func (s signature) arg(i int) Type { return s.args[min(i, len(s.args)-1)] }

var (
	stringRelations = map[string]func(a, b []byte) bool{"contains": bytes.Contains, "starts-with": bytes.HasPrefix, "ends-with": bytes.HasSuffix}
	roundings       = map[string]func(float64) float64{"floor": math.Floor, "ceiling": math.Ceil, "round": round, "number": same[float64]}
	stringMaps      = map[string]func([]byte) []byte{
		"string": same[[]byte], "lower-case": bytes.ToLower, "upper-case": bytes.ToUpper,
		"normalize-space": func(text []byte) []byte { return new(value.Spacing).Collapse(make([]byte, 0, len(text)), text) },
	}
)

// round takes halves up, and keeps the sign of zero.
func round(n float64) float64 {
	whole := math.Floor(n)
	if n-whole >= 0.5 {
		whole++
	}
	return math.Copysign(whole, n)
}

func (c compiler) booleanCall(e *call) function[bool] {
	switch e.name {
	case "true", "false":
		return always(e.name == "true")
	case "boolean":
		return c.boolean(e.args[0])
	case "not":
		return convert(c.boolean(e.args[0]), func(holds bool) bool { return !holds })
	case "matches":
		return combine(c.regexp(e.args[1], e.args[2:]), c.string(e.args[0]), (*regexp.Regexp).Match)
	case "lang":
		return combine(c.string(e.args[0]), c.strings(e.args[1]), func(wanted []byte, own [][]byte) bool {
			return len(own) > 0 && strings.HasPrefix(strings.ToLower(string(own[0]))+"-", strings.ToLower(string(wanted))+"-")
		})
	case isAmong:
		return combine(c.nodes(e.args[0]), c.nodes(e.args[1]), func(one, all []ref) bool {
			return slices.ContainsFunc(one, func(r ref) bool {
				_, found := slices.BinarySearch(all, r)
				return found
			})
		})
	case hasID:
		attributes, wanted := c.nodes(e.args[0]), c.string(e.args[1])
		return func(v *Evaluator, at focus) bool {
			return slices.ContainsFunc(attributes(v, at), func(r ref) bool { return v.node(r).IsID && bytes.Equal(v.value(r), wanted(v, at)) })
		}
	}
	return combine(c.string(e.args[0]), c.string(e.args[1]), stringRelations[e.name])
}

func (c compiler) numberCall(e *call) function[float64] {
	switch e.name {
	case "position":
		return func(_ *Evaluator, at focus) float64 { return float64(at.position) }
	case "last":
		return func(_ *Evaluator, at focus) float64 { return float64(at.size) }
	case "count":
		return convert(c.nodes(e.args[0]), func(nodes []ref) float64 { return float64(len(nodes)) })
	case NamesakesBefore, NamesakesAfter:
		return namesakes(e.name == NamesakesAfter)
	case "string-length":
		return convert(c.string(e.args[0]), func(text []byte) float64 { return float64(utf8.RuneCount(text)) })
	case "sum":
		nodes := c.nodes(e.args[0])
		return func(v *Evaluator, at focus) (sum float64) {
			for _, r := range nodes(v, at) {
				sum += value.Number(v.value(r))
			}
			return sum
		}
	}
	return convert(c.number(e.args[0]), roundings[e.name])
}

func (c compiler) stringCall(e *call) function[[]byte] {
	switch e.name {
	case "name", "local-name", "namespace-uri":
		return ofFirst(c.nodes(e.args[0]), func(v *Evaluator, r ref) []byte {
			switch written, parts := v.name(r); e.name {
			case "name":
				return []byte(written)
			case "local-name":
				return []byte(parts.Local)
			default:
				return []byte(parts.URI)
			}
		})
	case "concat":
		return convert(c.each(e.args), func(texts [][]byte) []byte { return bytes.Join(texts, nil) })
	case "string-join":
		return combine(c.strings(e.args[0]), c.string(append(slices.Clip(e.args), &literal{})[1]), bytes.Join)
	case "substring-before", "substring-after":
		return combine(c.string(e.args[0]), c.string(e.args[1]), func(text, separator []byte) []byte {
			before, after, found := bytes.Cut(text, separator)
			if found && e.name == "substring-before" {
				return before
			}
			return after
		})
	case "substring":
		return c.substring(e)
	case "translate":
		return convert(c.each(e.args), func(texts [][]byte) []byte {
			return translate(texts[0], []rune(string(texts[1])), []rune(string(texts[2])))
		})
	case "replace":
		return combine(c.regexp(e.args[1], e.args[3:]), c.each([]expr{e.args[0], e.args[2]}), func(re *regexp.Regexp, texts [][]byte) []byte {
			return re.ReplaceAll(texts[0], goTemplate(texts[1]))
		})
	}
	return convert(c.string(e.args[0]), stringMaps[e.name])
}

func (c compiler) each(args []expr) function[[][]byte] {
	var all []function[[]byte]
	for _, arg := range args {
		all = append(all, c.string(arg))
	}
	return func(v *Evaluator, at focus) [][]byte {
		texts := make([][]byte, len(all))
		for i, f := range all {
			texts[i] = f(v, at)
		}
		return texts
	}
}

func (c compiler) substring(e *call) function[[]byte] {
	text, start := c.string(e.args[0]), c.number(e.args[1])
	var length function[float64]
	if len(e.args) > 2 {
		length = c.number(e.args[2])
	}
	return func(v *Evaluator, at focus) []byte {
		rest, from, to := text(v, at), round(start(v, at)), math.Inf(1)
		if length != nil {
			to = from + round(length(v, at))
		}
		if math.IsNaN(from) || math.IsNaN(to) {
			return nil
		}
		rest = rest[runesLength(rest, from-1):]
		return rest[:runesLength(rest, to-max(from, 1))]
	}
}

// runesLength returns the bytes that the first n characters of text take.
func runesLength(text []byte, n float64) (length int) {
	for i := 0.0; i < n && length < len(text); i++ {
		_, size := utf8.DecodeRune(text[length:])
		length += size
	}
	return length
}

func translate(text []byte, from, to []rune) []byte {
	return bytes.Map(func(r rune) rune {
		switch i := slices.Index(from, r); {
		case i < 0:
			return r
		case i < len(to):
			return to[i]
		}
		return -1
	}, text)
}

// goTemplate rewrites a replacement with $1, \$ and \\ for package regexp.
func goTemplate(replacement []byte) (template []byte) {
	for i := 0; i < len(replacement); i++ {
		c, rest := replacement[i], replacement[i+1:]
		if digits := len(rest) - len(bytes.TrimLeft(rest, "0123456789")); c == '$' && digits > 0 {
			template, i = append(append(append(template, "${"...), rest[:digits]...), '}'), i+digits
			continue
		}
		if c == '\\' && len(rest) > 0 && (rest[0] == '$' || rest[0] == '\\') {
			c, i = rest[0], i+1
		}
		if template = append(template, c); c == '$' {
			template = append(template, c)
		}
	}
	return template
}

// regexpText joins a regular expression and its flags, and gives up if they are bad.
func (s *source) regexpText(e expr, text, flags string) string {
	if strings.Trim(flags, "ims") != "" {
		panic(constraint.Errorf(constraint.Unsupported, s.Source, e.place().from, "not supported: flags other than i, m and s, as in %q", flags))
	} else if flags != "" {
		text = "(?" + flags + ")" + text
	}
	if _, err := regexp.Compile(text); err != nil {
		panic(constraint.Errorf(constraint.BadSyntax, s.Source, e.place().from, "%v", err))
	}
	return text
}

// regexp compiles again only when the text differs from the last.
func (c compiler) regexp(e expr, flags []expr) function[*regexp.Regexp] {
	type compiled struct {
		text, flags string
		*regexp.Regexp
	}
	var last atomic.Pointer[compiled]
	last.Store(&compiled{Regexp: regexp.MustCompile("")})
	textOf, flagsOf := c.string(e), c.string(append(slices.Clip(flags), &literal{})[0])
	f := func(v *Evaluator, at focus) *regexp.Regexp {
		text, flags, known := textOf(v, at), flagsOf(v, at), last.Load()
		if (known.text != string(text) || known.flags != string(flags)) && (v == nil || v.awaited == Done) {
			known = &compiled{string(text), string(flags), regexp.MustCompile(c.regexpText(e, string(text), string(flags)))}
			last.Store(known)
		}
		return known.Regexp
	}
	if isConstant(e) && (len(flags) == 0 || isConstant(flags[0])) {
		return always(f(nil, focus{}))
	}
	return f
}

// id has all attributes as its second argument.
func (c compiler) id(e *call) function[[]ref] {
	tokens := c.strings(e.args[0])
	index := once(c, e.args[1], same, func(c compiler) function[map[string]ref] {
		attributes := c.nodes(e.args[1])
		return func(v *Evaluator, at focus) map[string]ref {
			elements := map[string]ref{}
			for _, r := range slices.Backward(attributes(v, at)) {
				if v.node(r).IsID {
					elements[string(v.value(r))] = v.parent(r)
				}
			}
			return elements
		}
	})
	return func(v *Evaluator, at focus) []ref {
		l, elements := v.list(), index(v, at)
		for _, text := range tokens(v, at) {
			for token := range strings.FieldsFuncSeq(string(text), isSpace) {
				if r, ok := elements[token]; ok {
					*l = append(*l, r)
				}
			}
		}
		return inOrder(*l)
	}
}

func isSpace(r rune) bool { return r == ' ' || r == '\t' || r == '\n' || r == '\r' }
