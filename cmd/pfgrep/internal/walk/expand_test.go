package walk

import (
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestOperandsAreExpandedOnWindows(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, folder := range []string{"d", "e"} {
		require.NoError(t, os.Mkdir(folder, 0o700))
	}
	for name := range strings.FieldsSeq("B.XML a.xml a[1].xml c.txt d/f.xml d/plain e/g.xml") {
		require.NoError(t, os.WriteFile(name, nil, 0o600))
	}
	for operands, want := range map[string]string{
		"*.xml":            "B.XML a.xml a[1].xml",
		"c.txt ?.xml -":    "c.txt B.XML a.xml -",
		"a[1].*":           "a[1].xml",
		"./*/*.xml":        "./d/f.xml ./e/g.xml",
		"*/g.xml":          "e/g.xml",
		"?/":               "d/ e/",
		"d/*.*":            "d/f.xml d/plain",
		"*.svg none/* new": "*.svg none/* new",
	} {
		paths := strings.Fields(operands)
		assert.Equal(t, strings.Fields(want), ExpandOperands("windows", paths))
		assert.Equal(t, paths, ExpandOperands("linux", paths))
	}
	assert.Empty(t, ExpandOperands("windows", nil))
}
