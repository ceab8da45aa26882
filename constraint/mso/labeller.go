package mso

import (
	"bytes"
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/held"
	"github.com/pfgrep/pfgrep/pfa"
)

// A Labeller gives the nodes of trees their letters, on one goroutine. Its Formulas must be compiled.
type Labeller struct {
	*Formulas
	firstClasses map[nameInScope]int // a cache for firstClass
	forest       pfa.Forest
}

// A nameInScope has all that a name test can ask of a node.
type nameInScope struct {
	kind  constraint.Kind
	name  string
	scope *held.Scope
}

// maxCachedNames bounds the cache on input that keeps bringing new names or scopes. A vocabulary of the usual
// size fits many times over.
const maxCachedNames = 1 << 12

// noLetter is the letter of a node that formulas do not see.
const noLetter = -1

// Label returns the forest for the selectors, which is valid until the next call.
func (l *Labeller) Label(t *held.Pages) pfa.Forest {
	forest := &l.forest
	forest.Ends = slices.Grow(forest.Ends[:0], int(t.Len()))
	forest.Letters = slices.Grow(forest.Letters[:0], int(t.Len()))
	firstOfText := l.firstClass(&held.Node{Kind: constraint.Text})
	for i := range t.Len() {
		node := t.At(i)
		letter := noLetter
		switch {
		case node.Kind&visibleKinds == 0:
		case node.Kind != constraint.Text:
			letter = l.classByValue(l.cachedFirstClass(node), t, node)
		case len(bytes.TrimLeft(t.Value(node), whiteSpace)) > 0:
			letter = l.classByValue(firstOfText, t, node)
		}
		forest.Ends = append(forest.Ends, node.End)
		forest.Letters = append(forest.Letters, int32(letter))
	}
	return *forest
}

// classByValue returns the index of a node's class, given that of the first class with its name.
func (l *Labeller) classByValue(first int, t *held.Pages, node *held.Node) int {
	for i, value := range l.alphabet.values[l.alphabet.classes[first].name] {
		if value == string(t.Value(node)) {
			return first + 1 + i
		}
	}
	return first
}

func (l *Labeller) cachedFirstClass(node *held.Node) int {
	key := nameInScope{node.Kind, node.Name, node.Scope}
	first, ok := l.firstClasses[key]
	if !ok {
		if l.firstClasses == nil || len(l.firstClasses) == maxCachedNames {
			l.firstClasses = map[nameInScope]int{}
		}
		first = l.firstClass(node)
		l.firstClasses[key] = first
	}
	return first
}

// firstClass returns the index of the first class for the name of a node, which is that of anyOtherValue.
func (l *Labeller) firstClass(node *held.Node) int {
	agrees := func(passes bool, test held.Test) bool { return passes == test.Passes(node) }
	return slices.IndexFunc(l.alphabet.classes, func(c class) bool {
		name := l.alphabet.names[c.name]
		return name.Kind == node.Kind && slices.EqualFunc(name.Passes, l.tests, agrees)
	})
}
