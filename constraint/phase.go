package constraint

// A phase tells which kinds of node the rest of a forest can hold.
type phase uint8

const (
	amongAttributes phase = iota // in an element, before its first child
	amongChildren                // in an element, past its attributes
	atTopLevel                   // in the document node, which has no text
	inLeaf                       // nothing follows, or nothing that matters
	numPhases
)

// phaseKinds has the kinds of node that can still come in each phase.
var phaseKinds = [numPhases]Kind{
	amongAttributes: Attribute | Child,
	amongChildren:   Child,
	atTopLevel:      Child &^ Text,
}

// phaseIn returns the phase in which the content of a node begins.
func phaseIn(kind Kind) phase {
	switch kind {
	case Element:
		return amongAttributes
	case Document:
		return atTopLevel
	default:
		return inLeaf
	}
}

// afterAttributes returns the phase that follows p at the end of the attributes.
func (p phase) afterAttributes() phase {
	if p == amongAttributes {
		return amongChildren
	}
	return p
}
