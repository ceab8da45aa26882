package htmltree

import "golang.org/x/net/html/atom"

// This file has the rules of the insertion modes from inTable to inCell. A table part is any element that
// belongs inside a table: a caption, a column or a group of those, a row or a group of those, or a cell.

// isTableFrame reports whether an element may have only table parts as children, and no text.
func isTableFrame(t *Tag) bool {
	return t.atom == atom.Table || t.atom == atom.Tr || isRowGroup(t)
}

func isRowGroup(t *Tag) bool {
	return t.atom == atom.Tbody || t.atom == atom.Thead || t.atom == atom.Tfoot
}

func isCell(t *Tag) bool { return t.atom == atom.Td || t.atom == atom.Th }

// modeInside returns the mode for the content of a table or of a table part.
func modeInside(t *Tag) mode {
	switch t.atom {
	case atom.Table:
		return inTable
	case atom.Caption:
		return inCaption
	case atom.Colgroup, atom.Col:
		return inColumnGroup
	case atom.Tr:
		return inRow
	case atom.Td, atom.Th:
		return inCell
	default:
		return inRowGroup
	}
}

// modeAround returns the mode in which a part of a table may stand.
func modeAround(t *Tag) mode {
	switch t.atom {
	case atom.Td, atom.Th:
		return inRow
	case atom.Tr:
		return inRowGroup
	case atom.Col:
		return inColumnGroup
	default:
		return inTable
	}
}

// tableModeSetters are the elements whose content has one of the modes for tables, or may have.
var tableModeSetters = []atom.Atom{
	atom.Td, atom.Th, atom.Tr, atom.Tbody, atom.Thead, atom.Tfoot, atom.Caption, atom.Colgroup,
	atom.Table, atom.Template,
}

// innermostTablePart returns the index of the element that has set the current mode for tables. That may also
// be a table or a template.
func (b *Builder) innermostTablePart() int32 {
	if t := b.current(); t.is(tablePart) || t.atom == atom.Table {
		return b.depth()
	}
	return b.innermost(tableModeSetters...)
}

// closeTablePart ends the innermost table part, and reports whether there was one.
func (b *Builder) closeTablePart(end ending) bool {
	index := b.innermostTablePart()
	t := b.open[index].tag
	if !t.is(tablePart) {
		return false
	}
	b.close(index, end)
	if t.is(limitsScope) {
		b.clearToMarker()
	}
	b.mode = modeAround(t)
	return true
}

func (b *Builder) startInTables(t *Tag) (reprocess bool) {
	switch {
	case t.is(tablePart):
		return b.startTablePart(t)
	case b.mode == inCell || b.mode == inCaption || t.atom == atom.Html:
		b.startInBody(t)
	case t.atom == atom.Template:
		b.startInHead(t)
	case b.mode == inColumnGroup:
		return b.closeTablePart(implied)
	case t.atom == atom.Table:
		return b.endTable(implied)
	case t.atom == atom.Style || t.atom == atom.Script:
		b.startInHead(t)
	case t.atom == atom.Input && b.isHidden():
		b.insert(t)
	case t.atom == atom.Form:
		if b.form.index == 0 && !b.hasOpenTemplate() { // A form directly in a table stays empty.
			b.selfClosed = false // So there is nothing to warn of.
			b.insert(t)
			b.form = b.topReference()
			b.closeCurrent()
		}
	default:
		b.fosterParenting = true
		b.startInBody(t)
		b.fosterParenting = false
	}
	return false
}

// startTablePart takes one step toward a mode in which the tag can stand, by ending or implying a table part.
// In that mode, it inserts the element.
func (b *Builder) startTablePart(t *Tag) (reprocess bool) {
	around := modeAround(t)
	fitsInside := b.mode == around || b.mode == inTable || b.mode == inRowGroup && around == inRow
	if !fitsInside {
		return b.closeTablePart(implied)
	}
	b.close(b.innermostTablePart()+1, implied) // This is the standard's "clear the stack back to a context".
	switch {
	case b.mode == around:
		b.insert(t)
		if t.is(limitsScope) {
			b.pushMarker()
		}
		b.mode = modeInside(t)
		return false
	case around == inColumnGroup:
		b.implyAndSwitch(inColumnGroup, atom.Colgroup)
	case b.mode == inTable:
		b.implyAndSwitch(inRowGroup, atom.Tbody)
	default:
		b.implyAndSwitch(inRow, atom.Tr)
	}
	return true
}

// endTable ends the table that is in table scope, and reports whether there was one.
func (b *Builder) endTable(end ending) bool {
	index := b.inTableScope(atom.Table)
	if index > 0 {
		b.close(index, end)
		b.resetMode()
	}
	return index > 0
}

func (b *Builder) endInTables(t *Tag) (reprocess bool) {
	switch {
	case t.atom == atom.Template:
		b.endTemplate()
	case t.atom == atom.Col:
		// The tag is ignored.
	case t.is(tablePart) && b.open[b.innermostTablePart()].tag == t:
		b.closeTablePart(byToken)
	case b.mode == inColumnGroup:
		return b.closeTablePart(implied)
	case t.atom == atom.Table && b.mode == inTable:
		b.endTable(byToken)
	case t.atom == atom.Table && b.mode != inCell:
		return b.closeTablePart(implied)
	case t.is(tablePart) || t.atom == atom.Table:
		if b.inTableScope(t.atom) > 0 {
			return b.closeTablePart(implied)
		}
	case t.atom != atom.Body && t.atom != atom.Html:
		b.fosterParenting = b.mode != inCell && b.mode != inCaption
		b.endInBody(t)
		b.fosterParenting = false
	}
	return false
}
