package locate

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestOutlineIsBounded(t *testing.T) {
	var wide strings.Builder
	for i := range 2 * maxOutlinePaths {
		fmt.Fprintf(&wide, "<e%d/>", i)
	}
	var o Outline
	require.NoError(t, o.Add(t.Context(), strings.NewReader("<r>"+wide.String()+wide.String()+"</r>"), Options{}))
	lines := strings.Split(strings.TrimSuffix(o.String(), "\n"), "\n")
	assert.Len(t, lines, maxOutlinePaths+1)
	assert.Equal(t, []string{"    2    e19998", "40002    (others)"}, lines[maxOutlinePaths-1:])

	o = Outline{}
	require.NoError(t, o.Add(t.Context(), strings.NewReader(strings.Repeat("<a>", 5000)+strings.Repeat("</a>", 5000)), Options{}))
	assert.Equal(t, maxOutlineDepth+1, strings.Count(o.String(), "\n"))
}

func TestSamplesDoNotDependOnReads(t *testing.T) {
	for _, size := range []int{1, 5, 100} {
		var o Outline
		require.NoError(t, o.Add(t.Context(), &chunked{"<a> <b/> one &amp; <![CDATA[two]]> three<b/>four</a>", size}, Options{}))
		assert.Equal(t, "1  a  \"one & two three\"\n2    b\n", o.String())
	}
}

// The limits that the documentation of [Outline] gives.
const maxOutlinePaths, maxOutlineDepth = 20_000, 200
