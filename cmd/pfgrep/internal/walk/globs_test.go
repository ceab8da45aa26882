package walk

import (
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestTheSyntaxOfGlobs(t *testing.T) {
	for _, c := range []struct{ glob, match, mismatch string }{
		{"msg*[-_]en.xml", "msg1-en.xml", "msg1.en.xml"},
		{"[_-]", "-", "a"},
		{"[]a]", "]", "[]a]"},
		{"[!]a]", "b", "]"},
		{`[a\]]`, "]", `\`},
		{"[a", "[a", "a"},
		{`\*`, "*", "a"},
		{"[:digit:]", "d", "1"},
		{"[[.-.]-0[=a=]]", ".", "="},
		{"?", "é", "ab"},
		{"[[:upper:]]", "É", "é"},
		{"\xe9*", "\xe9a", "\xe8a"},
		{strings.Repeat("*a", 30) + "b", strings.Repeat("a", 99) + "b", strings.Repeat("a", 99)},
	} {
		w, err := compileWildcard(c.glob)
		require.NoError(t, err)
		assert.True(t, w.matches(c.match), "%q", c)
		assert.False(t, w.matches(c.mismatch), "%q", c)
	}
}

// enterOddTree makes a directory the current one whose names have what is special in a glob. It returns its paths.
func enterOddTree(t *testing.T) (paths []string) {
	if runtime.GOOS == "windows" {
		t.Skip("these names are not allowed on Windows")
	}
	t.Chdir(t.TempDir())
	for _, folder := range []string{"", "d/", "d/e/", "d/a-/", ".h/", "e/"} {
		if folder != "" {
			require.NoError(t, os.Mkdir(folder, 0o700))
			paths = append(paths, folder, trimSlashes(folder))
		}
		for name := range strings.FieldsSeq(`a b.x ab a-b a_b .a A 1 ] [a ! ^ * a\b -b :`) {
			require.NoError(t, os.WriteFile(folder+name, []byte("x"), 0o600))
			paths = append(paths, folder+name)
		}
	}
	return paths
}

// selected lists the files that are searched with some flags, each written as name=glob.
func selected(t *testing.T, flags []string, operands ...string) (names []string) {
	s := Selection{Paths: operands, Recursive: true}
	add := map[string]func(string) error{
		"--include": s.Globs.Include, "--exclude": s.Globs.Exclude, "--exclude-dir": s.FolderGlobs.ExcludeFolder,
	}
	for _, flag := range flags {
		name, glob, _ := strings.Cut(flag, "=")
		require.NoError(t, add[name](glob))
	}
	for _, document := range documents(t, s, reading()) {
		names = append(names, strings.TrimSuffix(document, "=x"))
	}
	return names
}

func TestGlobsBeyondThoseOfGrep(t *testing.T) {
	enterOddTree(t)
	assert.Equal(t, []string{"d/b.x"}, selected(t, []string{"--include=d/*.x"}))
	assert.Equal(t, []string{"./d/e/b.x"}, selected(t, []string{"--include=./*/e/*.x"}, "."))
	assert.Equal(t, []string{"d/A", "d/a-/A"}, selected(t, []string{"--include=A", "--exclude-dir=d/e/"}, "d"))
	for _, current := range []string{".", "./"} {
		assert.Equal(t, []string{"./A"}, selected(t, []string{"--include=A", "--exclude-dir=*"}, current))
	}
}

// needGNUGrep skips a test where that program is missing, except in CI.
func needGNUGrep(t *testing.T) {
	version, _ := exec.CommandContext(t.Context(), "grep", "--version").Output()
	if !strings.HasPrefix(string(version), "grep (GNU grep)") {
		require.Empty(t, os.Getenv("CI"), "GNU grep is missing")
		t.Skip("GNU grep is missing")
	}
}

// selectedByGrep is selected for grep.
func selectedByGrep(t *testing.T, flags []string, operands ...string) []string {
	grep := exec.CommandContext(t.Context(), "grep", slices.Concat(flags, []string{"-rl", "--", "x"}, operands)...)
	grep.Env = []string{"LC_ALL=C"}
	output, err := grep.Output()
	require.Contains(t, []int{0, 1}, grep.ProcessState.ExitCode(), err)
	return strings.Fields(string(output))
}

func pick(random *rand.Rand, choices []string) string { return choices[random.IntN(len(choices))] }

var (
	globPieces    = strings.Fields(`* * * * ? ? a a b d e . .x - _ ] ! \* \a \[ \\`)
	bracketPieces = strings.Fields(`a b d _ ! ^ * : a-e e-a +-. \] \- \\ [.a.]-e [=b=]
		[:alpha:] [:digit:] [:punct:] [:upper:] [:lower:] [:alnum:] [:graph:] [:print:] [:xdigit:] [:cntrl:]`)
)

// randomGlob makes a glob from some pieces and from brackets. It has no range that ends with a class, which
// POSIX leaves undefined.
func randomGlob(random *rand.Rand, pieces []string) string {
	var glob strings.Builder
	for range 1 + random.IntN(3) {
		if random.IntN(4) > 0 {
			glob.WriteString(pick(random, pieces))
			continue
		}
		glob.WriteString(pick(random, []string{"[", "[", "[!", "[^", "[]", "[-"}))
		for range 1 + random.IntN(2) {
			glob.WriteString(pick(random, bracketPieces))
		}
		glob.WriteString(pick(random, []string{"]", "]", "]", "-]"}))
	}
	if random.IntN(10) == 0 {
		glob.WriteString("[a")
	}
	return glob.String()
}

func TestGlobsAgreeWithGNUGrep(t *testing.T) {
	needGNUGrep(t)
	paths := enterOddTree(t)
	here, err := os.Getwd()
	require.NoError(t, err)
	isFolder := func(path string) bool { return slices.Contains(paths, trimSlashes(path)+"/") }
	files := slices.DeleteFunc(slices.Clone(paths), isFolder)
	folders := slices.DeleteFunc(slices.Clone(paths), func(path string) bool { return !isFolder(path) })
	random := rand.New(rand.NewPCG(4, 13))
	for round := range 400 {
		pieces, operands := globPieces, []string{pick(random, folders), pick(random, folders)}
		switch round % 4 {
		case 0:
			operands = nil
		case 1:
			// Only operands get globs with slashes, since below a folder those go beyond grep.
			pieces, operands = append(slices.Clone(pieces), "/", "*/", "*/", "d/", "e/"), nil
			fallthrough
		case 2:
			for range 30 {
				prefix := pick(random, []string{"", "", "./", "d/../", here + string(filepath.Separator)})
				operands = append(operands, prefix+pick(random, files))
			}
		}
		var flags []string
		for range 1 + random.IntN(3) {
			flag := pick(random, []string{"--include=", "--exclude=", "--exclude-dir="}) + randomGlob(random, pieces)
			if strings.HasPrefix(flag, "--exclude-dir=") {
				flag += pick(random, []string{"", "/", "//"})
			}
			flags = append(flags, flag)
		}
		assert.ElementsMatch(t, selectedByGrep(t, flags, operands...), selected(t, flags, operands...), "%q", flags)
	}
}
