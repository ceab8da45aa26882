package rules

import (
	"slices"

	"github.com/pfgrep/pfgrep/locate/internal/graph"
	"github.com/pfgrep/pfgrep/locate/internal/reshape"
)

// A pathID numbers a sequence of labels. Equal sequences have the same number.
type pathID int32

const emptyPath pathID = 0

// A pathTable is the trie of the paths that have come up on one graph. It must be reset before its first use.
type pathTable struct {
	entries []pathEntry // by id
	ids     map[pathEntry]pathID
}

// A pathEntry is a path as its last label and all before that.
type pathEntry struct {
	before pathID
	label  graph.Symbol
}

func (t *pathTable) reset() {
	*t = pathTable{entries: append(t.entries[:0], pathEntry{})} // which is the empty path
}

// extend returns a path with one more label.
func (t *pathTable) extend(budget *reshape.Budget, path pathID, label graph.Symbol) pathID {
	entry := pathEntry{before: path, label: label}
	id, known := t.ids[entry]
	if !known {
		budget.Spend(pathBytes)
		if t.ids == nil {
			t.ids = map[pathEntry]pathID{}
		}
		id = pathID(len(t.entries))
		t.entries = append(t.entries, entry)
		t.ids[entry] = id
	}
	return id
}

// appendLabels appends the labels of a path, with the texts that they have in a graph.
func (t *pathTable) appendLabels(word []string, path pathID, g *graph.Graph) []string {
	start := len(word)
	for ; path != emptyPath; path = t.entries[path].before {
		word = append(word, g.Text(t.entries[path].label))
	}
	slices.Reverse(word[start:])
	return word
}
