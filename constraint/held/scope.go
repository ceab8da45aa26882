package held

import (
	"cmp"
	"hash/maphash"
	"slices"
	"sync/atomic"
)

// A Scope is a namespace declaration with those around it. The nil scope has no declarations. Nodes share
// scopes, so a scope must not change once it is in use.
type Scope struct {
	Prefix, URI string
	Outer       *Scope

	index atomic.Pointer[scopeIndex] // only some scopes of a long chain get one, when they are first asked
}

// XMLNamespace is what the prefix xml stands for without a declaration.
const XMLNamespace = "http://www.w3.org/XML/1998/namespace"

// URIOf returns the namespace that a prefix stands for, or "" if it is not declared. Over many calls it takes
// time logarithmic in the number of declarations.
func (s *Scope) URIOf(prefix string) string {
	for steps := 0; s != nil && s.Prefix != prefix; steps++ {
		if index := s.indexAfter(steps); index != nil {
			s = index.root.find(prefix)
			break
		}
		s = s.Outer
	}
	switch {
	case s != nil:
		return s.URI
	case prefix == "xml":
		return XMLNamespace
	}
	return ""
}

// Bindings lists the declarations in force, the innermost first. It leaves out the prefix xml, and
// declarations that only undo an outer one. Over many calls it takes no time for those that are hidden.
func (s *Scope) Bindings() (bindings []*Scope) {
	hidden := map[string]bool{"xml": true}
	add := func(declaration *Scope) {
		if !hidden[declaration.Prefix] && declaration.URI != "" {
			bindings = append(bindings, declaration)
		}
		hidden[declaration.Prefix] = true
	}
	for steps := 0; s != nil; steps++ {
		if index := s.indexAfter(steps); index != nil {
			entries := index.root.appendAll(nil)
			slices.SortFunc(entries, func(a, b *prefixTrie) int { return cmp.Compare(b.number, a.number) })
			for _, entry := range entries {
				add(entry.declaration)
			}
			break
		}
		add(s)
		s = s.Outer
	}
	return bindings
}

// A scopeIndex has the innermost declaration of each prefix in a scope. Without it, a document that declares a
// namespace on each of its nested elements would take quadratic time.
type scopeIndex struct {
	root   *prefixTrie
	length int // the number of declarations in the scope, the hidden ones included
}

// indexSpacing is the number of declarations from one scope with an index to the next. Most documents have fewer
// in all, and following so many links is as quick as a search in an index.
const indexSpacing = 32

// indexAfter returns the index of a scope that a search has reached in some steps. It makes one if the search
// has been long, and otherwise may return nil.
func (s *Scope) indexAfter(steps int) *scopeIndex {
	if steps == indexSpacing {
		s.makeIndex()
	}
	return s.index.Load()
}

// makeIndex also gives one to some outer scopes, since they may be asked next.
func (s *Scope) makeIndex() {
	var lacking []*Scope
	for ; s != nil && s.index.Load() == nil; s = s.Outer {
		lacking = append(lacking, s)
	}
	var index scopeIndex
	if s != nil {
		index = *s.index.Load()
	}
	for i, scope := range slices.Backward(lacking) {
		index.length++
		index.root = index.root.with(scope, index.length, maphash.String(prefixSeed, scope.Prefix))
		if i%indexSpacing == 0 {
			scope.index.Store(&scopeIndex{index.root, index.length})
		}
	}
}

// A prefixTrie is a digital search tree on the hashes of prefixes. It never changes, so the index of a scope
// shares most of it with that of an outer one. The nil trie is empty.
type prefixTrie struct {
	declaration *Scope
	number      int // of the declaration, from the outermost
	below       [2]*prefixTrie
}

var prefixSeed = maphash.MakeSeed()

// with returns a trie in which a declaration takes the place of any other of its prefix.
func (t *prefixTrie) with(declaration *Scope, number int, hash uint64) *prefixTrie {
	if t == nil {
		return &prefixTrie{declaration: declaration, number: number}
	}
	if t.declaration.Prefix == declaration.Prefix {
		return &prefixTrie{declaration: declaration, number: number, below: t.below}
	}
	changed := *t
	changed.below[hash%2] = t.below[hash%2].with(declaration, number, hash/2)
	return &changed
}

// find returns the declaration of a prefix, or nil.
func (t *prefixTrie) find(prefix string) *Scope {
	for hash := maphash.String(prefixSeed, prefix); t != nil; hash /= 2 {
		if t.declaration.Prefix == prefix {
			return t.declaration
		}
		t = t.below[hash%2]
	}
	return nil
}

func (t *prefixTrie) appendAll(entries []*prefixTrie) []*prefixTrie {
	if t == nil {
		return entries
	}
	entries = t.below[0].appendAll(append(entries, t))
	return t.below[1].appendAll(entries)
}
