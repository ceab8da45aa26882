package htmltree

import (
	"maps"
	"strings"

	"golang.org/x/net/html/atom"
)

// A Space is the namespace of an element, which decides how its names are spelt.
type Space uint8

// The namespaces. AsWritten is for a tree that was built elsewhere.
const (
	HTML Space = iota
	SVG
	MathML
	AsWritten
)

// A Tag is a name that the input has used.
type Tag struct {
	// IDs are for the sink to number the name in each space. They are zero at first.
	IDs [AsWritten + 1]uint16

	name       string
	atom       atom.Atom
	traits     traits
	mixedCase  bool     // perhaps
	start, end []byte   // its markup where it is implied
	innermost  [2]int32 // in the stack, of those in HTML and of the others
}

// Name spells t for a namespace.
func (t *Tag) Name(s Space) string {
	if s == SVG {
		return svgElementName(t.name)
	}
	return t.name
}

type traits uint16

const (
	special     traits = 1 << iota
	limitsScope        // an end tag does not reach beyond it
	block              // its start tag ends a paragraph, and its end tag all inside it
	heading
	formats     // it is reopened after a block has ended it
	endsItself  // its end tag is implied
	belongsHead // it is read the same anywhere
	tablePart
	leavesForeign // its start tag ends SVG and MathML
	void
	rawText
)

const (
	blocks = "address article aside blockquote center details dir div dl fieldset figcaption figure footer header hgroup main menu nav ol search section summary ul "
	voids  = "area base basefont bgsound br col embed frame hr img input keygen link meta param source track wbr "
	raws   = "iframe noembed noframes noscript plaintext script style xmp "
	limits = "applet caption html marquee object select table td template th "
	parts  = "caption col colgroup tbody td tfoot th thead tr "
	heads  = "h1 h2 h3 h4 h5 h6 "
)

var traitsOf = func() map[string]traits {
	all := map[string]traits{}
	for trait, names := range map[traits]string{
		special:       blocks + voids + raws + limits + parts + heads + "body button dd dt form frameset head li listing p pre textarea title",
		limitsScope:   limits,
		block:         blocks + "dialog",
		heading:       heads,
		formats:       "a b big code em font i nobr s small strike strong tt u",
		endsItself:    "dd dt li optgroup option p rb rp rt rtc",
		belongsHead:   "base basefont bgsound link meta noframes script style template title",
		tablePart:     parts,
		leavesForeign: heads + "b big blockquote body br center code dd div dl dt em embed head hr i img li listing menu meta nobr ol p pre ruby s small span strike strong sub sup table tt u ul var",
		void:          voids,
		rawText:       raws,
	} {
		for name := range strings.FieldsSeq(names) {
			all[name] |= trait
		}
	}
	return all
}()

func (t *Tag) is(some traits) bool { return t.traits&some != 0 }

// tags has one Tag for each name of an open element, and for others while there is room.
type tags struct {
	byName map[string]*Tag
	byAtom map[atom.Atom]*Tag
	recent [256]*Tag
	folded []byte
	limit  int
}

func (ts *tags) named(name []byte, fold bool) *Tag {
	slot := &ts.recent[(len(name)*61+int(name[0])*7+int(name[len(name)-1]))%len(ts.recent)]
	if t := *slot; t == nil || t.name != string(name) || fold && t.mixedCase {
		*slot = ts.find(name, fold)
	}
	return *slot
}

func (ts *tags) find(name []byte, fold bool) *Tag {
	if fold {
		ts.folded = appendFolded(ts.folded[:0], name)
		name = ts.folded
	}
	if t := ts.byName[string(name)]; t != nil {
		return t
	}
	if len(ts.byName) >= ts.limit {
		ts.makeRoom()
	}
	t := &Tag{name: string(name), atom: atom.Lookup(name), traits: traitsOf[string(name)], mixedCase: !fold}
	t.start, t.end, ts.byName[t.name] = []byte("<"+t.name+">"), []byte("</"+t.name+">"), t
	if t.atom != 0 {
		ts.byAtom[t.atom] = t
	}
	return t
}

func (ts *tags) makeRoom() {
	const spare = 1 << 10
	if ts.byName == nil {
		ts.byName, ts.byAtom = map[string]*Tag{}, map[atom.Atom]*Tag{}
	}
	maps.DeleteFunc(ts.byName, func(_ string, t *Tag) bool { return t.atom == 0 && t.innermost == [2]int32{} })
	clear(ts.recent[:])
	ts.limit = 2*len(ts.byName) + spare
}

func (ts *tags) of(a atom.Atom) *Tag {
	if t := ts.byAtom[a]; t != nil {
		return t
	}
	return ts.find([]byte(a.String()), true)
}
