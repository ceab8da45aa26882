package stream

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/pfgrep/pfgrep/stream/internal/entity"
	"github.com/pfgrep/pfgrep/stream/internal/simd"
	"github.com/pfgrep/pfgrep/stream/internal/xmlchar"
)

// checkReferences checks the references in some text or in an attribute's value, and the entities behind them.
func (c *strictChecker) checkReferences(text []byte, form simd.Forms) (at int, fault string) {
	if form == simd.AttributeText {
		if i := bytes.IndexByte(text, '<'); i >= 0 {
			return i, "a < in an attribute's value"
		}
	}
	for ; ; at++ {
		i := bytes.IndexByte(text[at:], '&')
		if i < 0 {
			return 0, ""
		}
		at += i
		name, _, length := xmlchar.Reference(text[at:])
		if length == 0 {
			return at, "an & that begins no reference to an entity or to an allowed character"
		}
		if name == "" || xmlchar.Predefined(name) != 0 {
			continue
		}
		if fault := c.checkEntity(name, form); fault != "" {
			return at, fault
		}
	}
}

// checkEntity checks that an entity may be referred to in a form of text. It looks at the entity's own text only
// once for each form, which keeps the time linear in the DTD.
func (c *strictChecker) checkEntity(name string, form simd.Forms) (fault string) {
	e := c.batch.doctype.Entities[name]
	switch {
	case e == nil && !c.allowsUndeclared():
		return fmt.Sprintf("the entity &%s; is not declared", excerpt(name))
	case e == nil || c.checked[e]&form != 0:
		return ""
	case e.Unparsed || e.External && form == simd.AttributeText || e.IsCircular:
		return fmt.Sprintf("the entity &%s; is unparsed, external or recursive, and cannot stand here", excerpt(name))
	case form == simd.PlainText && e.IsSpliced():
		return "" // It is for checkFragment.
	}
	_, fault = c.checkReferences(e.Text, form)
	if fault == "" && form == simd.PlainText && bytes.Contains(e.Text, []byte("]]>")) {
		fault = "]]> in the text of an entity"
	}
	c.markChecked(e, form)
	return fault
}

// allowsUndeclared reports whether an entity may be declared in a part of the DTD that was not read.
func (c *strictChecker) allowsUndeclared() bool { return c.batch.doctype.IsPartial && !c.isStandalone }

func (c *strictChecker) markChecked(e *entity.Entity, form simd.Forms) {
	if c.checked == nil {
		c.checked = map[*entity.Entity]simd.Forms{}
	}
	c.checked[e] |= form
}

// checkFragment sees that all markup which begins in an entity also ends in it. That cannot be told once the
// entity is spliced in, so another scanner reads its text alone.
func (c *strictChecker) checkFragment(e *entity.Entity) (fault string) {
	o := &c.input.options
	if !o.Strict || c.checked[e]&simd.PlainText != 0 {
		return ""
	}
	c.markChecked(e, simd.PlainText) // A fault ends the input, so this may come first.
	if c.fragments == nil {
		c.fragments = NewScanner(*c.batch.kernel)
	}
	s := c.fragments
	s.Reset(Options{Strict: true, MaxDepth: o.MaxDepth + 1, MaxTag: o.MaxTag})
	s.input.isBegun = true // To begin would set another doctype.
	s.batch.doctype = entity.Table{Entities: c.batch.doctype.Entities, IsPartial: c.allowsUndeclared()}
	inner := &s.front.(*xmlFrontEnd).checker
	inner.isFragment = true
	inner.checked = c.checked

	var err error
	for rest := slices.Concat([]byte("<entity>"), e.Text, []byte("</entity>")); err == nil; {
		rest, err = s.scanPiece(rest)
	}
	if !errors.Is(err, io.EOF) {
		return "the text of this entity is not well-formed: " + err.Error()
	}
	return ""
}
