package main

import (
	"go/types"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/tools/go/packages"
)

// ownImports lists the packages of this module that p imports, by their paths in it.
func ownImports(p *packages.Package) (paths []string) {
	for path := range p.Imports {
		if inner, isOurs := strings.CutPrefix(path, module); isOurs {
			paths = append(paths, inner)
		}
	}
	return paths
}

func TestImportsFollowTheLayers(t *testing.T) {
	allowed := map[string][]string{
		"pfa":        nil,
		"stream":     nil,
		"constraint": {"pfa"},
		"locate":     {"pfa", "constraint", "stream"},
		"cmd":        {"locate", "stream", "constraint/lex"},
		"bench":      {"locate"},
	}
	for _, p := range load(t, packages.NeedImports) {
		own, _, _ := strings.Cut(strings.TrimPrefix(p.PkgPath, module), "/")
		require.Contains(t, allowed, own)
		for _, path := range ownImports(p) {
			layer, _, _ := strings.Cut(path, "/")
			isAllowed := slices.Contains(allowed[own], layer) || slices.Contains(allowed[own], path)
			assert.True(t, layer == own || isAllowed, "%s imports %s", p.PkgPath, path)
		}
	}
}

// engineAndHelpers loads the engine, and the two packages beside it that it may import.
func engineAndHelpers(t *testing.T, mode packages.LoadMode) []*packages.Package {
	config := &packages.Config{Mode: packages.NeedName | mode, Context: t.Context()}
	const rooms = module + "locate/internal/"
	loaded, err := packages.Load(config, rooms+"engine", rooms+"namespaces", rooms+"doubts")
	require.NoError(t, err)
	require.Zero(t, packages.PrintErrors(loaded))
	require.Len(t, loaded, 3)
	return loaded
}

func TestTheEngineImportsNoSinkWriterOrFrontEnd(t *testing.T) {
	allowed := []string{
		"pfa", "constraint", "constraint/value", "constraint/held", "stream",
		"locate/internal/namespaces", "locate/internal/doubts",
	}
	for _, p := range engineAndHelpers(t, packages.NeedImports) {
		assert.Subset(t, allowed, ownImports(p), p.PkgPath)
	}
}

// Package stream declares both the tokens and the scanner that has the front ends, so imports alone
// do not tell which of them the engine uses.
func TestTheEngineUsesOnlyTheTokensOfStream(t *testing.T) {
	allowedTypes := []string{"Batch", "Token", "Attributes", "Names", "NameID", "Sought", "Place", "SyntaxError"}
	seen := 0
	for _, p := range engineAndHelpers(t, packages.NeedTypes|packages.NeedTypesInfo|packages.NeedSyntax) {
		for _, object := range p.TypesInfo.Uses {
			if object.Pkg() == nil || object.Pkg().Path() != module+"stream" {
				continue
			}
			seen++
			switch object := object.(type) {
			case *types.TypeName:
				assert.Contains(t, allowedTypes, object.Name(), p.PkgPath)
			case *types.Func:
				isMethod := object.Signature().Recv() != nil
				assert.True(t, isMethod || object.Name() == "Declares", "%s calls %s", p.PkgPath, object.Name())
				assert.NotEqual(t, "IsHTML", object.Name(), "%s asks which front end made a batch", p.PkgPath)
			}
		}
	}
	assert.Positive(t, seen)
}

// The programs, such as MTran, are users of the library, and so are the rooms that only serve them.
func TestNoRoomOfTheLibraryImportsItsDrivers(t *testing.T) {
	servePrograms := []string{"reshape", "graph"}
	for _, p := range load(t, packages.NeedImports) {
		room, isRoom := strings.CutPrefix(p.PkgPath, module+"locate/internal/")
		if isRoom && !slices.Contains(servePrograms, room) {
			assert.NotContains(t, ownImports(p), "locate", room)
		}
	}
}
