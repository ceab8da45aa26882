package stream

// A frontEnd reads one syntax. It takes bytes from a scanner's input and fills the scanner's batch, both of which
// it is given when it is made. A scanner calls it once for a batch or for a place, and never for each token.
//
// To add a syntax, embed a [batchBuilder] in a new type, write its next method, and add a case to [newFrontEnd].
type frontEnd interface {
	// reset begins another input. The input and the batch have been reset before.
	reset()
	// next is [Scanner.Next]. It leaves the last batch first. Once it has returned an error, it repeats that.
	next() (*Batch, error)
	// leave ends the life of the last batch, if there is one, and releases the input that it was made of.
	leave()

	// These map offsets in the stream of batches to the input. See the methods of [Scanner] with the same names.
	place(offset int64) Place
	end(offset int64) int64
	expanded(offset int64) bool
	rewritten() bool
	scanned() int64
}

// newFrontEnd is the one place that knows all front ends. The switch has no default, so that the linter
// reports a syntax that it lacks.
func newFrontEnd(syntax Syntax, in *input, batch *Batch) frontEnd {
	switch syntax {
	case XML:
		return newXMLFrontEnd(in, batch)
	case HTML, Tree:
	}
	return newHTMLFrontEnd(in, batch)
}
