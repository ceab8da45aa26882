package pending

import (
	"strings"

	"github.com/pfgrep/pfgrep/constraint/held"
	"github.com/pfgrep/pfgrep/locate/internal/namespaces"
	"github.com/pfgrep/pfgrep/locate/internal/packed"
	"github.com/pfgrep/pfgrep/locate/internal/xmlout"
)

// An inheritance makes the namespace declarations that an element needs in order to stand alone.
// Neighbouring matches mostly need the same, so it keeps the last result in each form.
type inheritance struct {
	outer, inner *held.Scope
	packed       string // for those scopes
	scratch      []byte
	shared       sharedStrings

	markup   []byte
	markupOf string // the packed form of markup
}

// packedFor returns the declarations for a tag with the given scopes, as packed attributes.
func (h *inheritance) packedFor(outer, inner *held.Scope) string {
	if outer == h.outer && inner == h.inner {
		return h.packed
	}
	attrs := h.scratch[:0]
	for _, declaration := range namespaces.Inherited(outer, inner) {
		attrs = packed.AppendPair(attrs, xmlout.DeclarationName(declaration.Prefix), declaration.URI)
	}
	h.outer, h.inner = outer, inner
	h.scratch = attrs
	h.packed = h.shared.stringOf(0, attrs)
	return h.packed
}

// sharedStrings makes strings that share their memory with the latest long one, if one begins with the other.
// The declarations of siblings are mostly the same, and those of a child go on from its parent's. So the memory
// for many candidates is not their number times the size of the declarations.
type sharedStrings struct{ longest *strings.Builder }

// stringOf returns the first kept bytes of the last result, followed by more.
func (s *sharedStrings) stringOf(kept int, more []byte) string {
	if s.longest == nil {
		s.longest = new(strings.Builder)
	}
	rest := s.longest.String()[kept:]
	common := min(len(rest), len(more))
	if rest[:common] != string(more[:common]) {
		beginning := s.longest.String()[:kept]
		s.longest = new(strings.Builder)
		s.longest.WriteString(beginning)
		common = 0
	}
	s.longest.Write(more[common:])
	return s.longest.String()[:kept+len(more)]
}

// markupFor writes packed attributes as XML.
func (h *inheritance) markupFor(attrs string) []byte {
	if attrs == h.markupOf {
		return h.markup
	}
	h.markupOf = attrs
	h.markup = h.markup[:0]
	for r := (packed.Reader{Data: []byte(attrs)}); r.More(); {
		name := r.Bytes()
		h.markup = xmlout.AppendAttribute(h.markup, name, r.Bytes())
	}
	return h.markup
}

// withInherited completes the first piece of a standalone element, whose source begins after its name.
func (q *Queue) withInherited(c *Candidate, source []byte) []byte {
	whole := q.buffers.withInherited[:0]
	if q.batch.IsHTML() {
		whole = xmlout.OpenTag(whole, xmlout.Name([]byte(c.Name)))
	} else {
		whole = xmlout.OpenTag(whole, c.Name)
	}
	whole = append(whole, q.inherited.markupFor(c.Inherited)...)
	whole = append(whole, source...)
	q.buffers.withInherited = whole
	return whole
}
