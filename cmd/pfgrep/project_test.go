package main

import (
	"flag"
	"fmt"
	"go/types"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/tools/go/packages"

	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/flags"
)

const module = "github.com/pfgrep/pfgrep/"

func load(t *testing.T, mode packages.LoadMode) []*packages.Package {
	all, err := packages.Load(&packages.Config{Mode: packages.NeedName | mode, Context: t.Context()}, module+"...")
	require.NoError(t, err)
	require.Zero(t, packages.PrintErrors(all))
	require.NotEmpty(t, all)
	return all
}

// describe leaves out what a program cannot depend on: the names of parameters, and all that is not exported.
func describe(o types.Object) (lines []string) {
	var text func(types.Type) string
	list := func(vars *types.Tuple) string {
		var all []string
		for v := range vars.Variables() {
			all = append(all, text(v.Type()))
		}
		return "(" + strings.Join(all, ", ") + ")"
	}
	text = func(t types.Type) string {
		if s, ok := t.(*types.Signature); ok {
			parameters := list(s.Params())
			if s.Variadic() {
				parameters += "..."
			}
			return "func" + parameters + strings.TrimSuffix(" "+list(s.Results()), " ()")
		}
		return types.TypeString(t, (*types.Package).Name)
	}
	switch o := o.(type) {
	case *types.Const:
		return []string{fmt.Sprintf("%s %s = %s", o.Name(), text(o.Type()), o.Val().ExactString())}
	case *types.TypeName:
		if o.IsAlias() {
			return []string{o.Name() + " = " + text(types.Unalias(o.Type()))}
		}
	default:
		return []string{o.Name() + " " + text(o.Type())}
	}
	kind, receiver := text(o.Type().Underlying()), types.Type(types.NewPointer(o.Type()))
	switch u := o.Type().Underlying().(type) {
	case *types.Interface:
		kind, receiver = fmt.Sprintf("interface of %d methods", u.NumMethods()), o.Type()
	case *types.Struct:
		kind = "struct"
		for field := range u.Fields() {
			if field.Exported() {
				lines = append(lines, o.Name()+"."+field.Name()+" field "+text(field.Type()))
			}
		}
	}
	for method := range types.NewMethodSet(receiver).Methods() {
		if method.Obj().Exported() {
			lines = append(lines, o.Name()+"."+method.Obj().Name()+" "+text(method.Type()))
		}
	}
	return append(lines, o.Name()+" type "+kind)
}

var record = flag.Bool("record", false, "add to docs/api.txt what it lacks")

func TestTheAPIIsOnRecord(t *testing.T) {
	const file = "../../docs/api.txt"
	var offered []string
	for _, f := range flags.All() {
		offered = append(offered, "flag "+f.Form())
		for _, choice := range f.Choices {
			offered = append(offered, fmt.Sprintf("flag --%s=%s", f.Name, choice))
		}
	}
	for _, p := range load(t, packages.NeedTypes) {
		if p.Name == "main" || strings.Contains(p.PkgPath, "/internal/") {
			continue
		}
		for _, name := range p.Types.Scope().Names() {
			if o := p.Types.Scope().Lookup(name); o.Exported() {
				for _, line := range describe(o) {
					offered = append(offered, strings.TrimPrefix(p.PkgPath, module)+" "+line)
				}
			}
		}
	}
	slices.Sort(offered)
	text, err := os.ReadFile(file)
	require.NoError(t, err)
	promised := strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' || r == '\r' })
	notIn := func(some, others []string) []string {
		return slices.DeleteFunc(slices.Clone(some), func(line string) bool { return slices.Contains(others, line) })
	}
	require.Empty(t, notIn(promised, offered), "these are gone or have changed, which breaks programs")
	if *record {
		require.NoError(t, os.WriteFile(file, []byte(strings.Join(offered, "\n")+"\n"), 0o600))
	} else {
		assert.Empty(t, notIn(offered, promised),
			"these are new; to promise them, run go test ./cmd/pfgrep -run API -record")
	}
}
