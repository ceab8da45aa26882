// Package entity sums up what the DTDs of a document declare, in the form in which a scanner looks it up.
//
// It measures what each entity would expand to without expanding any, in time linear in the declarations. So a
// scanner can refuse a "billion laughs" before it begins. A finished [Table] never changes, and may be shared.
package entity

import (
	"bytes"
	"iter"
	"maps"
	"regexp"
	"slices"
	"sync"

	"github.com/pfgrep/pfgrep/stream/internal/dtd"
	"github.com/pfgrep/pfgrep/stream/internal/xmlchar"
	"github.com/pfgrep/pfgrep/stream/internal/xmltext"
)

const (
	// maxOnDemand is the longest expansion that is made when a caller asks for text. Longer ones go through the
	// buffer piece by piece, so that the decoded text of one batch stays small.
	maxOnDemand = 4 << 10
	// maxNesting bounds the recursion of measuring and expanding. Deeper entities count as circular.
	maxNesting = 10_000
	// maxSize is beyond any limit on expansion, and far enough from the end of int64 for sizes to be added.
	maxSize = 1 << 50
)

// An Entity is a declared general entity, with what follows from the entities that it refers to.
type Entity struct {
	dtd.Entity
	Size       int64 // of its expansion, counting the references in it too
	IsCircular bool

	hasMarkup bool
	state     measurement
}

type measurement uint8

const (
	unmeasured measurement = iota
	measuring
	measured
)

// IsSpliced reports whether the entity is expanded in the buffer before it is scanned, rather than on demand.
func (e *Entity) IsSpliced() bool { return !e.IsCircular && (e.hasMarkup || e.Size > maxOnDemand) }

// A Table is what the DTDs of one document declare. The zero value declares nothing.
// Its flags let a scanner skip work that no declaration calls for.
type Table struct {
	Entities   map[string]*Entity
	Attributes map[string]*AttributeList // by element; nil if no attribute has a default or a type that matters

	IsPartial        bool // there may be declarations that were not read
	HasSpliced       bool // some entity is expanded in the buffer
	HasUnexpandable  bool // some entity is circular or external, and stays as written
	HasLargeEntities bool // references to some entity could pass the limit on amplification
	HasLargeDefaults bool // tags of some element could pass that limit by their defaults

	maxAmplification int64
}

// NewTable returns a table with the entities of some DTDs, of which the earlier ones win.
// The caller adds the attributes.
func NewTable(dtds []*dtd.DTD, maxAmplification int) Table {
	t := Table{maxAmplification: int64(maxAmplification)}
	for _, declared := range slices.Backward(dtds) {
		for name, e := range declared.Entities {
			if t.Entities == nil {
				t.Entities = map[string]*Entity{}
			}
			if xmlchar.Predefined(name) == 0 {
				t.Entities[name] = &Entity{Entity: e}
			}
		}
	}
	// Which entities are too deep depends on the order of measuring, so that must not be the map's.
	for _, name := range slices.Sorted(maps.Keys(t.Entities)) {
		e := t.Entities[name]
		t.measure(e, 0)
		t.HasUnexpandable = t.HasUnexpandable || e.IsCircular || e.External && !e.Unparsed
		t.HasSpliced = t.HasSpliced || e.IsSpliced()
		t.HasLargeEntities = t.HasLargeEntities || t.isLarge(e.Size, len(name)+len("&;"))
	}
	return t
}

// isLarge reports whether an input could come near the limit by repeating some written bytes that stand for size
// more. Entities and defaults each get half of the limit.
func (t *Table) isLarge(size int64, written int) bool {
	return size > int64(written)*t.maxAmplification/2
}

// References yields the index and the entity of each reference in text to a declared entity.
func (t *Table) References(text []byte) iter.Seq2[int, *Entity] {
	return func(yield func(int, *Entity) bool) {
		for at, name := range xmltext.References(text) {
			if e := t.Entities[string(name)]; e != nil && !yield(at, e) {
				return
			}
		}
	}
}

func (t *Table) measure(e *Entity, depth int) {
	if e.state == measured {
		return
	}
	e.state = measuring
	e.Size = int64(len(e.Text))
	e.hasMarkup = bytes.IndexByte(e.Text, '<') >= 0
	text := e.Text
	if e.hasMarkup {
		text = anySection().ReplaceAllLiteral(text, nil)
	}
	for _, inner := range t.References(text) {
		if inner.state == measuring || depth > maxNesting {
			e.IsCircular = true
			continue
		}
		t.measure(inner, depth+1)
		e.Size = min(e.Size+inner.Size, maxSize)
		e.hasMarkup = e.hasMarkup || inner.hasMarkup
		e.IsCircular = e.IsCircular || inner.IsCircular
	}
	e.state = measured
}

// anySection matches the comments, CDATA sections and processing instructions, in which & begins no reference.
var anySection = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?s)<!--.*?-->|<!\[CDATA\[.*?]]>|<\?.*?\?>`)
})
