package stream

import "github.com/pfgrep/pfgrep/stream/internal/simd"

// commonTagsPortable is the loop that nearly all input passes through. It makes tokens of the tags and comments at
// z.marks[i:n] for as long as they are plainly right. It returns n, or the index of a < that it leaves to the
// method markup, which would give the same tokens and gives all the errors.
//
// The tokens and the stack must have room for all that the marks can make. The loop is one function, with its
// state in local variables, because a call for each tag would be a large part of its time.
func commonTagsPortable(z *tokenizer, w *simd.Window, i, n int) int {
	names, marks := z.names, &z.marks
	open, depth := z.stack.open, z.stack.depth
	count, base := z.count, z.windowStart
	for i < n {
		first := marks[uint16(i)]
		at := first.At()
		if w[at] != '<' {
			i++
			continue
		}
		if i+1 >= n || depth == 0 {
			break
		}
		token := &z.tokens[count]
		last := marks[uint16(i+1)]

		if w[at+1] == '/' {
			// An end tag must begin with the spelling of the innermost element, which has the > too.
			id, end := open[depth]%MaxNames, last.At()+1
			length := uint32(names.lengths[id])
			want, masks := &names.spellings[id], &byteMasks[(length+1)%32]
			differs := (w.Word(at+2)^want.word(0))&masks[0] | (w.Word(at+10)^want.word(8))&masks[1]
			if differs|uint64(length/16) != 0 && !endsLongName(names, w[at:end], id) {
				break
			}
			depth--
			*token = Token{Start: base + at, End: base + end, Depth: int32(depth), Kind: EndTag}
			count++
			i += 2
			continue
		}

		if uint32(w.Word(at)) == commentOpener {
			next := commentEnd(w, marks, i, n) + 1
			if next > n {
				break
			}
			end := marks[uint16(next-1)].At() + 1
			*token = Token{Start: base + at, End: base + end, Depth: int32(depth), Kind: Comment}
			count++
			i = next
			continue
		}

		// A start tag mostly ends at the very next mark.
		next := i + 2
		if w[last.At()] != '>' || (first^last).Parity() != 0 {
			next = tagEnd(w, marks, i, n) + 1
			if next > n {
				break
			}
			last = marks[uint16(next-1)]
		}
		end := last.At()
		slash := uint32(0) // It is 1 for an empty tag, so that sums can stand in for branches.
		if w[(end-1)%simd.WindowSize] == '/' {
			slash = 1
		}
		low, high := w.Word(at+1), w.Word(at+9)
		length := min(simd.FirstFlagged(simd.FlagSpaceOrLess(low), simd.FlagSpaceOrLess(high)), end-slash-at-1)
		name := names.findShort(low, high, w.Word(at+1+lastWordAt(length)), length)
		if name == Unnamed {
			name = listTagName(names, w[at+1:end-slash])
			if name == Unlisted {
				break
			}
		}
		kind := StartTag + Kind(slash)*EmptyTag
		*token = Token{Start: base + at, End: base + end + 1, Depth: int32(depth), Name: name, Kind: kind}
		count++
		open[depth+1] = name
		depth += int(1 - slash)
		i = next
	}
	z.count, z.stack.depth = count, depth
	return i
}

// endsLongName reports whether the bytes from a </ up to the next mark are just the end tag of a listed name.
func endsLongName(names *Names, tag []byte, id NameID) bool {
	return id != Unlisted && tag[len(tag)-1] == '>' && string(tag[len("</"):len(tag)-1]) == names.String(id)
}

// listTagName takes the inside of a start tag, and returns Unlisted if its name is not right.
func listTagName(names *Names, inside []byte) NameID {
	name, ok := tagName(inside)
	if !ok {
		return Unlisted
	}
	return names.list(name)
}

// These are the two ends of a comment as little-endian numbers.
const (
	commentOpener = '<' | '!'<<8 | '-'<<16 | '-'<<24
	commentCloser = '-' | '-'<<8 | '>'<<16
)

// commentEnd returns the index of the > that ends the comment at marks[i], or n.
func commentEnd(w *simd.Window, marks *simd.Marks, i, n int) int {
	earliest := marks[i].At() + uint32(len("<!----"))
	for i++; i < n; i++ {
		if at := marks[i].At(); at >= earliest && uint32(w.Word(at-3))>>8 == commentCloser {
			return i
		}
	}
	return n
}

// tagEnd returns the index of the > that ends the tag at marks[i], or n if there is none before a < or the end
// of the list. A " between apostrophes changes the parity that stands for being outside quotes.
func tagEnd(w *simd.Window, marks *simd.Marks, i, n int) int {
	outside, inApostrophes := marks[i].Parity(), false
	for i++; i < n; i++ {
		switch m := marks[i]; {
		case w[m.At()] == '<':
			return n
		case w[m.At()] == '>':
			if !inApostrophes && m.Parity() == outside {
				return i
			}
		case inApostrophes:
			outside, inApostrophes = m.Parity(), false
		default:
			inApostrophes = m.Parity() == outside
		}
	}
	return n
}
