package xpath

import (
	"bytes"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/pfgrep/pfgrep/constraint/value"
)

// stringRelations has the functions that relate two strings, for the evaluator and for the lowering.
var stringRelations = map[string]struct {
	holds    func(first, second []byte) bool
	op       value.Op // tests the first argument, if the second is constant
	converse value.Op // tests the second argument, if the first is constant
}{
	"contains":    {bytes.Contains, value.Contains, value.ContainedIn},
	"starts-with": {bytes.HasPrefix, value.StartsWith, value.PrefixOf},
	"ends-with":   {bytes.HasSuffix, value.EndsWith, value.SuffixOf},
}

// numberFunctions has the functions from one number to another.
var numberFunctions = map[string]func(float64) float64{
	"number":  identity[float64],
	"floor":   math.Floor,
	"ceiling": math.Ceil,
	"round":   round,
}

// stringFunctions has the functions from one string to another.
var stringFunctions = map[string]func([]byte) []byte{
	"string":          identity[[]byte],
	"lower-case":      bytes.ToLower,
	"upper-case":      bytes.ToUpper,
	"normalize-space": normalizeSpace,
}

func normalizeSpace(text []byte) []byte {
	return new(value.Spacing).Collapse(make([]byte, 0, len(text)), text)
}

// optionalString returns the ith argument, or the empty string if it is left out.
func optionalString(args []expr, i int) expr {
	if i < len(args) {
		return args[i]
	}
	return &literal{}
}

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
		return c.matches(e)
	case "lang":
		return combine(c.string(e.args[0]), c.strings(e.args[1]), isLanguage)
	case isAmong:
		return combine(c.nodes(e.args[0]), c.nodes(e.args[1]), intersects)
	case hasID:
		attributes, wanted := c.nodes(e.args[0]), c.string(e.args[1])
		return func(ev *Evaluator, at focus) bool {
			return slices.ContainsFunc(attributes(ev, at), func(r ref) bool {
				return ev.node(r).IsID && bytes.Equal(ev.value(r), wanted(ev, at))
			})
		}
	}
	return combine(c.string(e.args[0]), c.string(e.args[1]), stringRelations[e.name].holds)
}

// isLanguage reports whether a language is stated, and is the wanted one or a variant of it, as en-GB is of en.
func isLanguage(wanted []byte, stated [][]byte) bool {
	if len(stated) == 0 {
		return false
	}
	return strings.HasPrefix(strings.ToLower(string(stated[0]))+"-", strings.ToLower(string(wanted))+"-")
}

// intersects reports whether one of a few nodes is among many, which are in document order.
func intersects(few, many []ref) bool {
	return slices.ContainsFunc(few, func(r ref) bool {
		_, found := slices.BinarySearch(many, r)
		return found
	})
}

func (c compiler) numberCall(e *call) function[float64] {
	switch e.name {
	case "position":
		return func(_ *Evaluator, at focus) float64 { return float64(at.position) }
	case "last":
		return func(_ *Evaluator, at focus) float64 { return float64(at.size) }
	case "count":
		return nodeCount.over(c, e.args[0])
	case NamesakesBefore, NamesakesAfter:
		return namesakes(e.name == NamesakesAfter)
	case "string-length":
		return c.stringLength(e.args[0])
	case "sum":
		return nodeSum(value.Scientific).over(c, e.args[0])
	case sumOfDoubles:
		return nodeSum(value.Doubles).over(c, e.args[0])
	case "xs:double":
		return c.double(e.args[0])
	case "compare": // The order of UTF-8 is that of the code points.
		order := func(a, b []byte) float64 { return float64(bytes.Compare(a, b)) }
		return combine(c.string(e.args[0]), c.string(e.args[1]), order)
	case "compare-versions":
		return combine(c.string(e.args[0]), c.string(e.args[1]), compareVersions)
	}
	return convert(c.number(e.args[0]), numberFunctions[e.name])
}

func (c compiler) stringCall(e *call) function[[]byte] {
	switch e.name {
	case "name", "local-name", "namespace-uri":
		return c.ofFirst(e.args[0], func(ev *Evaluator, r ref) []byte {
			written, parts := ev.name(r)
			switch e.name {
			case "name":
				return []byte(written)
			case "local-name":
				return []byte(parts.Local)
			default:
				return []byte(parts.URI)
			}
		})
	case "concat":
		return joined(c.eachString(e.args), c.string(&literal{}))
	case "string-join":
		return joined(c.strings(e.args[0]), c.string(optionalString(e.args, 1)))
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
		return combine(copied(c.string(e.args[0])), c.eachString(e.args[1:]), func(text []byte, sets [][]byte) []byte {
			return translate(text, []rune(string(sets[0])), []rune(string(sets[1])))
		})
	case "replace":
		return c.replace(e)
	case "string":
		return c.string(e.args[0])
	}
	return convert(copied(c.string(e.args[0])), stringFunctions[e.name])
}

// eachString gives the strings of some arguments.
func (c compiler) eachString(args []expr) function[[][]byte] {
	var all []function[[]byte]
	for _, arg := range args {
		all = append(all, c.string(arg))
	}
	return func(ev *Evaluator, at focus) [][]byte {
		texts := make([][]byte, len(all))
		for i, f := range all {
			texts[i] = f(ev, at)
		}
		return texts
	}
}

// substring compiles substring(text, start, length), which counts characters from one.
func (c compiler) substring(e *call) function[[]byte] {
	text, start := c.string(e.args[0]), c.number(e.args[1])
	var length function[float64]
	if len(e.args) > 2 {
		length = c.number(e.args[2])
	}
	return func(ev *Evaluator, at focus) []byte {
		rest := text(ev, at)
		from := round(start(ev, at))
		to := math.Inf(1)
		if length != nil {
			to = from + round(length(ev, at))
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

// translate replaces each character of from by that at the same index of to, or drops it if to is too short.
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

// id compiles id(tokens), to which the parser has added all attributes as a second argument. The index of
// the IDs is cached, and has the first element for each.
func (c compiler) id(e *call) function[[]ref] {
	tokens := c.strings(e.args[0])
	index := compileCached(c, e.args[1], identity, func(c compiler) function[map[string]ref] {
		attributes := c.nodes(e.args[1])
		return func(ev *Evaluator, at focus) map[string]ref {
			elements := map[string]ref{}
			for _, r := range slices.Backward(attributes(ev, at)) {
				if ev.node(r).IsID {
					elements[string(ev.value(r))] = ev.parent(r)
				}
			}
			return elements
		}
	})
	return func(ev *Evaluator, at focus) []ref {
		list := ev.lists.borrow()
		elements := index(ev, at)
		for _, text := range tokens(ev, at) {
			for token := range strings.FieldsFuncSeq(string(text), isSpace) {
				if r, ok := elements[token]; ok {
					*list = append(*list, r)
				}
			}
		}
		return inDocumentOrder(*list)
	}
}

func isSpace(r rune) bool { return r == ' ' || r == '\t' || r == '\n' || r == '\r' }
