package entity

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/pfgrep/pfgrep/stream/internal/dtd"
)

func declaring(texts map[string]string) *dtd.DTD {
	declared := &dtd.DTD{Entities: map[string]dtd.Entity{}}
	for name, text := range texts {
		declared.Entities[name] = dtd.Entity{Text: []byte(text)}
	}
	return declared
}

func TestEntitiesAreMeasuredThroughTheirReferences(t *testing.T) {
	table := NewTable([]*dtd.DTD{
		declaring(map[string]string{"a": "12", "twice": "&a;&a;", "tag": "<b/>", "outer": "&tag;", "lt": "no"}),
		declaring(map[string]string{"a": "overridden", "loop": "&loop;", "quoted": "<!--&quoted;-->"}),
	}, 100)
	entities := table.Entities
	assert.EqualValues(t, len("&a;&a;"+"12"+"12"), entities["twice"].Size)
	assert.False(t, entities["twice"].IsSpliced())
	assert.True(t, entities["outer"].IsSpliced())
	assert.True(t, entities["loop"].IsCircular)
	assert.False(t, entities["quoted"].IsCircular)
	assert.NotContains(t, entities, "lt")
	assert.True(t, table.HasSpliced)
	assert.True(t, table.HasUnexpandable)
	assert.False(t, table.HasLargeEntities)
}

func TestAttributesAreDeclaredForTheirElement(t *testing.T) {
	table := NewTable(nil, 100)
	table.AddAttribute("a", dtd.Attribute{Name: "plain"}, nil)
	assert.Nil(t, table.Attributes)

	table.AddAttribute("a", dtd.Attribute{Name: "key", Tokenized: true, IsID: true}, nil)
	assert.True(t, table.Attributes["a"].IsID([]byte("key")))
	assert.False(t, table.Attributes["b"].IsID([]byte("key")))
	assert.Equal(t, "x y", string(table.Attributes["a"].Normalize([]byte("key"), []byte(" x  y "))))
	assert.False(t, table.HasLargeDefaults)

	long := []byte(strings.Repeat("x", 200))
	table.AddAttribute("a", dtd.Attribute{Name: "long", Default: long}, long)
	assert.Equal(t, []Attribute{{[]byte("long"), long}}, table.Attributes["a"].Defaults)
	assert.True(t, table.HasLargeDefaults)
}
