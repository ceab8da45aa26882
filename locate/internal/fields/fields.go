// Package fields evaluates expressions at the candidates of a search, in one pass.
//
// An expression says ahead of time which nodes it may look at. A [Holder] goes through each batch after
// the engine, and keeps just those nodes in a tree, for just as long as an open node or a waiting
// expression needs them. So memory is that of one record for the usual fields, and is bounded by the budget.
//
//	holder.go      going through the tokens
//	frames.go      the open nodes, and putting them in the tree
//	projection.go  which nodes are needed
//	evaluate.go    running the expressions, and waiting for more input
//	doubts.go      warnings about values, with their places
package fields

import (
	"slices"

	"github.com/pfgrep/pfgrep/constraint/held"
	"github.com/pfgrep/pfgrep/constraint/xpath"
	"github.com/pfgrep/pfgrep/locate/internal/packed"
)

// A Set is the expressions that are evaluated at the matches of one output. The zero value has none.
type Set struct {
	Programs []*xpath.Program

	needs []*held.Need // of the context node
	// awaitsEnd says that an expression will most likely need the end of that node, so that trying it
	// at the start would be wasted.
	awaitsEnd bool
}

// NewSet prepares some expressions.
func NewSet(programs ...*xpath.Program) Set {
	s := Set{Programs: programs}
	for _, p := range programs {
		s.needs = append(s.needs, p.Needs.Context)
		if p.Type == xpath.Nodes && p.Needs.Context.HasContent() {
			s.awaitsEnd = true
		}
	}
	return s
}

func (s Set) needsScopes() bool {
	return slices.ContainsFunc(s.Programs, func(p *xpath.Program) bool { return p.Needs.Scopes })
}

func (s Set) mayDoubt() bool {
	return slices.ContainsFunc(s.Programs, func(p *xpath.Program) bool { return p.MayDoubt })
}

// AppendTexts reads the value of the next field from a candidate's Fields, and appends its texts.
func AppendTexts(texts [][]byte, values *packed.Reader) [][]byte {
	for range values.Number() {
		texts = append(texts, values.Bytes())
	}
	return texts
}

// FirstText returns the first text of the first field in a candidate's Fields, which must have one.
func FirstText(values []byte) []byte {
	r := packed.Reader{Data: values}
	r.Number()
	return r.Bytes()
}
