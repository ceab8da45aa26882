package edit

// A tagGuard follows the rest of a tag from which an attribute is cut. It drops the later attributes of the same
// name, which would count in its place, and keeps a cut from making /> or giving a value to a name without one.
// A well-formed tag passes unchanged.
type tagGuard struct {
	state tagState
	quote byte // that ends the current value
	last  byte // the latest character that is written, also outside a tag; zero if it does not matter

	name    []byte   // of the current attribute, for comparison
	held    []byte   // the bytes of that name, until it is whole
	deleted []string // the names that are cut from this tag, up to maxDeletedNames
	// moreDeleted has any further names.
	moreDeleted map[string]bool

	isDropping        bool // the current attribute is a repetition
	isAtCut           bool // nothing but white space is written since the last cut
	isPastDeletedName bool // the rest of the current match is of no interest
}

// maxDeletedNames is the number of names up to which a linear search is cheaper than a map.
const maxDeletedNames = 8

// A tagState is a place in a tag.
type tagState uint8

const (
	outsideTag tagState = iota
	beforeName
	inName
	afterName
	beforeValue
	inQuotes
	inBareValue
)

func (t *tagGuard) isOpen() bool { return t.state != outsideTag }

func (t *tagGuard) beginCut(out *output) {
	if t.state == inName {
		t.endName(out)
	}
	t.state = beforeName
	t.name = t.name[:0]
	t.isDropping = false
}

// takeDeleted gets the characters of the attribute that is cut, to learn its name.
func (t *tagGuard) takeDeleted(out *output, c byte, raw []byte) {
	if t.isPastDeletedName || len(t.name) > 0 && endsName(c) {
		t.isPastDeletedName = true
		return
	}
	t.extendName(out, c, raw)
}

func (t *tagGuard) endCut() {
	if !t.isOpen() {
		return
	}
	t.isPastDeletedName = false
	t.isAtCut = true
	switch {
	case len(t.deleted) < maxDeletedNames:
		t.deleted = append(t.deleted, string(t.name))
	case t.moreDeleted == nil:
		t.moreDeleted = map[string]bool{string(t.name): true}
	default:
		t.moreDeleted[string(t.name)] = true
	}
}

func endsName(c byte) bool { return isSpace(c) || c == '=' || c == '/' || c == '>' }

func (t *tagGuard) extendName(out *output, c byte, raw []byte) {
	switch {
	case c == beyondASCII:
		t.name = append(t.name, raw...)
	case out.isHTML && 'A' <= c && c <= 'Z':
		t.name = append(t.name, c-'A'+'a')
	default:
		t.name = append(t.name, c)
	}
}

// take gets the next character that is in no match, and its bytes.
func (t *tagGuard) take(out *output, c byte, raw []byte) {
	isQuote := c == '"' || c == '\''
	if t.state == inName && (endsName(c) || isQuote && !out.isHTML) {
		t.endName(out)
	}
	if t.state == inBareValue && (isSpace(c) || c == '>' || isQuote && !out.isHTML) {
		t.state = beforeName
	}
	switch {
	case t.state == inName:
		t.extendName(out, c, raw)
		t.held = append(t.held, raw...)
		return
	case t.state == inQuotes && c == t.quote:
		t.state = beforeName
	case t.state == inQuotes || t.state == inBareValue:
	case isSpace(c):
		t.write(out, c, raw)
		return
	case t.state == afterName && c == '=':
		t.state = beforeValue
	case t.state == beforeValue && isQuote:
		t.state, t.quote = inQuotes, c
	case t.state == beforeValue && c != '>':
		t.state = inBareValue
	default:
		t.takeBetweenAttributes(out, c, raw)
		return
	}
	if !t.isDropping {
		t.write(out, c, raw)
	}
}

// takeBetweenAttributes gets a character other than white space that belongs to no earlier attribute.
func (t *tagGuard) takeBetweenAttributes(out *output, c byte, raw []byte) {
	if t.isAtCut {
		t.separate(out, c)
	}
	t.isDropping = false
	switch {
	case c == '>':
		*t = tagGuard{name: t.name, held: t.held, deleted: t.deleted[:0]}
	case c == '/':
		t.state = beforeName
	case !out.isHTML && (c == '"' || c == '\''):
		t.state, t.quote = inQuotes, c
	case !out.isHTML && c == '=':
		t.state = beforeValue
	default:
		t.state = inName
		t.name = t.name[:0]
		t.extendName(out, c, raw)
		t.held = append(t.held, raw...)
		return
	}
	t.write(out, c, raw)
}

// separate writes what keeps the first character after a cut apart from what is before that.
func (t *tagGuard) separate(out *output, c byte) {
	switch {
	case c == '>' && t.last == '/':
		out.addASCII(" ")
	case c == '=' && out.isHTML:
		out.addASCII("/")
	case c == '=':
		out.addASCII(`""`) // A scanner passes over a value without a name.
	}
}

// endName writes the name that is held back, unless it is a repetition.
func (t *tagGuard) endName(out *output) {
	t.isDropping = t.moreDeleted[string(t.name)]
	for _, name := range t.deleted {
		t.isDropping = t.isDropping || name == string(t.name)
	}
	if t.isDropping {
		t.isAtCut = true
	} else {
		t.write(out, beyondASCII, t.held)
	}
	t.held = t.held[:0]
	t.state = afterName
}

func (t *tagGuard) write(out *output, c byte, raw []byte) {
	out.add(raw)
	t.last = c
	t.isAtCut = t.isAtCut && isSpace(c)
}
