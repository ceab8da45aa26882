package graph

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfgrep/pfgrep/constraint/held"
	"github.com/pfgrep/pfgrep/constraint/labels"
	"github.com/pfgrep/pfgrep/constraint/lex"
	"github.com/pfgrep/pfgrep/locate"
	"github.com/pfgrep/pfgrep/locate/internal/reshape"
)

// load makes g the graph of a document, and returns the warnings.
func load(t testing.TB, g *Graph, input string, refs ...string) (warnings []string) {
	t.Helper()
	warn := func(e *locate.SyntaxError) { warnings = append(warnings, e.Message) }
	holder := reshape.Holder{Options: locate.Options{Warn: warn}}
	err := holder.Run(t.Context(), strings.NewReader(input), func(tree *held.Pages, budget *reshape.Budget) {
		g.Load(tree, budget, refs)
	})
	require.NoError(t, err)
	return warnings
}

// listing returns the members of each node: an atom in quotes, and an edge as label>target.
func listing(g *Graph) (nodes []string) {
	for n := range Node(g.Len()) {
		var members []string
		for _, m := range g.Members(n) {
			if m.IsAtom() {
				members = append(members, "'"+g.Text(m.Symbol)+"'")
			} else {
				members = append(members, fmt.Sprintf("%s>%d", g.Text(m.Symbol), m.To))
			}
		}
		nodes = append(nodes, strings.Join(members, " "))
	}
	return nodes
}

func TestOnlyTextThatIsAllTheContentIsTrimmed(t *testing.T) {
	var g Graph
	load(t, &g, `<r k=" v "> x <a> y </a> z </r>`)
	assert.Equal(t, []string{"r>1", "@k>2 ' x ' a>3 ' z '", "' v '", "'y'"}, listing(&g))
	assert.Equal(t, []int32{0, 1, 2, 4}, g.Origins)
}

func TestReferencesBecomeEdges(t *testing.T) {
	for value, want := range map[string]string{
		"x":      "@to>3",
		"x y":    "@to>5", // all of the value is an id
		"x gone": "@to>3 @to>9",
		"gone":   "@to>2",
	} {
		var g Graph
		load(t, &g, `<a to="`+value+`"/><b id="x"/><c xml:id="x y"/><d id="x"/>`, "to")
		assert.Equal(t, want, listing(&g)[1], value)
		assert.False(t, g.HasCycle())
	}
}

func TestLabelsHaveTheUsersPrefixes(t *testing.T) {
	const input = `<p:a xmlns:p="u" p:k=""/><p:b xmlns:p="v"/><p:c xmlns:p="w"/>`
	g := Graph{Namespaces: &held.Scope{URI: "u", Outer: &held.Scope{Prefix: "q", URI: "v"}}}
	warnings := load(t, &g, input)
	assert.Equal(t, []string{"a>1 q:b>3 p:c>4", "@p:k>2"}, listing(&g)[:2])
	assert.Equal(t, "v", g.Scope("q:b").URIOf("q"))
	assert.Equal(t, "w", g.Scope("p:c").URIOf("p"))
	require.Len(t, warnings, 1)
	assert.Contains(t, warnings[0], "the prefix p stands for both w and u")
	assert.Empty(t, load(t, &g, input), "a run warns once")
}

func TestReachYieldsEachNodeOnce(t *testing.T) {
	var g Graph
	load(t, &g, `<p id="a" to="b"/><p id="b" to="a b"/>`, "to")
	require.True(t, g.HasCycle())
	const a, b Node = 1, 4
	walker := Walker{Graph: &g, Members: g.Members, Shared: true}
	for _, c := range []struct {
		from      Node
		path      string
		withEmpty bool
		want      []Node
	}{
		{Root, "p.@to*", false, []Node{a, b}},
		{a, "@to?", true, []Node{a, b}},
		{a, "@to?", false, []Node{b}},
		{a, "@to+", false, []Node{b, a}},
		{a, "p", true, nil},
	} {
		var got []Node
		path := labels.Parse(&lex.Cursor{Source: c.path}, false)
		walker.Reach(c.from, path, c.withEmpty, func(n Node) { got = append(got, n) })
		assert.Equal(t, c.want, got, c.path)
	}
}

func TestCyclicAgreesWithTheTransitiveClosure(t *testing.T) {
	const nodes = 7
	random := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		var members [nodes][]Member
		var reaches [nodes][nodes]bool
		for range random.IntN(2 * nodes) {
			from, to := random.IntN(nodes), random.IntN(nodes)
			members[from] = append(members[from], Member{To: Node(to)}, Member{To: Atom})
			reaches[from][to] = true
		}
		for via := range nodes {
			for pair := range nodes * nodes {
				from, to := pair/nodes, pair%nodes
				reaches[from][to] = reaches[from][to] || reaches[from][via] && reaches[via][to]
			}
		}
		for n, got := range Cyclic(nodes, func(n Node) []Member { return members[n] }) {
			var afterCycle, beforeCycle bool
			for other := range nodes {
				afterCycle = afterCycle || reaches[other][other] && reaches[other][n]
				beforeCycle = beforeCycle || reaches[other][other] && reaches[n][other]
			}
			require.Equal(t, afterCycle && beforeCycle, got, members)
		}
	}
}

func BenchmarkReach(b *testing.B) {
	var g Graph
	load(b, &g, strings.Repeat(`<a k="1"><b><c>text</c></b><c/></a>`, 1000))
	walker := Walker{Graph: &g, Members: g.Members}
	path := labels.Parse(&lex.Cursor{Source: "_*.c"}, false)
	for b.Loop() {
		walker.Reach(Root, path, false, func(Node) {})
	}
}
