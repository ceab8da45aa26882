package main

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// denseStatements lists the two kinds of compressed statement for which golangci-lint has no check.
func denseStatements(files *token.FileSet, file *ast.File) (findings []string) {
	report := func(n ast.Node, what string) {
		findings = append(findings, files.Position(n.Pos()).String()+": "+what)
	}
	ast.Inspect(file, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.AssignStmt:
			if len(n.Rhs) > 2 {
				report(n, "give each of these values a statement of its own")
			}
		case *ast.IfStmt:
			if assignsUntested(n.Init, n.Cond) {
				report(n, "move the assignment out of the header")
			}
		case *ast.SwitchStmt:
			if assignsUntested(n.Init, n.Body) {
				report(n, "move the assignment out of the header")
			}
		}
		return true
	})
	return findings
}

// assignsUntested reports whether a header changes existing variables, other than to test the result
// of one call, as "if n, err = r.Read(p); err != nil" does.
func assignsUntested(header ast.Stmt, test ast.Node) bool {
	assignment, ok := header.(*ast.AssignStmt)
	if !ok || assignment.Tok == token.DEFINE {
		return false
	}
	for n := range ast.Preorder(test) {
		used, isName := n.(*ast.Ident)
		isResult := func(target ast.Expr) bool {
			name, ok := target.(*ast.Ident)
			return ok && name.Name == used.Name
		}
		if isName && len(assignment.Rhs) == 1 && slices.ContainsFunc(assignment.Lhs, isResult) {
			return false
		}
	}
	return true
}

func TestEachStatementTakesOneStep(t *testing.T) {
	files := token.NewFileSet()
	err := filepath.WalkDir("../..", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, ".go") {
			return err
		}
		file, err := parser.ParseFile(files, path, nil, parser.SkipObjectResolution)
		if err == nil {
			assert.Empty(t, denseStatements(files, file))
		}
		return err
	})
	require.NoError(t, err)
}

func TestDenseStatementsAreRecognised(t *testing.T) {
	for statement, want := range map[string]int{
		"a, b = b, a":                    0,
		"a, b, c = 1, 2, 3":              1,
		"if n, err = f(); err != nil {}": 0,
		"if n := f(); other {}":          0,
		"if s.n = f(); other {}":         1,
		"switch n = f(); {}":             1,
	} {
		files := token.NewFileSet()
		file, err := parser.ParseFile(files, "", "package p; func _() { "+statement+" }", 0)
		require.NoError(t, err)
		assert.Len(t, denseStatements(files, file), want, statement)
	}
}
