package entity

import (
	"bytes"

	"github.com/pfgrep/pfgrep/stream/internal/dtd"
)

// An Attribute is a name with a value.
type Attribute struct{ Name, Value []byte }

// An AttributeList is what is declared for the attributes of one element.
type AttributeList struct {
	Defaults []Attribute // with their references expanded
	Size     int64       // of the defaults, if they were written in a tag

	tokenized, ids map[string]bool
}

// AddAttribute declares an attribute of an element. If it has a default, value is what that expands to.
func (t *Table) AddAttribute(element string, a dtd.Attribute, value []byte) {
	if a.Default == nil && !a.Tokenized {
		return
	}
	if t.Attributes == nil {
		t.Attributes = map[string]*AttributeList{}
	}
	list := t.Attributes[element]
	if list == nil {
		list = &AttributeList{tokenized: map[string]bool{}, ids: map[string]bool{}}
		t.Attributes[element] = list
	}
	list.tokenized[a.Name] = a.Tokenized
	list.ids[a.Name] = a.IsID
	if a.Default == nil {
		return
	}
	list.Defaults = append(list.Defaults, Attribute{[]byte(a.Name), value})
	list.Size += int64(len(a.Name) + len(value) + len(` =""`))
	t.HasLargeDefaults = t.HasLargeDefaults || t.isLarge(list.Size, len(element)+len("<>"))
}

// IsID reports whether an attribute is declared with the type ID. The list may be nil.
func (l *AttributeList) IsID(name []byte) bool { return l != nil && l.ids[string(name)] }

// Normalize removes the extra blanks from the value of an attribute whose type is not CDATA. The list may be nil.
func (l *AttributeList) Normalize(name, value []byte) []byte {
	if l == nil || bytes.IndexByte(value, ' ') < 0 || !l.tokenized[string(name)] {
		return value
	}
	return bytes.Join(bytes.FieldsFunc(value, func(r rune) bool { return r == ' ' }), []byte{' '})
}
