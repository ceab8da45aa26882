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

// A Tag is the name of an element. While any element of that name is open, the name has only one Tag, so
// pointers can be compared.
type Tag struct {
	// IDs are for the sink to number the name in each space. They are zero at first.
	IDs [AsWritten + 1]uint16

	name         string
	atom         atom.Atom // It is zero for a name that package atom does not know.
	traits       traits
	mayHaveUpper bool // The name was not folded to lower case.

	startMarkup, endMarkup []byte                  // These tags are inserted where the input only implies them.
	innermost              [foreignChain + 1]int32 // The heads of the tag's chains in the [stack].
}

// Name spells t for a namespace.
func (t *Tag) Name(s Space) string { return spellElement(t.name, s) }

// traits is a set of the categories by which the standard's rules treat elements.
type traits uint16

const (
	special           traits = 1 << iota // It is in the standard's special category.
	limitsScope                          // An end tag inside it does not reach beyond it.
	block                                // Its start tag ends a paragraph, and its end tag ends all inside it.
	heading                              // It is one of h1 to h6.
	formattingElement                    // It is opened again after a block has ended it.
	impliedEnd                           // Its end tag may be implied.
	headContent                          // The rules for the head apply to it, wherever it stands.
	tablePart                            // It belongs inside a table.
	leavesForeign                        // Its start tag ends SVG and MathML.
	void                                 // It has no content and no end tag.
	rawText                              // Its content is text without character references.
)

// Each of these lists ends in a blank, so that they can be joined.
const (
	blockNames = "address article aside blockquote center details dir div dl fieldset figcaption figure footer " +
		"header hgroup main menu nav ol search section summary ul "
	voidNames = "area base basefont bgsound br col embed frame hr img input keygen link meta param source track wbr "

	rawTextNames    = "iframe noembed noframes noscript plaintext script style xmp "
	scopeLimitNames = "applet caption html marquee object select table td template th "
	tablePartNames  = "caption col colgroup tbody td tfoot th thead tr "
	headingNames    = "h1 h2 h3 h4 h5 h6 "
)

var namesByTrait = map[traits]string{
	special: blockNames + voidNames + rawTextNames + scopeLimitNames + tablePartNames + headingNames +
		"body button dd dt form frameset head li listing p pre textarea title",
	limitsScope:       scopeLimitNames,
	block:             blockNames + "dialog",
	heading:           headingNames,
	formattingElement: "a b big code em font i nobr s small strike strong tt u",
	impliedEnd:        "dd dt li optgroup option p rb rp rt rtc",
	headContent:       "base basefont bgsound link meta noframes script style template title",
	tablePart:         tablePartNames,
	leavesForeign: headingNames + "b big blockquote body br center code dd div dl dt em embed head hr i img li " +
		"listing menu meta nobr ol p pre ruby s small span strike strong sub sup table tt u ul var",
	void:    voidNames,
	rawText: rawTextNames,
}

var traitsOf = func() map[string]traits {
	all := map[string]traits{}
	for trait, names := range namesByTrait {
		for name := range strings.FieldsSeq(names) {
			all[name] |= trait
		}
	}
	return all
}()

// is reports whether t has any of some traits.
func (t *Tag) is(some traits) bool { return t.traits&some != 0 }

// isOrdinary reports whether t is in none of the categories that matter in the body.
func (t *Tag) isOrdinary() bool { return t.traits&^leavesForeign == 0 }

// spareTags is how many new names a tagTable takes, beyond twice those that it must keep, before it evicts
// again. A page that uses fewer names never has one evicted, and the doubling keeps the time linear.
const spareTags = 1 << 10

// A tagTable interns names. It keeps the tags of open elements and of known names, and others up to a limit.
type tagTable struct {
	byName map[string]*Tag
	byAtom map[atom.Atom]*Tag
	recent [256]*Tag // A cache by a cheap hash, which spares most tags the folding and the map.
	folded []byte    // Scratch space for a name in lower case.
	limit  int       // The size of byName at which to evict.
}

// named returns the tag for a name as it is written.
func (table *tagTable) named(name []byte, foldCase bool) *Tag {
	hash := len(name)*61 + int(name[0])*7 + int(name[len(name)-1]) // The factors only spread the names.
	slot := &table.recent[hash%len(table.recent)]
	if t := *slot; t == nil || t.name != string(name) || foldCase && t.mayHaveUpper {
		*slot = table.intern(name, foldCase)
	}
	return *slot
}

// of returns the tag for a known name.
func (table *tagTable) of(name atom.Atom) *Tag {
	if t := table.byAtom[name]; t != nil {
		return t
	}
	return table.intern([]byte(name.String()), true)
}

func (table *tagTable) intern(name []byte, foldCase bool) *Tag {
	if foldCase {
		table.folded = appendFolded(table.folded[:0], name)
		name = table.folded
	}
	if t := table.byName[string(name)]; t != nil {
		return t
	}
	if len(table.byName) >= table.limit {
		table.makeRoom()
	}
	t := &Tag{name: string(name), atom: atom.Lookup(name), traits: traitsOf[string(name)], mayHaveUpper: !foldCase}
	t.startMarkup = []byte("<" + t.name + ">")
	t.endMarkup = []byte("</" + t.name + ">")
	table.byName[t.name] = t
	if t.atom != 0 {
		table.byAtom[t.atom] = t
	}
	return t
}

// makeRoom makes the maps of a new table, or evicts the unknown names that no open element has.
func (table *tagTable) makeRoom() {
	if table.byName == nil {
		table.byName = map[string]*Tag{}
		table.byAtom = map[atom.Atom]*Tag{}
	}
	maps.DeleteFunc(table.byName, func(_ string, t *Tag) bool {
		return t.atom == 0 && t.innermost[htmlChain] == 0 && t.innermost[foreignChain] == 0
	})
	clear(table.recent[:])
	table.limit = 2*len(table.byName) + spareTags
}
