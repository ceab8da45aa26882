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

// An unfolder gives a visitor each member of a result as a tree. A node on a cycle is sent once, with
// an _id, and after that as a _ref. If the visitor returns an error, it gives up by [constraint.Fail].
type unfolder struct {
	visitor locate.Visitor
	graph   *graph.Graph // for the texts of symbols, and the budget
	count   int64        // of the members that have been sent
	lastID  int          // ids are unique in a whole run

	result *result
	ids    map[int32]string // by block of the result

	event locate.Event  // what is lent to the visitor
	attrs []locate.Attr // of the start tag at hand
}

func (u *unfolder) unfold(r *result) {
	u.result = r
	u.ids = map[int32]string{}
	for _, m := range r.members[0] {
		callHandler(u.visitor.Enter)
		if u.visitor.Event != nil {
			u.sendMember(m, 1)
		}
		callHandler(u.visitor.Leave)
		u.count++
	}
}

func callHandler(h locate.Handler) {
	if h == nil {
		return
	}
	if err := h(&locate.Match{Kind: locate.DocumentNode}); err != nil {
		constraint.Fail(err)
	}
}

func (u *unfolder) send(e locate.Event) {
	u.event = e
	if err := u.visitor.Event(&u.event); err != nil {
		constraint.Fail(err)
	}
}

// sendMember sends an atom as text, and an edge as an element.
func (u *unfolder) sendMember(m member, depth int) {
	if m.IsAtom() {
		u.send(locate.Event{Kind: locate.TextNode, Text: []byte(u.graph.Text(m.Symbol))})
		return
	}
	u.graph.Budget.Nest(depth)
	name := u.xmlName(m.Symbol)
	content := u.fillTag(m.To)
	u.send(locate.Event{Kind: locate.ElementNode, Name: name, Attrs: u.attrs, Begins: true})
	for i, inner := range content {
		if i > 0 && inner.IsAtom() && content[i-1].IsAtom() {
			u.send(locate.Event{Kind: locate.TextNode, Text: []byte(" ")})
		}
		u.sendMember(inner, depth+1)
	}
	u.send(locate.Event{Kind: locate.ElementNode, Name: name, Ends: true})
}

// fillTag sets u.attrs for the element of a node, and returns the members that are left for its content.
func (u *unfolder) fillTag(n node) (content []member) {
	u.attrs = u.attrs[:0]
	block := u.result.blocks[n]
	if id, sentBefore := u.ids[block]; sentBefore {
		u.attrs = append(u.attrs, locate.Attr{Name: "_ref", Value: id})
		return nil
	}
	if u.result.cyclic != nil && u.result.cyclic[block] {
		u.lastID++
		u.ids[block] = "n" + strconv.Itoa(u.lastID)
		u.attrs = append(u.attrs, locate.Attr{Name: "_id", Value: u.ids[block]})
	}
	content = make([]member, 0, len(u.result.members[n]))
	for _, m := range u.result.members[n] {
		if attr, ok := u.asAttribute(m); ok {
			u.attrs = append(u.attrs, attr)
		} else {
			content = append(content, m)
		}
	}
	return content
}

// asAttribute returns the attribute for an edge @name that leads to at most
// an atom, unless the tag has that name already. Any other edge becomes an element.
func (u *unfolder) asAttribute(m member) (attr locate.Attr, ok bool) {
	if m.IsAtom() || !u.graph.IsAttribute(m.Symbol) {
		return attr, false
	}
	inner := u.result.members[m.To]
	if len(inner) == 1 && inner[0].IsAtom() {
		attr.Value = u.graph.Text(inner[0].Symbol)
	} else if len(inner) > 0 {
		return attr, false
	}
	attr.Name = u.xmlName(m.Symbol)
	isTaken := slices.ContainsFunc(u.attrs, func(other locate.Attr) bool { return other.Name == attr.Name })
	return attr, !isTaken
}

// xmlName turns any label into a name that XML allows.
func (u *unfolder) xmlName(label graph.Symbol) string {
	name := cmp.Or(strings.TrimPrefix(u.graph.Text(label), "@"), "_")
	if '0' <= name[0] && name[0] <= '9' {
		name = "_" + name
	}
	return string(xmlout.Name([]byte(name)))
}
