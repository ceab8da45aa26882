package unql

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/locate"
	"github.com/pfgrep/pfgrep/locate/internal/graph"
	"github.com/pfgrep/pfgrep/locate/internal/xmlout"
)

// An unfolder gives a visitor results as trees. A node on a cycle is written once, with an id.
type unfolder struct {
	locate.Visitor
	graph *graph.Graph
	*result
	results int64

	ids    map[int32]string // by block
	lastID int
	event  locate.Event
	attrs  []locate.Attr
}

func (u *unfolder) unfold(r *result) {
	u.result, u.ids = r, map[int32]string{}
	for _, m := range r.members[0] {
		u.call(u.Enter)
		if u.Event != nil {
			u.member(m, 1)
		}
		u.call(u.Leave)
		u.results++
	}
}

func (u *unfolder) call(h locate.Handler) {
	if h == nil {
		return
	}
	if err := h(&locate.Match{Kind: locate.DocumentNode}); err != nil {
		constraint.Fail(err)
	}
}

func (u *unfolder) send(e locate.Event) {
	u.event = e
	if err := u.Event(&u.event); err != nil {
		constraint.Fail(err)
	}
}

// name makes one that XML allows of any label.
func (u *unfolder) name(label graph.Symbol) string {
	text := cmp.Or(strings.TrimPrefix(u.graph.Text(label), "@"), "_")
	if '0' <= text[0] && text[0] <= '9' {
		text = "_" + text
	}
	return string(xmlout.Name([]byte(text)))
}

func (u *unfolder) member(m member, depth int) {
	if m.To == graph.Atom {
		u.send(locate.Event{Kind: locate.TextNode, Text: []byte(u.graph.Text(m.Symbol))})
		return
	}
	u.graph.Budget.Nest(depth)
	members, name := u.members[m.To], u.name(m.Symbol)
	u.attrs = u.attrs[:0]
	if block := u.blocks[m.To]; u.ids[block] != "" {
		u.attrs, members = append(u.attrs, locate.Attr{Name: "_ref", Value: u.ids[block]}), nil
	} else if u.cyclic != nil && u.cyclic[block] {
		u.lastID++
		u.ids[block] = "n" + strconv.Itoa(u.lastID)
		u.attrs = append(u.attrs, locate.Attr{Name: "_id", Value: u.ids[block]})
	}
	content := slices.DeleteFunc(slices.Clone(members), u.takeAttribute)
	u.send(locate.Event{Kind: locate.ElementNode, Name: name, Attrs: u.attrs, Begins: true})
	for i, inner := range content {
		if i > 0 && inner.To == graph.Atom && content[i-1].To == graph.Atom {
			u.send(locate.Event{Kind: locate.TextNode, Text: []byte(" ")})
		}
		u.member(inner, depth+1)
	}
	u.send(locate.Event{Kind: locate.ElementNode, Name: name, Ends: true})
}

// takeAttribute reports whether an edge can be one. Any other edge @name becomes an element.
func (u *unfolder) takeAttribute(m member) bool {
	if m.To == graph.Atom || !u.graph.IsAttribute(m.Symbol) {
		return false
	}
	a, inner := locate.Attr{Name: u.name(m.Symbol)}, u.members[m.To]
	if len(inner) > 1 || len(inner) == 1 && inner[0].To != graph.Atom || slices.ContainsFunc(u.attrs, func(b locate.Attr) bool { return a.Name == b.Name }) {
		return false
	} else if len(inner) == 1 {
		a.Value = u.graph.Text(inner[0].Symbol)
	}
	u.attrs = append(u.attrs, a)
	return true
}
