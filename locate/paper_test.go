package locate

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// The systems of Neumann and Seidl, "Locating Matches of Tree Patterns in Forests",
// rule by rule.
const (
	anything = `
		xTop ⊇ a⟨yTop⟩ ; xTop ⊇ b⟨yTop⟩ ; xTop ⊇ c⟨yTop⟩ ;
		yTop ⊇ xTop yTop ; yTop ⊇ ε ;`
	example1 = `y ⊇ x1 yTop ; y ⊇ xTop y ; x1 ⊇ a⟨yTop⟩ ;` + anything
	context2 = `
		y ⊇ xTop y ; y ⊇ x1 yTop ; x1 ⊇ b⟨y1⟩ ; x ⊇ c⟨yTop⟩ ;
		y1 ⊇ xTop y ; y1 ⊇ x1 yTop ; y1 ⊇ x y2 ; y2 ⊇ #hole yTop ;` + anything
	example2 = context2 + `hole ⊇ xTop ;`
	example3 = context2 + `hole ⊇ a⟨yTop⟩ ;`
)

func TestExamplesOfThePaper(t *testing.T) {
	for _, c := range []struct {
		grammar, document string
		want              []string
	}{
		{example1, "<b/><a><b/></a><b/>", []string{"<b/><a><b/></a><b/>"}},
		{example1, "<b><a/></b>", nil},
		{example2, "<b><c/><b/><a/></b>", []string{"<b/>"}},
		{example2, "<a/><b><a/><b><c/><a/></b></b>", []string{"<a/>"}},
		{example3, "<b><c/><b/><a/></b>", nil},
		{example3, "<b><b><c><a/></c><a><c/></a></b></b>", []string{"<a><c/></a>"}},
		{example3, "<a><b><c/><a/></b></a>", nil},
		{example3, "<b><a/><c/><a/></b>", nil},
	} {
		p, err := Syntax{Lang: Grammar}.Compile(c.grammar)
		require.NoError(t, err)
		assert.Equal(t, c.want, sources(t, p, c.document), c.document)
	}
}

func TestStatesAreLinearInTheDepthAsInLemma2(t *testing.T) {
	states := func(depth int) int {
		p := MustCompile(strings.Repeat("/*", depth-1) + "/a")
		return len(p.table.States()) + len(p.table.Trees()) + p.table.Classes()
	}
	assert.Equal(t, 2*(states(20)-states(10)), states(40)-states(20))
	assert.Less(t, states(40), 5*40)
}
