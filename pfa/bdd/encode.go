package bdd

import "encoding/binary"

// An encoding is a sequence of signed varints: the number of inner nodes; the variable, low branch
// and high branch of each, in postorder; and then the roots. A leaf is written as itself, and an
// inner node as its position in that order, counted from one.

// Encode appends an encoding of roots to data. Equal functions have equal encodings, whichever
// store holds them, so an encoding can serve as the key of an automaton's state.
func (s *Store) Encode(data []byte, roots []Node) []byte {
	order := s.postorder(roots)
	writeNode := func(n Node) {
		if !n.IsLeaf() {
			n = s.numbers[n]
		}
		data = binary.AppendVarint(data, int64(n))
	}
	data = binary.AppendVarint(data, int64(len(order)))
	for _, n := range order {
		data = binary.AppendVarint(data, int64(s.branches[n].variable))
		writeNode(s.branches[n].low)
		writeNode(s.branches[n].high)
	}
	for _, n := range roots {
		writeNode(n)
	}
	return data
}

// Decode builds in s the diagrams that [Store.Encode] wrote, on this or any other store. The
// encoding must be all of data.
func (s *Store) Decode(data []byte) (roots []Node) {
	readNumber := func() int64 {
		number, size := binary.Varint(data)
		data = data[size:]
		return number
	}
	nodes := make([]Node, readNumber())
	readNode := func() Node {
		n := Node(readNumber())
		if n.IsLeaf() {
			return n
		}
		return nodes[n-1]
	}
	for i := range nodes {
		variable := Var(readNumber())
		low := readNode()
		high := readNode()
		nodes[i] = s.Branch(variable, low, high)
	}
	for len(data) > 0 {
		roots = append(roots, readNode())
	}
	return roots
}
