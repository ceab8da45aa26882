package heldtree

import (
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/held"
)

// An expectation is what a plain recursive construction says of a node.
type expectation struct {
	kind        constraint.Kind
	parent, end int32
	value       string
}

// A generator gives a random tree to a builder, and notes what each node should be.
type generator struct {
	*Builder
	random *rand.Rand
	want   []expectation
}

// add builds a subtree, and returns the character data in it.
func (g *generator) add(kind constraint.Kind, parent int32, children int) string {
	index := int32(len(g.want))
	g.want = append(g.want, expectation{})
	node := g.Begin(kind, "", nil)
	value := strconv.Itoa(int(index))
	hasText := node.HasText()
	if hasText {
		g.ReserveText(len(value))
		g.AppendText([]byte(value))
	} else {
		g.AppendValue([]byte(value))
	}
	if kind == constraint.Element {
		g.Attribute("a", nil, []byte("v"), false)
		g.want = append(g.want, expectation{constraint.Attribute, index, index + 2, "v"})
	}
	if kind == constraint.Element || kind == constraint.Document {
		kinds := []constraint.Kind{constraint.Element, constraint.Text, constraint.Comment}
		for range children {
			value += g.add(kinds[g.random.IntN(len(kinds))], index, g.random.IntN(4))
		}
	}
	g.End(g.Innermost())
	g.want[index] = expectation{kind, parent, int32(len(g.want)), value}
	if !hasText {
		return ""
	}
	return value
}

func TestNodesHaveTheirParentsEndsAndValues(t *testing.T) {
	const childrenForSeveralPages = 5000
	var builder Builder
	for _, layout := range []Layout{Paged, Flat, Paged} {
		builder.Reset(layout)
		g := generator{Builder: &builder, random: rand.New(rand.NewPCG(1, 1))}
		g.add(constraint.Document, -1, childrenForSeveralPages)
		require.Len(t, g.want, int(builder.Len()))
		for i, want := range g.want {
			node := builder.At(int32(i))
			require.Equal(t, want, expectation{node.Kind, node.Parent, node.End, string(builder.Tree().Value(node))})
		}
		assert.Equal(t, layout == Flat, len(builder.Tree().Nodes) == len(g.want))
	}
}

// addDropped adds an element with an attribute and text, and drops it again.
func addDropped(b *Builder, text []byte, keepText bool) {
	mark := b.Mark()
	b.Begin(constraint.Element, "e", nil)
	b.Attribute("id", nil, text, true)
	b.AppendText(text)
	element := b.At(mark.Index)
	b.End(element)
	if !keepText {
		b.DropText(element)
	}
	b.Drop(mark)
}

func TestDroppedNodesMayLeaveTheirText(t *testing.T) {
	var b Builder
	b.Reset(Flat)
	b.Begin(constraint.Document, "", nil)
	addDropped(&b, []byte("kept"), true)
	addDropped(&b, []byte("lost"), false)
	b.End(b.Innermost())
	want := held.Tree{
		Nodes:  []held.Node{{Kind: constraint.Document, Parent: -1, End: 1, To: len("kept")}},
		Text:   []byte("kept"),
		Values: []byte{},
	}
	assert.Equal(t, want, *b.Tree())
}

func TestTheLastNodeCanBeDroppedAnywhereOnAPage(t *testing.T) {
	var b Builder
	b.Reset(Paged)
	b.Begin(constraint.Document, "", nil)
	for index := int32(1); index < 10000; index++ {
		mark := b.Mark()
		b.End(b.Begin(constraint.Text, "", nil))
		b.Drop(mark)
		b.End(b.Begin(constraint.Comment, "", nil))
		require.Equal(t, held.Node{Kind: constraint.Comment, End: index + 1}, *b.At(index))
	}
}

func TestAWarmBuilderDoesNotAllocate(t *testing.T) {
	var b Builder
	b.Reset(Flat)
	b.Begin(constraint.Document, "", nil)
	text := []byte("text")
	assert.Zero(t, testing.AllocsPerRun(10, func() { addDropped(&b, text, false) }))
}

func BenchmarkAddAndDrop(b *testing.B) {
	var builder Builder
	builder.Reset(Flat)
	builder.Begin(constraint.Document, "", nil)
	text := []byte("some text")
	for b.Loop() {
		addDropped(&builder, text, false)
	}
}
