package format

import (
	"slices"

	"github.com/pfgrep/pfgrep/locate"
	"github.com/pfgrep/pfgrep/locate/internal/xmlout"
	"github.com/pfgrep/pfgrep/stream"
)

// Indented returns a visitor that gives h each match in pieces, with each child on a line
// of its own in Source. A text node and an attribute also have their Text.
//
// It leaves alone the content of an element that has text of its own, or has xml:space set
// to preserve. To know that, it looks ahead by a few hundred kilobytes.
func Indented(h locate.Handler) locate.Visitor {
	in := &indenter{handler: h}
	return locate.Visitor{Enter: in.enter, Event: in.event, Leave: in.leave}
}

const (
	// lookahead is how much markup an indenter gathers before it lays that out. It is meant
	// to hold any usual paragraph of mixed content, while a match of any size streams through.
	lookahead = 256 << 10
	// maxItemText is how much text of one node an item has. It is more than nearly any node has.
	maxItemText = 64 << 10
	// reusedLevels is more than the elements of a usual record, which so needs no allocation.
	reusedLevels = 256
	// maxIndent is the level at which indentation stops growing, so that the output stays linear in the input.
	maxIndent = 64
)

// An indenter works in two steps, because text late in an element forbids line breaks early in it. It first
// writes each event as markup and notes an item for it. When the match ends or the lookahead is full,
// it copies the items to the output, with line breaks in the place of blank text.
type indenter struct {
	handler locate.Handler
	match   locate.Match // the pattern for the pieces that go to the handler
	open    []*level     // the outermost first, which stands for the outside of the match
	begun   bool         // some of this match has been laid out

	levels     [reusedLevels]level // for the first elements of each match
	usedLevels int

	leaf   leaf
	items  []item // that wait to be laid out
	markup []byte // the markup of the items
	text   []byte // the text of the items, if the match is a text node or an attribute
	out    []byte // a buffer that is reused
}

// A level is what is known of the content of one element. Its items outlast its end and point to it.
type level struct {
	outer     *level
	depth     int
	verbatim  bool // the content is written as it is
	hasMarkup bool // the content has a child that is not text
}

// An item is a tag, or a piece of text, of a comment or of a processing instruction.
type item struct {
	level *level // the content that it is in, or for an end tag the content that it ends
	end   int    // its markup goes from the end of the item before to this index

	isStartTag, isEndTag bool
	isBlank              bool
	beginsLine           bool // unless its level turns out to be verbatim
}

// A leaf is a node without children whose item is the last, and may still grow. Events cut a node wherever reads
// end. An indenter cuts it at places of its own, so that its layout does not depend on those.
type leaf struct {
	kind locate.Kind // zero if the last item is complete
	size int         // of the item's text
}

func (in *indenter) enter(m *locate.Match) error {
	in.match = *m
	in.usedLevels = 0
	in.open = append(in.open[:0], in.newLevel(level{}))
	in.begun = false
	// A match in which the input has broken off never came to its end.
	in.leaf = leaf{}
	in.dropItems()
	return nil
}

func (in *indenter) newLevel(l level) *level {
	if in.usedLevels == reusedLevels {
		return new(l)
	}
	reused := &in.levels[in.usedLevels]
	in.usedLevels++
	*reused = l
	return reused
}

func (in *indenter) leave(m *locate.Match) error {
	in.match.End = m.End
	return in.flush(false)
}

func (in *indenter) event(e *locate.Event) error {
	if e.Kind != in.leaf.kind || e.Begins {
		if err := in.beginItem(e.Begins); err != nil {
			return err
		}
	}
	it := &in.items[len(in.items)-1]
	switch {
	case e.Kind == locate.ElementNode && e.Begins:
		in.startTag(e, it)
	case e.Kind == locate.ElementNode:
		in.endTag(e, it)
	case in.leaf.size+len(e.Text) > maxItemText:
		return in.longLeaf(*e)
	default:
		in.extendLeaf(e, it)
	}
	it.end = len(in.markup)
	return nil
}

// beginItem adds an empty item, after it has made room in the lookahead.
func (in *indenter) beginItem(beginsNode bool) error {
	if size := len(in.markup); size > lookahead {
		// What becomes of a start tag or of blank text depends on the next event, so a piece rather ends elsewhere.
		last := in.items[len(in.items)-1]
		if goodPlace := !last.isStartTag && !last.isBlank; goodPlace || size > 2*lookahead {
			if err := in.flush(true); err != nil {
				return err
			}
		}
	}
	content := in.open[len(in.open)-1]
	content.hasMarkup = content.hasMarkup || beginsNode
	in.items = append(in.items, item{level: content, beginsLine: beginsNode})
	in.leaf = leaf{}
	return nil
}

// longLeaf spreads an event over several items.
func (in *indenter) longLeaf(rest locate.Event) error {
	for {
		part := rest
		room := maxItemText - in.leaf.size
		if len(rest.Text) > room {
			part.Text = rest.Text[:stream.WholeRunes(rest.Text[:room])]
			part.Ends = false
		}
		it := &in.items[len(in.items)-1]
		in.extendLeaf(&part, it)
		it.end = len(in.markup)
		rest.Text = rest.Text[len(part.Text):]
		rest.Begins = false
		if len(rest.Text) == 0 {
			return nil
		}
		if err := in.beginItem(false); err != nil {
			return err
		}
	}
}

func (in *indenter) extendLeaf(e *locate.Event, it *item) {
	switch e.Kind {
	case locate.CommentNode:
		in.comment(e)
	case locate.InstructionNode:
		in.instruction(e)
	default:
		in.characters(e, it)
	}
	in.leaf = leaf{kind: e.Kind, size: in.leaf.size + len(e.Text)}
}

func (in *indenter) startTag(e *locate.Event, it *item) {
	in.markup = xmlout.OpenTag(in.markup, e.Name)
	for _, a := range e.Attrs {
		in.markup = xmlout.AppendAttribute(in.markup, a.Name, a.Value)
	}
	in.markup = xmlout.CloseTag(in.markup, false)
	it.isStartTag = true

	preserves := slices.Contains(e.Attrs, locate.Attr{Name: "xml:space", Value: "preserve"})
	in.open = append(in.open, in.newLevel(level{outer: it.level, depth: len(in.open), verbatim: preserves}))
}

func (in *indenter) endTag(e *locate.Event, it *item) {
	if last := len(in.items) - 2; last >= 0 && in.items[last].isStartTag {
		in.items[last].end-- // the start tag loses its ">", and this item is the "/>"
		in.markup = xmlout.MakeEmpty(in.markup)
	} else {
		in.markup = xmlout.AppendEndTag(in.markup, e.Name)
	}
	it.isEndTag = true
	it.beginsLine = it.level.hasMarkup
	in.open = in.open[:len(in.open)-1]
}

func (in *indenter) comment(e *locate.Event) {
	if e.Begins {
		in.markup = xmlout.OpenComment(in.markup)
	}
	in.markup = append(in.markup, e.Text...)
	if e.Ends {
		in.markup = xmlout.CloseComment(in.markup)
	}
}

func (in *indenter) instruction(e *locate.Event) {
	if e.Begins {
		in.markup = xmlout.OpenInstruction(in.markup, e.Name)
	}
	in.markup = append(in.markup, e.Text...)
	if e.Ends {
		in.markup = xmlout.CloseInstruction(in.markup)
	}
}

// characters takes a piece of text, or of the value of an attribute that is the match.
func (in *indenter) characters(e *locate.Event, it *item) {
	isMatch := e.Kind == in.match.Kind
	if isMatch {
		in.text = append(in.text, e.Text...)
	}
	needsNoEscape := isIndent(e.Text)
	if needsNoEscape {
		in.markup = append(in.markup, e.Text...)
	} else {
		in.markup = xmlout.AppendText(in.markup, e.Text)
	}
	it.isBlank = (it.isBlank || in.leaf.size == 0) && (needsNoEscape || isBlank(e.Text))
	it.beginsLine = false
	if isMatch || !it.isBlank {
		it.level.verbatim = true
	}
}

// isIndent reports whether text has only blanks, tabs and line feeds, as most text between tags does.
func isIndent(text []byte) bool {
	for _, c := range text {
		if c != '\t' && c != ' ' && c != '\n' {
			return false
		}
	}
	return true
}

// flush gives the handler the items as one piece of the match.
func (in *indenter) flush(more bool) error {
	in.out = in.layOut(in.out[:0])
	piece := in.match
	piece.Text = in.text
	piece.More = more
	if piece.Kind != locate.AttributeNode {
		piece.Source = in.out
	}
	in.dropItems()
	in.match.Continued = true
	return in.handler(&piece)
}

func (in *indenter) dropItems() {
	in.items = in.items[:0]
	in.markup = in.markup[:0]
	in.text = in.text[:0]
}

// layOut appends the markup of the items, indented.
func (in *indenter) layOut(dst []byte) []byte {
	from := 0
	for _, it := range in.items {
		content := it.level
		if content.outer != nil && content.outer.verbatim {
			content.verbatim = true
		}
		if it.beginsLine && !content.verbatim && in.begun {
			depth := content.depth
			if it.isEndTag {
				depth--
			}
			dst = append(dst, '\n')
			dst = xmlout.AppendIndent(dst, min(depth, maxIndent))
		}
		isOldIndent := it.isBlank && !content.verbatim && content.hasMarkup
		if !isOldIndent {
			dst = append(dst, in.markup[from:it.end]...)
		}
		from = it.end
		in.begun = true
	}
	return dst
}
