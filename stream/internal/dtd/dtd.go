// Package dtd reads document type declarations, for their entities and attribute defaults.
//
// It opens nothing that a DTD names, and validates nothing. After a fault it goes on with the next
// declaration, so that a sloppy DTD still gives what it can. It works on a DTD's whole text in memory, and
// [Options.Budget] bounds what parameter entities add to that.
package dtd

import (
	"errors"
	"maps"
)

// A DTD holds the declarations that change the content of a document.
// Of two declarations of the same name, the first counts.
type DTD struct {
	Entities, Parameters map[string]Entity      // The general and the parameter entities, by name.
	Attributes           map[string][]Attribute // The attributes, by the name of their element.
	// Partial says that there may be declarations that were not read.
	Partial bool
}

// An Entity is a general or a parameter entity.
type Entity struct {
	Text               []byte // The replacement text, unless the entity is external.
	External, Unparsed bool
	Order              int // The number of its declaration, counted over declarations of all kinds.
}

// An Attribute is declared for an element.
type Attribute struct {
	Name      string
	Default   []byte // The default value as it is written, or nil if there is none.
	Tokenized bool   // The type is not CDATA, so runs of blanks in a value are collapsed.
	IsID      bool
	Order     int // The number of its declaration, as for an [Entity].
	At        int // The offset of its declaration, as for an [Error].
}

// An Error is the first fault in a DTD.
type Error struct {
	// At is an offset in the DTD's text. A fault in a parameter entity is placed at the outermost reference,
	// and one in the grammar of a declaration at the start of that declaration.
	At      int
	Message string
}

func (e *Error) Error() string { return e.Message }

// ErrAmplified says that parameter entities have used up the budget.
var ErrAmplified = errors.New("parameter entities expand too much")

// Options shape the reading.
type Options struct {
	Strict bool // Also refuse what can be understood, but is not well-formed in an internal subset.
	Budget int  // The number of bytes that parameter entities may expand to.
	// Preset has parameter entities that were declared earlier, and so override those in the text.
	Preset map[string]Entity
}

// Doctype reads a whole DOCTYPE. It returns the declarations that it could read even with an error, which is
// an [*Error] or [ErrAmplified].
func Doctype(text []byte, o Options) (*DTD, error) { return read(text, o, (*parser).doctype) }

// External is like [Doctype] for the text of a DTD file.
func External(text []byte, o Options) (*DTD, error) { return read(text, o, (*parser).allDeclarations) }

func read(text []byte, o Options, rule func(*parser)) (*DTD, error) {
	result := &DTD{
		Entities:   map[string]Entity{},
		Parameters: map[string]Entity{},
		Attributes: map[string][]Attribute{},
	}
	maps.Copy(result.Parameters, o.Preset)
	shared := &state{
		dtd:       result,
		strict:    o.Strict,
		budget:    o.Budget,
		declared:  map[attributeKey]bool{},
		expanding: map[string]bool{},
	}
	p := &parser{state: shared, text: text, origin: noOrigin}
	p.attempt(rule)
	switch {
	case p.budget < 0:
		return result, ErrAmplified
	case p.firstFault != nil:
		return result, p.firstFault
	}
	return result, nil
}
