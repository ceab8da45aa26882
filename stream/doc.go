// Package stream turns bytes into the tokens of XML or HTML. It knows nothing of patterns.
//
// A [Scanner] is given input in pieces of any size and returns it as batches of tokens. It checks every end tag
// against its start tag. Neither the sizes of the pieces nor the [Kernel] nor the number of goroutines changes
// what a well-formed input is read as.
//
// It takes time linear in the input, and memory for the open elements and the longest tag. Attributes, references,
// line ends and line numbers are worked out only when a caller asks for them.
//
// # What applications use
//
// Applications search with package locate. Of this package they need at most [Decompress], which undoes
// compression, a [Walker], which opens archives, [ParseDTD], [SniffHTML], [CheckEncoding] and the types of errors.
//
// The low level is frozen plumbing, and not for applications: the [Scanner] with its batches, tokens and names;
// the [Feeder] with its blocks and examiners; and the skipping of attributes by [Attributes.Seek]. It is exported
// because package locate is built on it. It keeps working as documented, but gains no features. It lends its
// memory and trusts its caller, so that a wrong index or a call out of order may panic.
package stream
