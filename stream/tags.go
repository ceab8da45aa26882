package stream

import "encoding/binary"

// commonTagsPortable is the loop that nearly all input passes through. Where it
// stops, markup gives the same tokens, and all the errors.
func commonTagsPortable(s *Scanner, w *window, i, n int) int {
	marks, open := &s.marks, s.open
	count, depth, base := s.count, s.depth, s.windowStart
	for i < n {
		first := marks[mark(i)]
		at := uint32(first >> 1)
		if w[at] != '<' {
			i++
			continue
		}
		if i+1 >= n || depth == 0 {
			break
		}
		token := &s.tokens[count]
		last := marks[mark(i+1)]
		if w[at+1] == '/' {
			id, end := open[depth]%MaxNames, uint32(last>>1)+1
			length := uint32(s.names.lengths[id])
			name, masks := &s.names.spellings[id], &byteMasks[(length+1)%32]
			if (w.word(at+2)^name.word(0))&masks[0]|(w.word(at+10)^name.word(8))&masks[1]|uint64(length/16) != 0 && !s.closesLongName(w, at, end, id) {
				break
			}
			depth--
			*token = Token{Start: base + at, End: base + end, Depth: int32(depth), Kind: EndTag}
			count++
			i += 2
			continue
		}

		if uint32(w.word(at)) == commentOpener {
			next := commentEnd(w, marks, i, n) + 1
			if next > n {
				break
			}
			*token = Token{Start: base + at, End: base + uint32(marks[mark(next-1)]>>1) + 1, Depth: int32(depth), Kind: Comment}
			count++
			i = next
			continue
		}

		next := i + 2
		if w[last>>1] != '>' || (first^last)&1 != 0 {
			if next = closingMark(w, marks, i, n) + 1; next > n {
				break
			}
			last = marks[mark(next-1)]
		}
		end := uint32(last >> 1)
		empty := uint32(0)
		if w[(end-1)%windowSize] == '/' {
			empty = 1
		}
		low, high := w.word(at+1), w.word(at+9)
		length := min(firstFlagged(spaceOrLess(low), spaceOrLess(high)), end-empty-at-1)
		name := s.names.guess(low, high, w.word(at+1+(max(length, 8)-8)%16), length)
		if name == Unnamed {
			if name = s.listTagName(w[at+1 : end-empty]); name == Unlisted {
				break
			}
		}
		*token = Token{Start: base + at, End: base + end + 1, Depth: int32(depth), Name: name, Kind: StartTag + Kind(empty)*EmptyTag}
		count++
		open[depth+1] = name
		depth += int(1 - empty)
		i = next
	}
	s.count, s.depth = count, depth
	return i
}

func (w *window) word(at uint32) uint64 { return binary.LittleEndian.Uint64(w[at : at+8]) }

func (s *Scanner) closesLongName(w *window, at, end uint32, id NameID) bool {
	return id != Unlisted && w[end-1] == '>' && string(w[at+2:end-1]) == s.names.String(id)
}

// listTagName takes the inside of a start tag, and returns Unlisted if its name is not right.
func (s *Scanner) listTagName(inside []byte) NameID {
	length := nameLength(inside)
	if length < len(inside) && inside[length] > ' ' {
		return Unlisted
	}
	return s.names.list(inside[:length])
}

// The ends of a comment as little-endian numbers.
const (
	commentOpener = '<' | '!'<<8 | '-'<<16 | '-'<<24
	commentCloser = '-' | '-'<<8 | '>'<<16
)

// commentEnd returns the index of the > that ends the comment at marks[i], or n.
func commentEnd(w *window, marks *markList, i, n int) int {
	first := uint32(marks[i]>>1) + uint32(len("<!----"))
	for i++; i < n; i++ {
		if at := uint32(marks[i] >> 1); at >= first && uint32(w.word(at-3))>>8 == commentCloser {
			return i
		}
	}
	return n
}

// closingMark returns the index of the > that ends the tag at marks[i], or n if
// there is none before a < or the end of the list.
func closingMark(w *window, marks *markList, i, n int) int {
	outside, inApostrophes := marks[i]&1, false
	for i++; i < n; i++ {
		switch m := marks[i]; {
		case w[m>>1] == '<':
			return n
		case w[m>>1] == '>':
			if !inApostrophes && m&1 == outside {
				return i
			}
		case inApostrophes:
			outside, inApostrophes = m&1, false
		default:
			inApostrophes = m&1 == outside
		}
	}
	return n
}
