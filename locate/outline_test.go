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
