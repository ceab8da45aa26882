package held

import "github.com/pfgrep/pfgrep/constraint"

// Pages is a [Tree] that may grow large. It keeps its nodes in pages, so that growing never copies more
// than the first page.
type Pages struct {
	// Tree has all text, but only the last page of nodes.
	Tree
	full [][]Node // the earlier pages, each of pageSize nodes
}

// pageSize is a power of two, so that At needs no division. A page takes 224 KB.
const pageSize = 1 << 12

// Reset empties p. It keeps the memory of the text and of the last page.
func (p *Pages) Reset() { *p = Pages{Tree: Tree{p.Nodes[:0], p.Text[:0], p.Values[:0]}} }

// Len returns the number of nodes.
func (p *Pages) Len() int32 { return int32(len(p.full)*pageSize + len(p.Nodes)) }

// At returns the node with an index.
func (p *Pages) At(index int32) *Node {
	if page := int(index / pageSize); page < len(p.full) {
		return &p.full[page][index%pageSize]
	}
	return &p.Nodes[index%pageSize]
}

// Add appends an open node, as [Tree.Add] does.
func (p *Pages) Add(kind constraint.Kind, name string, scope *Scope) *Node {
	if len(p.Nodes) == pageSize {
		p.full = append(p.full, p.Nodes)
		p.Nodes = make([]Node, 0, pageSize)
	}
	return p.Tree.Add(kind, name, scope)
}

// Bytes returns roughly the memory that p takes.
func (p *Pages) Bytes() int64 { return p.Tree.Bytes() + int64(len(p.full))*pageSize*nodeBytes }
