package stream

import "fmt"

// maxUnended is how many open elements a wrong end tag is compared with, which keeps the time linear.
const maxUnended = 256

// A misspelling is an element that an end tag of another name was taken to end.
type misspelling struct {
	name  string
	depth int
}

// wrongEndTag is endTag for a name that is not the innermost element's. That is an error unless the options say
// to recover, which goes by these rules:
//
// The end tag of an open element also ends those inside that. Any other is taken for a misspelling, and ends the
// innermost element. If that guess was wrong, the element's own end tag is still to come, and is passed over.
// So a stray tag does no harm beyond its parent.
func (z *tokenizer) wrongEndTag(name []byte, at, end int) (int, error) {
	stack := &z.stack
	fault := fmt.Sprintf("the end tag </%s> has no start tag", excerpt(name))
	if stack.depth > 0 {
		fault = fmt.Sprintf("the end tag </%s> does not match <%s>", excerpt(name), excerpt(stack.innermost()))
	}
	if !z.input.options.Recover {
		return at, z.errorf(at, "%s", fault)
	}
	// The tag begins a batch, so that it gets no warning if a limit ends the input before it. That also leaves
	// room for the end tags that are put in, which have no bytes.
	if at > 0 {
		return at, errEndBatch
	}
	if end > z.input.options.MaxTag {
		return at, z.input.tooLong(at)
	}
	token := Token{Start: uint32(at), End: uint32(end), Kind: EndTag}
	unended, isOpen := z.findOpen(name)
	switch {
	case z.misspelled == misspelling{string(name), stack.depth} || !isOpen && stack.depth <= 1:
		z.input.warn(everyTime, at, "%s, and is passed over", fault)
		z.misspelled = misspelling{}
		token.Kind = Declaration
	case isOpen:
		z.input.warn(everyTime, at, "%s, and ends that too", fault)
		for range unended {
			stack.pop()
			z.add(Token{Start: token.Start, End: token.Start, Kind: EndTag})
		}
		stack.pop()
	default:
		z.input.warn(everyTime, at, "%s, but is taken to end it", fault)
		z.misspelled = misspelling{stack.innermost(), stack.depth - 1}
		stack.pop()
	}
	z.add(token)
	return end, nil
}

// findOpen looks for an open element by its name, and returns the number of those inside it.
func (z *tokenizer) findOpen(name []byte) (inside int, found bool) {
	for inside, open := range z.stack.outward() {
		if inside == maxUnended {
			break
		}
		if open == string(name) {
			return inside, true
		}
	}
	return 0, false
}
