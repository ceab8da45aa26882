package held

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfgrep/pfgrep/constraint"
)

// named returns the test for one name as written.
func named(kind constraint.Kind, written string) constraint.NameTest {
	return constraint.NameTest{Kinds: kind, Name: constraint.SplitName(written), ByPrefix: true, ByLocal: true}
}

func TestAnElementsValueIsItsTextAlone(t *testing.T) {
	tree := Tree{Text: []byte("earlier")}
	tree.Add(constraint.Element, "a", nil)
	attribute := tree.Add(constraint.Attribute, "id", nil)
	tree.Values = append(tree.Values, "7"...)
	attribute.To = len(tree.Values)
	for _, text := range []string{"one ", "two"} {
		n := tree.Add(constraint.Text, "", nil)
		tree.Text = append(tree.Text, text...)
		n.To = len(tree.Text)
	}
	tree.Nodes[0].To = len(tree.Text)

	for i, want := range []string{"one two", "7", "one ", "two"} {
		value := tree.Value(&tree.Nodes[i])
		assert.Equal(t, want, string(value))
		assert.Equal(t, len(value), cap(value), "appending to a value must not overwrite the next")
	}
	assert.LessOrEqual(t, int(unsafe.Sizeof(Node{})), nodeBytes)
}

func TestPagesKeepNodesInOrder(t *testing.T) {
	const count = 2*pageSize + 1
	var pages Pages
	for range 2 {
		for i := range count {
			pages.Add(constraint.Element, strconv.Itoa(i), nil)
		}
		require.EqualValues(t, count, pages.Len())
		require.EqualValues(t, count*nodeBytes, pages.Bytes())
		for i := range count {
			require.Equal(t, strconv.Itoa(i), pages.At(int32(i)).Name)
		}
		pages.Reset()
	}
}

func TestInnerDeclarationsHideOuterOnes(t *testing.T) {
	outer := &Scope{Prefix: "p", URI: "outer", Outer: &Scope{URI: "default"}}
	inner := &Scope{Prefix: "p", URI: "inner", Outer: outer}
	undeclared := &Scope{Outer: inner}
	assert.Equal(t, "inner", undeclared.URIOf("p"))
	assert.Equal(t, "default", inner.URIOf(""))
	assert.Empty(t, undeclared.URIOf(""))
	assert.Equal(t, XMLNamespace, (*Scope)(nil).URIOf("xml"))
	assert.Equal(t, []*Scope{inner}, undeclared.Bindings())
}

func TestLongChainsOfDeclarationsAnswerInAnyOrder(t *testing.T) {
	const length, prefixes = 20 * indexSpacing, 3 * indexSpacing
	prefixAt := func(i int) string { return "p" + strconv.Itoa(i%prefixes) }
	scopes := []*Scope{{Prefix: prefixAt(0), URI: "0"}}
	for i := 1; i < length; i++ {
		scopes = append(scopes, &Scope{Prefix: prefixAt(i), URI: strconv.Itoa(i), Outer: scopes[i-1]})
	}
	for _, i := range rand.New(rand.NewPCG(1, 2)).Perm(length) {
		inForce := slices.Clone(scopes[max(0, i+1-prefixes) : i+1])
		slices.Reverse(inForce)
		require.True(t, slices.Equal(inForce, scopes[i].Bindings()), i)
		for _, declaration := range inForce {
			require.Equal(t, declaration.URI, scopes[i].URIOf(declaration.Prefix))
		}
		require.Empty(t, scopes[i].URIOf("other"))
		require.Equal(t, XMLNamespace, scopes[i].URIOf("xml"))
	}
}

func TestNameTestsOnNodes(t *testing.T) {
	const element, attribute = constraint.Element, constraint.Attribute
	scope := &Scope{Prefix: "p", URI: "u", Outer: &Scope{URI: "u"}}
	inNamespace := func(uri string) constraint.NameTest {
		return constraint.NameTest{Kinds: element | attribute, Name: constraint.Name{URI: uri}, ByURI: true}
	}
	lowered := named(element, "p:a")
	lowered.Lowered = true
	for _, c := range []struct {
		test constraint.NameTest
		kind constraint.Kind
		name string
		want bool
	}{
		{named(element, "a"), element, "a", true},
		{named(element, "a"), attribute, "a", false},
		{named(element, "a"), element, "p:a", false},
		{named(element, "p:a"), element, "P:A", false},
		{lowered, element, "P:A", true},
		{lowered, element, "P:B", false},
		{constraint.NameTest{Kinds: constraint.Text}, constraint.Text, "", true},
		{inNamespace("u"), element, "a", true},
		{inNamespace("u"), attribute, "a", false},
		{inNamespace("u"), attribute, "p:a", true},
		{inNamespace(""), attribute, "a", true},
		{inNamespace(""), attribute, "undeclared:a", false},
	} {
		test := NewTest(c.test)
		got := test.Passes(&Node{Kind: c.kind, Name: c.name, Scope: scope})
		assert.Equal(t, c.want, got, "%v on the %v %s", c.test, c.kind, c.name)
	}
}

func TestNeedsAreSharedPrunedAndDescribed(t *testing.T) {
	root := &Need{}
	root.Follow(named(constraint.Attribute, "id"), false, true)
	assert.False(t, root.HasContent())

	book := root.Follow(named(constraint.Element, "book"), true, true)
	assert.Same(t, book, root.Follow(named(constraint.Element, "book"), true, true))
	book.Follow(named(constraint.Element, "title"), false, true).Value = true
	book.Follow(named(constraint.Attribute, "lang"), false, true)
	root.Follow(named(constraint.Element, "unused"), false, false)
	assert.True(t, root.HasContent())

	assert.False(t, root.Prune())
	assert.Len(t, root.Below, 2)
	assert.Equal(t, []string{"the text of .//book/title", ".//book/@lang"}, root.Paths(".", false))
	assert.Equal(t, []string{"/@id", "the text of //book/title", "//book/@lang"}, root.Paths("/", true))
}

func BenchmarkAdd(b *testing.B) {
	var tree Tree
	for b.Loop() {
		tree.Nodes = tree.Nodes[:0]
		for range 100 {
			tree.Add(constraint.Element, "title", nil)
		}
	}
}

func BenchmarkPasses(b *testing.B) {
	test := NewTest(named(constraint.Element, "title"))
	node := &Node{Kind: constraint.Element, Name: "price"}
	for b.Loop() {
		test.Passes(node)
	}
}
