package htmltree

import "golang.org/x/net/html/atom"

func isCell(t *Tag) bool { return t.atom == atom.Td || t.atom == atom.Th }

// modeInside takes a table or a part of one.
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

// part returns the index of the element that has set a mode of tables. In a template,
// that may be the template.
func (b *Builder) part() int32 {
	if t := b.current(); t.is(tablePart) || t.atom == atom.Table {
		return b.depth()
	}
	return b.innermost(atom.Td, atom.Th, atom.Tr, atom.Tbody, atom.Thead, atom.Tfoot, atom.Caption, atom.Colgroup, atom.Table, atom.Template)
}

// leavePart ends the innermost part of a table, and reports whether there is one.
func (b *Builder) leavePart(own bool) bool {
	index := b.part()
	t := b.open[index].tag
	if !t.is(tablePart) {
		return false
	}
	if b.close(index, own); t.is(limitsScope) {
		b.clearToMarker()
	}
	b.mode = modeAround(t)
	return true
}

func (b *Builder) startInTables(t *Tag) (again bool) {
	switch {
	case t.is(tablePart):
		return b.startPart(t)
	case b.mode == inCell || b.mode == inCaption || t.atom == atom.Html:
		b.startInBody(t)
	case t.atom == atom.Template:
		b.startInHead(t)
	case b.mode == inColumnGroup:
		return b.leavePart(false)
	case t.atom == atom.Table:
		return b.endTable(false)
	case t.atom == atom.Style || t.atom == atom.Script:
		b.startInHead(t)
	case t.atom == atom.Input && b.isHidden():
		b.insert(t)
	case t.atom == atom.Form:
		if b.form.index == 0 && b.innermost(atom.Template) == 0 {
			b.insert(t)
			b.form = b.ref()
			b.close(b.depth(), false)
		}
	default:
		b.fosters = true
		b.startInBody(t)
		b.fosters = false
	}
	return false
}

// startPart ends and implies parts of a table until the tag can stand there.
func (b *Builder) startPart(t *Tag) (again bool) {
	around := modeAround(t)
	if b.mode != around && b.mode != inTable && (b.mode != inRowGroup || around != inRow) {
		return b.leavePart(false)
	}
	b.close(b.part()+1, false)
	switch {
	case b.mode == around:
		if b.insert(t); t.is(limitsScope) {
			b.pushActive(nil, nil)
		}
		b.mode = modeInside(t)
		return false
	case around == inColumnGroup:
		b.implyFor(inColumnGroup, atom.Colgroup)
	case b.mode == inTable:
		b.implyFor(inRowGroup, atom.Tbody)
	default:
		b.implyFor(inRow, atom.Tr)
	}
	return true
}

func (b *Builder) endTable(own bool) bool {
	index := b.inTableScope(atom.Table)
	if index > 0 {
		b.close(index, own)
		b.resetMode()
	}
	return index > 0
}

func (b *Builder) endInTables(t *Tag) (again bool) {
	switch {
	case t.atom == atom.Template:
		b.endTemplate()
	case t.atom == atom.Col:
	case t.is(tablePart) && b.open[b.part()].tag == t:
		b.leavePart(true)
	case b.mode == inColumnGroup:
		return b.leavePart(false)
	case t.atom == atom.Table && b.mode == inTable:
		b.endTable(true)
	case t.atom == atom.Table && b.mode != inCell:
		return b.leavePart(false)
	case t.is(tablePart) || t.atom == atom.Table:
		return b.inTableScope(t.atom) > 0 && b.leavePart(false)
	case t.atom != atom.Body && t.atom != atom.Html:
		b.fosters = b.mode != inCell && b.mode != inCaption
		b.endInBody(t)
		b.fosters = false
	}
	return false
}
