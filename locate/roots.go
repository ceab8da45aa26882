package locate

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pfgrep/pfgrep/constraint/lex"
	"github.com/pfgrep/pfgrep/stream"
)

// Documents in a row are one forest, so /p/@n is the attribute of all their roots. Whoever writes that in a field
// or a predicate most likely means the root around the match. This file warns of that.

// A rootedPath is a path such as /p/@n, as far as its steps are plain.
type rootedPath struct{ root, rest string }

var (
	stringLiteral = lex.Form(`"[^"]*"|'[^']*'`)
	rootedPathAt  = lex.Form(`(?:^|[(\[|,=<>+]|\s(?:and|or|div|mod|-)\s)\s*/([\pL_][\pL\pN_.:-]*)((?:/+@?[\pL\pN_.:-]+)*)`)
)

// rootedPaths returns those in the fields of p, and in the predicates of its XPaths.
func (p *Pattern) rootedPaths() (paths []rootedPath) {
	if p.syntax.Lang != CSS {
		for _, field := range p.syntax.Fields {
			paths = appendRootedPaths(paths, field, 0)
		}
	}
	if p.syntax.Lang == "" || p.syntax.Lang == XPath {
		for _, source := range p.sources {
			paths = appendRootedPaths(paths, source, 1)
		}
	}
	return paths
}

// appendRootedPaths appends the paths in an expression that are inside at least so many predicates.
func appendRootedPaths(paths []rootedPath, expression string, leastDepth int) []rootedPath {
	if !mayHaveRootedPath(expression, leastDepth) {
		return paths
	}
	expression = stringLiteral().ReplaceAllString(expression, `""`)
	depth, counted := 0, 0
	for _, m := range rootedPathAt().FindAllStringSubmatchIndex(expression, -1) {
		between := expression[counted:m[2]]
		depth += strings.Count(between, "[") - strings.Count(between, "]")
		counted = m[2]
		path := rootedPath{root: expression[m[2]:m[3]], rest: expression[m[4]:m[5]]}
		if strings.HasPrefix(expression[m[5]:], "(") { // The last step is a node type, such as text().
			path.rest += "()"
		}
		if depth >= leastDepth {
			paths = append(paths, path)
		}
	}
	return paths
}

// mayHaveRootedPath spares everyday patterns the time that it takes to compile the regular expressions.
func mayHaveRootedPath(expression string, leastDepth int) bool {
	for i := range len(expression) {
		if expression[i] != '/' || strings.HasPrefix(expression[i:], "//") {
			continue
		}
		if i == 0 && leastDepth == 0 || i > 0 && strings.IndexByte("([|,=<>+ \t\r\n", expression[i-1]) >= 0 {
			return true
		}
	}
	return false
}

// A rootWatch looks in one input for a second top-level element that a rooted path begins with.
type rootWatch struct {
	paths []rootedPath // nil once there is nothing to look for
	seen  []string     // the roots of those paths that have come
}

// watch returns the warning and its offset in the stream of batches, or "".
func (w *rootWatch) watch(b *stream.Batch) (warning string, offset int64) {
	const format = "a second <%s> begins at the top here, and /%[1]s%[2]s looks at all of them; for the one around " +
		"a match, write ancestor::%[1]s%[2]s, or ancestor-or-self:: if that may be the match itself"
	for i := range b.Tokens {
		t := &b.Tokens[i]
		if t.Depth != 0 || t.Name == stream.Unnamed {
			continue
		}
		name := b.Name(t)
		found := slices.IndexFunc(w.paths, func(path rootedPath) bool { return path.root == string(name) })
		if found < 0 {
			continue
		}
		path := w.paths[found]
		if slices.Contains(w.seen, path.root) {
			w.paths = nil
			return fmt.Sprintf(format, path.root, path.rest), b.Offset + int64(t.Start)
		}
		w.seen = append(w.seen, path.root)
	}
	return "", 0
}

// beginRootWatch watches only if all the input is read. How far a search with a limit reads depends on its jobs.
func (r *run) beginRootWatch() {
	if r.options.Warn != nil && r.options.Limit <= 0 {
		r.roots.paths = r.rootedPaths
	}
}

func (r *run) watchRoots(b *stream.Batch) {
	if r.roots.paths == nil {
		return
	}
	if warning, offset := r.roots.watch(b); warning != "" {
		r.options.Warn(&SyntaxError{Place: r.scanner.Place(offset), Message: warning})
	}
}
