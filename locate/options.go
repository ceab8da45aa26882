package locate

import (
	"cmp"

	"github.com/pfgrep/pfgrep/locate/internal/budget"
	"github.com/pfgrep/pfgrep/stream"
)

// Options shape one search. The zero value gives every match in document order,
// with only its pattern, kind, name and start. Outermost, Unordered and Pieces do
// not apply to tuples, which come in the order in which they are complete.
type Options struct {
	Want Want
	// Limit, if positive, ends the search without an error after so many matches.
	Limit int64
	// Outermost leaves out the matches inside another match.
	Outermost bool
	// Unordered gives matches in the order in which they are settled and have all
	// that is wanted, so that none waits for another. Outermost overrides it.
	Unordered bool
	// Pieces lets a long match arrive in several calls, cut between UTF-8
	// sequences and while it is still being read, so that it need not fit in
	// memory. If the input breaks off inside it, its last piece never comes.
	Pieces bool
	// Trim applies XPath's normalize-space to Source, Text and Fields.
	Trim bool
	// HoldAncestors makes a field that reads children of an ancestor, such as ../title,
	// wait for the end of that. Otherwise it sees those before the match, and a later
	// one gives a warning.
	HoldAncestors bool
	// Progress, if set, is told after each read how many decompressed bytes and how many
	// matches there have been.
	Progress func(bytes, matches int64)
	// Warn, if set, is told about input that may not be read as its author meant. That includes the
	// first value that makes a sum NaN, and the first that is no number for its bare exponent, as in 1e2.
	Warn func(*SyntaxError)

	// Jobs, if above one, spreads decompression and the scanning of a long input over that many
	// goroutines, which changes no answer. The input is then read ahead, as a [stream.Feeder] does.
	Jobs int
	// Format tells XML from HTML. DTD, Strict and Recover do not apply to HTML.
	Format Format
	// Encoding, if set, is a label that overrides what the input says or seems to be.
	Encoding string
	// DTD, from [stream.ParseDTD], adds its declarations to those of each document.
	DTD *stream.DTD
	// Strict refuses all that XML 1.0 and Namespaces do. It overrides Recover.
	Strict bool
	// Recover goes on after a wrong end tag, with a warning for each.
	Recover bool
	// TempDir is where waiting matches go; by default it is [os.TempDir].
	TempDir string

	// Past a limit, the search ends with a [*LimitError]. Zero stands for the default.
	MaxDepth         int   // of elements; 100,000
	MaxTag           int   // the bytes of a tag or a DOCTYPE; 256 MiB
	MaxAmplification int   // how many times the input so far entities may expand to; 100
	MaxMemory        int64 // the bytes held for fields, conditions, tuples and a match not in pieces; 1 GiB
	MaxTemp          int64 // the bytes in temporary files; 64 GiB
}

// DefaultMaxMemory is what zero stands for in [Options.MaxMemory].
const DefaultMaxMemory = 1 << 30

const defaultMaxTemp = 64 << 30

func (o Options) newBudget() budget.Budget {
	return budget.New(cmp.Or(o.MaxMemory, DefaultMaxMemory), cmp.Or(o.MaxTemp, defaultMaxTemp), o.TempDir)
}

// forReading drops the options that are about matches. Fields then wait for all that they may need.
func (o Options) forReading() Options {
	o.Want = 0
	o.Limit = 0
	o.Outermost = false
	o.Unordered = false
	o.Pieces = false
	o.Trim = false
	o.HoldAncestors = true
	return o
}

func (o Options) forScanner() stream.Options {
	return stream.Options{
		Syntax:           o.Format.syntax(),
		Encoding:         o.Encoding,
		DTD:              o.DTD,
		Strict:           o.Strict,
		Recover:          o.Recover,
		Warn:             o.Warn,
		MaxDepth:         o.MaxDepth,
		MaxTag:           o.MaxTag,
		MaxAmplification: o.MaxAmplification,
	}
}
