package reshape

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"strings"
	"sync"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/held"
	"github.com/pfgrep/pfgrep/locate"
	"github.com/pfgrep/pfgrep/locate/internal/heldtree"
	"github.com/pfgrep/pfgrep/stream"
)

// A Holder reads the whole input into a tree, or each match of a pattern into a tree of its own.
// Every tree has a document node at its top. Namespace declarations become scopes, not attributes.
type Holder struct {
	// Each selects the records. If it is nil, the whole input is one record.
	Each    *locate.Pattern
	Options locate.Options
	// Verbatim keeps comments, processing instructions and blank text, and gives each
	// attribute its value as a child too.
	Verbatim bool
}

var wholeInput = sync.OnceValue(func() *locate.Pattern { return locate.MustCompile("/") })

// Run calls use for each tree, which is lent until use returns. The budget has been charged for the tree.
// If use gives up by [constraint.Fail], Run returns that error.
func (h Holder) Run(ctx context.Context, r io.Reader, use func(*held.Pages, *Budget)) error {
	l := &loader{verbatim: h.Verbatim, budget: NewBudget(ctx, h.Options)}
	h.Options.Want = locate.Position
	return cmp.Or(h.Each, wholeInput()).Visit(ctx, r, h.Options, locate.Visitor{
		Enter: l.beginTree,
		Event: l.event,
		Leave: func(*locate.Match) (err error) {
			defer constraint.Catch(&err)
			use(l.endTree(), l.budget)
			return nil
		},
	})
}

// maxSharedNames is the number of attribute names above which the next tree begins with none. It is ample
// for a real vocabulary, and keeps names that differ in every record from piling up.
const maxSharedNames = 1 << 12

// A loader turns the events of one match after another into trees.
type loader struct {
	verbatim bool
	budget   *Budget
	tree     heldtree.Builder
	textMark heldtree.Mark     // where the open text node begins, if there is one
	names    map[string]string // one copy of each attribute name
}

func (l *loader) beginTree(m *locate.Match) error {
	l.budget.beginTree(stream.Place{Offset: m.Start, Line: m.Line, Column: m.Column})
	l.tree.Reset(heldtree.Paged)
	l.tree.Begin(constraint.Document, "", nil)
	if l.names == nil || len(l.names) > maxSharedNames {
		l.names = map[string]string{}
	}
	return nil
}

func (l *loader) endTree() *held.Pages {
	l.endText()
	l.tree.End(l.tree.Innermost())
	return l.tree.Pages()
}

func (l *loader) event(e *locate.Event) (err error) {
	defer constraint.Catch(&err)
	before := l.tree.Bytes()
	switch {
	case e.Kind == locate.TextNode:
		l.text(e.Text)
	case e.Kind == locate.ElementNode && e.Ends:
		l.endText()
		l.tree.End(l.tree.Innermost())
	case e.Kind == locate.ElementNode:
		l.endText()
		l.beginElement(e)
	case l.verbatim || e.Kind == locate.AttributeNode:
		l.endText()
		l.leaf(e)
	}
	l.budget.Spend(int(l.tree.Bytes() - before))
	return nil
}

// text adds a piece to the open text node, or begins one.
func (l *loader) text(piece []byte) {
	if l.tree.Innermost().Kind != constraint.Text {
		l.textMark = l.tree.Mark()
		l.tree.Begin(constraint.Text, "", nil)
	}
	l.tree.ReserveText(len(piece))
	l.tree.AppendText(piece)
}

// endText ends the open text node, if there is one. Only then is it known whether the text is blank.
func (l *loader) endText() {
	node := l.tree.Innermost()
	if node.Kind != constraint.Text {
		return
	}
	l.tree.End(node)
	if !l.verbatim && len(bytes.TrimLeft(l.tree.Pages().Value(node), " \t\r\n")) == 0 {
		l.tree.DropText(node)
		l.tree.Drop(l.textMark)
	}
}

// leaf takes a piece of a comment, of a processing instruction, or of an attribute that is itself a record.
func (l *loader) leaf(e *locate.Event) {
	if e.Begins {
		l.tree.Begin(e.Kind, e.Name, nil)
	}
	l.tree.AppendValue(e.Text)
	if e.Ends {
		l.endLeaf()
	}
}

// endLeaf ends an attribute, a comment or a processing instruction.
func (l *loader) endLeaf() {
	leaf := l.tree.Innermost()
	value := l.tree.Pages().Values[leaf.From:]
	if l.verbatim && leaf.Kind == constraint.Attribute && len(value) > 0 {
		l.text(value)
		l.endText()
		leaf = l.tree.Innermost() // adding the child may have moved it
	}
	l.tree.End(leaf)
}

// beginElement adds an open element with its attributes.
func (l *loader) beginElement(e *locate.Event) {
	outer := l.tree.Innermost().Scope
	scope := outer
	for _, a := range e.Attrs {
		if prefix, declares := stream.Declares([]byte(a.Name)); declares {
			scope = &held.Scope{Prefix: string(prefix), URI: a.Value, Outer: scope}
		}
	}
	l.tree.Begin(constraint.Element, e.Name, scope)
	for _, a := range e.Attrs {
		if scope != outer && isDeclaration(a.Name) {
			continue
		}
		l.tree.Begin(constraint.Attribute, l.sharedName(a.Name), scope)
		l.tree.AppendValue([]byte(a.Value))
		l.endLeaf()
	}
}

func isDeclaration(name string) bool {
	_, declares := stream.Declares([]byte(name))
	return declares
}

// sharedName returns a copy of an attribute's name. The name in an event is part of a string with all
// the attributes of the tag, which the tree would otherwise keep alive.
func (l *loader) sharedName(name string) string {
	shared, known := l.names[name]
	if !known {
		shared = strings.Clone(name)
		l.names[shared] = shared
	}
	return shared
}
