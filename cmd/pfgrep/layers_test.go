package main

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/tools/go/packages"
)

func TestImportsFollowTheLayers(t *testing.T) {
	allowed := map[string][]string{
		"pfa": nil, "stream": nil, "constraint": {"pfa"}, "locate": {"pfa", "constraint", "stream"},
		"cmd": {"locate", "stream", "constraint/lex"}, "bench": {"locate"},
	}
	for _, p := range load(t, packages.NeedImports) {
		own, _, _ := strings.Cut(strings.TrimPrefix(p.PkgPath, module), "/")
		require.Contains(t, allowed, own)
		for path := range p.Imports {
			if inner, isOurs := strings.CutPrefix(path, module); isOurs {
				layer, _, _ := strings.Cut(inner, "/")
				isAllowed := slices.Contains(allowed[own], layer) || slices.Contains(allowed[own], inner)
				assert.True(t, layer == own || isAllowed, "%s imports %s", p.PkgPath, inner)
			}
		}
	}
}
