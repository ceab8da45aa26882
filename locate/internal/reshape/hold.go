// Package reshape has what the languages that make new data share: the tree that they
// hold, their budget, and a writer of XML.
package reshape

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/held"
	"github.com/pfgrep/pfgrep/locate"
	"github.com/pfgrep/pfgrep/stream"
)

// Query returns what a parser needs of a syntax.
func Query(source string, s locate.Syntax) *constraint.Query {
	return &constraint.Query{Source: source, Namespaces: s.Namespaces, Variables: s.Variables, Limits: constraint.Limits{MaxSize: s.MaxSize, MaxNesting: s.MaxNesting}}
}

// Scope returns the namespaces of a syntax.
func Scope(s locate.Syntax) (scope *held.Scope) {
	for _, prefix := range slices.Sorted(maps.Keys(s.Namespaces)) {
		scope = &held.Scope{Prefix: prefix, URI: s.Namespaces[prefix], Outer: scope}
	}
	return scope
}

// A Budget is what a program may take for one tree. Its methods [constraint.Fail].
type Budget struct {
	ctx     context.Context
	options locate.Options
	place   stream.Place
	spent   int64
	steps   uint32
}

// NewBudget takes its limits from the options.
func NewBudget(ctx context.Context, o locate.Options) *Budget {
	o.MaxMemory, o.MaxDepth = cmp.Or(o.MaxMemory, locate.DefaultMaxMemory), cmp.Or(o.MaxDepth, stream.DefaultMaxDepth)
	return &Budget{ctx: ctx, options: o}
}

// Spend accounts for memory.
func (b *Budget) Spend(bytes int) {
	if b.spent += int64(bytes); b.spent > b.options.MaxMemory {
		cause := fmt.Sprintf("the program needs more than %d bytes of memory; --each (Options.Each) runs it on one record at a time", b.options.MaxMemory)
		constraint.Fail(&locate.LimitError{Place: b.place, Cause: cause, Flag: "--max-memory", Option: "MaxMemory"})
	}
}

// Warn tells the user of something about the tree.
func (b *Budget) Warn(format string, args ...any) {
	if b.options.Warn != nil {
		b.options.Warn(&locate.SyntaxError{Place: b.place, Message: fmt.Sprintf(format, args...)})
	}
}

// Step looks at the context now and then.
func (b *Budget) Step() {
	if b.steps++; b.steps%(1<<12) == 0 && b.ctx.Err() != nil {
		constraint.Fail(b.ctx.Err())
	}
}

// Nest takes the depth of a result, or of the work on it.
func (b *Budget) Nest(depth int) {
	if b.Step(); depth > b.options.MaxDepth {
		constraint.Fail(&locate.LimitError{Place: b.place, Cause: fmt.Sprintf("the result nests more than %d deep", b.options.MaxDepth), Flag: "--max-depth", Option: "MaxDepth"})
	}
}

// Grow makes room for some more items. It doubles, where append would copy five times as much.
func Grow[T any](items []T, more int) []T {
	if len(items)+more <= cap(items) {
		return items
	}
	return append(make([]T, 0, 2*len(items)+more+16), items...)
}

// A Holder builds the tree of the whole input, or of each match of a pattern.
type Holder struct {
	Each    *locate.Pattern // may be nil
	Options locate.Options
	// Verbatim keeps comments, instructions and blank text, and gives each attribute its
	// value as a child too.
	Verbatim bool

	tree   held.Pages
	budget *Budget
	open   int32 // the innermost node that has not ended
	names  map[string]string
}

var wholeInput = sync.OnceValue(func() *locate.Pattern { return locate.MustCompile("/") })

// Run calls use for each tree, which is lent. That may [constraint.Fail].
func (h *Holder) Run(ctx context.Context, r io.Reader, use func(*held.Pages, *Budget)) error {
	h.budget, h.Options.Want = NewBudget(ctx, h.Options), locate.Position
	return cmp.Or(h.Each, wholeInput()).Visit(ctx, r, h.Options, locate.Visitor{
		Enter: h.enter,
		Event: h.event,
		Leave: func(*locate.Match) (err error) {
			defer constraint.Catch(&err)
			h.endText()
			h.end()
			use(&h.tree, h.budget)
			return nil
		},
	})
}

func (h *Holder) enter(m *locate.Match) error {
	const mostNames = 1 << 12
	t := &h.tree
	t.Reset()
	h.open = 0
	t.Add(constraint.Document, "", nil)
	if h.budget.spent, h.budget.place = 0, (stream.Place{Offset: m.Start, Line: m.Line, Column: m.Column}); h.names == nil || len(h.names) > mostNames {
		h.names = map[string]string{}
	}
	return nil
}

func (h *Holder) begin(kind constraint.Kind, name string, scope *held.Scope) {
	index := h.tree.Len()
	h.tree.Add(kind, name, scope).Parent, h.open = h.open, index
}

func (h *Holder) end() {
	n := h.tree.At(h.open)
	if n.End, n.To, h.open = h.tree.Len(), len(h.tree.Values), n.Parent; n.HasText() {
		n.To = len(h.tree.Text)
	}
}

func (h *Holder) endText() {
	t := &h.tree
	if n := h.tree.At(h.open); n.Kind != constraint.Text {
		return
	} else if !h.Verbatim && len(bytes.TrimLeft(t.Text[n.From:], " \t\r\n")) == 0 {
		t.Nodes, t.Text, h.open = t.Nodes[:len(t.Nodes)-1], t.Text[:n.From], n.Parent
	} else {
		h.end()
	}
}

func (h *Holder) event(e *locate.Event) (err error) {
	defer constraint.Catch(&err)
	t := &h.tree
	before := t.Bytes()
	switch {
	case e.Kind == locate.TextNode:
		if h.tree.At(h.open).Kind != constraint.Text {
			h.begin(constraint.Text, "", nil)
		}
		t.Text = append(Grow(t.Text, len(e.Text)), e.Text...)
	case e.Kind == locate.ElementNode:
		if h.endText(); e.Ends {
			h.end()
		} else {
			h.element(e)
		}
	case h.Verbatim || e.Kind == locate.AttributeNode:
		if h.endText(); e.Begins {
			h.begin(e.Kind, e.Name, nil)
		}
		if t.Values = append(t.Values, e.Text...); e.Ends {
			h.endLeaf()
		}
	}
	h.budget.Spend(int(t.Bytes() - before))
	return nil
}

func (h *Holder) endLeaf() {
	t := &h.tree
	if n := *h.tree.At(h.open); h.Verbatim && n.Kind == constraint.Attribute && n.From < len(t.Values) {
		h.begin(constraint.Text, "", nil)
		t.Text = append(Grow(t.Text, len(t.Values)-n.From), t.Values[n.From:]...)
		h.end()
	}
	h.end()
}

func (h *Holder) element(e *locate.Event) {
	scope := h.tree.At(h.open).Scope
	attrs := slices.DeleteFunc(e.Attrs, func(a locate.Attr) bool {
		prefix, declares := stream.Declares([]byte(a.Name))
		if declares {
			scope = &held.Scope{Prefix: string(prefix), URI: a.Value, Outer: scope}
		}
		return declares
	})
	h.begin(constraint.Element, e.Name, scope)
	for _, a := range attrs {
		name, known := h.names[a.Name]
		if !known {
			name = strings.Clone(a.Name) // not a part of the whole tag
			h.names[name] = name
		}
		h.begin(constraint.Attribute, name, scope)
		h.tree.Values = append(h.tree.Values, a.Value...)
		h.endLeaf()
	}
}
