package main

import (
	"go/ast"
	"go/constant"
	"go/types"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/tools/go/packages"

	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/console"
	"github.com/pfgrep/pfgrep/locate"
)

// goOptionForm matches a field of the library's options: with its type, or alone if it is no English word.
func goOptionForm(all []*packages.Package) *regexp.Regexp {
	forms := []string{`(Options|Syntax|Limits)\.\S+`}
	isCompound := regexp.MustCompile(`^[A-Z][a-z]+[A-Z]`)
	for _, p := range all {
		for _, name := range []string{"Options", "Syntax"} {
			for _, field := range fieldNames(p.Types.Scope().Lookup(name)) {
				if isCompound.MatchString(field) {
					forms = append(forms, field)
				}
			}
		}
	}
	return regexp.MustCompile(`\b(` + strings.Join(forms, "|") + `)\b`)
}

// fieldNames returns nil for anything but a struct.
func fieldNames(object types.Object) (names []string) {
	if object == nil {
		return nil
	}
	if fields, ok := object.Type().Underlying().(*types.Struct); ok {
		for field := range fields.Fields() {
			names = append(names, field.Name())
		}
	}
	return names
}

// phrases returns the constant strings of several words in a package, of which all its messages are made.
func phrases(p *packages.Package) (all []string) {
	for _, file := range p.Syntax {
		ast.Inspect(file, func(n ast.Node) bool {
			expression, _ := n.(ast.Expr)
			value := p.TypesInfo.Types[expression].Value
			if value == nil || value.Kind() != constant.String {
				return true
			}
			if text := constant.StringVal(value); strings.Contains(text, " ") {
				all = append(all, text)
			}
			return false
		})
	}
	return all
}

func onConsole(message string) string {
	var printed strings.Builder
	console.New(&printed).Printf("%s", message)
	return printed.String()
}

func TestNoMessageOfTheCommandNamesAGoOption(t *testing.T) {
	exempt := []string{
		"to be decoded, a match needs Standalone in Options.Want", // The command decodes no match.
		`(-[\w-]+(?: \S+=[A-Z]+)?) \((?:Options|Syntax)\.\w+\)`,   // This is what takes the options out.
	}
	// A limit fills its flag and its option in.
	asFormatted := strings.NewReplacer("%s (Options.%s)", "--max-tag (Options.MaxTag)")
	all := load(t, packages.NeedTypes|packages.NeedTypesInfo|packages.NeedSyntax)
	goOption := goOptionForm(all)
	inLibrary := 0
	for _, p := range all {
		for _, phrase := range phrases(p) {
			if !goOption.MatchString(phrase) || slices.Contains(exempt, phrase) {
				continue
			}
			inLibrary++
			assert.NotContains(t, p.PkgPath, "/cmd/", phrase)
			assert.NotRegexp(t, goOption, onConsole(asFormatted.Replace(phrase)), p.PkgPath)
		}
	}
	assert.Positive(t, inLibrary)
}

func TestTheLibraryNamesTheOptionWhereTheCommandNamesTheFlag(t *testing.T) {
	nested := strings.NewReader("<a><a><a/></a></a>")
	_, err := locate.MustCompile("a").Count(t.Context(), nested, locate.Options{MaxDepth: 1})
	require.ErrorContains(t, err, "--max-depth (Options.MaxDepth) raises")
	assert.Contains(t, onConsole(err.Error()), "; --max-depth raises the limit")

	_, err = locate.Compile("a[. = $b]")
	require.ErrorContains(t, err, "--var b=VALUE (Syntax.Variables) gives")
	assert.Contains(t, onConsole(err.Error()), "; --var b=VALUE gives it one")

	const fromInput = "the value (Options.Mine) is no number\n"
	assert.Equal(t, fromInput, onConsole(strings.TrimSpace(fromInput)))
}
