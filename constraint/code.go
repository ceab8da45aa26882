package constraint

// A code is a formula in negation normal form and prefix order. Unlike a
// [Formula] it needs no system to be stored in, so states can carry their own.
type code []word

// A word is a constant, a possibly negated atom, or an operator with its number of operands. From the
// lowest bit up it has the op, the bit for negation, and the id or that number.
type word int32

const (
	opBits     = 3
	negatedBit = 1 << opBits
	idShift    = opBits + 1

	wordFalse = word(False)<<idShift | word(opConst)
	wordTrue  = word(True)<<idShift | word(opConst)
)

func newWord(o op, id int32, negated bool) word {
	w := word(id)<<idShift | word(o)
	if negated {
		w |= negatedBit
	}
	return w
}

func constant(holds bool) word {
	if holds {
		return wordTrue
	}
	return wordFalse
}

func (w word) op() op        { return op(w & (1<<opBits - 1)) }
func (w word) negated() bool { return w&negatedBit != 0 }
func (w word) id() int32     { return int32(w >> idShift) }

// A truth is a value of three-valued logic.
type truth uint8

const (
	unknown truth = iota
	yes
	no
)

func truthOf(holds bool) truth {
	if holds {
		return yes
	}
	return no
}

// truth returns the value of c if it is a constant, and else unknown.
func (c code) truth() truth {
	if c[0].op() == opConst {
		return truthOf(c[0] == wordTrue)
	}
	return unknown
}

// assume returns what is left of c once the atoms that known decides are replaced.
func (c code) assume(known func(o op, id int32) truth) code {
	residue, _ := c.appendResidue(make(code, 0, len(c)), known)
	return residue
}

// appendResidue appends to dst what is left of the first formula in c, and also returns the words that
// follow that formula.
func (c code) appendResidue(dst code, known func(op, int32) truth) (_, rest code) {
	w, rest := c[0], c[1:]
	if w.op() == opConst {
		return append(dst, w), rest
	}
	if w.op() != opAnd && w.op() != opOr {
		if t := known(w.op(), w.id()); t != unknown {
			w = constant((t == yes) != w.negated())
		}
		return append(dst, w), rest
	}
	neutral, absorbing := constant(w.op() == opAnd), constant(w.op() == opOr)
	start := len(dst)
	operands, absorbed := int32(0), false
	dst = append(dst, w)
	for range w.id() {
		at := len(dst)
		dst, rest = rest.appendResidue(dst, known)
		switch dst[at] {
		case absorbing:
			absorbed = true // the other operands must still be read, to find the end
			dst = dst[:at]
		case neutral:
			dst = dst[:at]
		default:
			operands++
		}
	}
	switch {
	case absorbed:
		return append(dst[:start], absorbing), rest
	case operands == 0:
		return append(dst[:start], neutral), rest
	case operands == 1:
		return append(dst[:start], dst[start+1:]...), rest
	}
	dst[start] = newWord(w.op(), operands, false)
	return dst, rest
}

// operands returns the operands of the operator that c begins with.
func (c code) operands() []code {
	var operands []code
	rest := c[1:]
	for range c[0].id() {
		end := rest.firstLength()
		operands = append(operands, rest[:end])
		rest = rest[end:]
	}
	return operands
}

// firstLength returns the number of words in the first formula of c.
func (c code) firstLength() (length int) {
	for missing := int32(1); missing > 0; length++ {
		missing--
		if o := c[length].op(); o == opAnd || o == opOr {
			missing += c[length].id()
		}
	}
	return length
}

// sufficient calls found for each forest variable that makes c true on its own.
func (c code) sufficient(found func(y int32)) {
	switch w := c[0]; {
	case w.op() == opContent && !w.negated():
		found(w.id())
	case w.op() == opOr:
		for _, operand := range c.operands() {
			operand.sufficient(found)
		}
	}
}
