package printer

import "strconv"

// A Summary is what is printed about each document in the place of its matches.
type Summary uint8

// The summaries, with the flags that ask for them.
const (
	NoSummary         Summary = iota // The matches themselves are printed.
	Count                            // -c
	FilesWithMatches                 // -l
	FilesWithoutMatch                // -L
	Quiet                            // -q
)

// NeedsOneMatch reports whether the first match of a document settles its summary.
func (s Summary) NeedsOneMatch() bool { return s != NoSummary && s != Count }

// Summarize prints the summary of the current document. Unless that was read completely, nobody knows that
// it has no match.
func (p *Printer) Summarize(s Summary, found int64, complete bool) {
	switch {
	case s == Count:
		p.PrefixFileName()
		p.Buffer = strconv.AppendInt(p.Buffer, found, 10)
		p.Buffer = append(p.Buffer, '\n')
	case s == FilesWithMatches && found > 0, s == FilesWithoutMatch && found == 0 && complete:
		Paint(p, NameColor, p.fileName)
		p.EndLine()
	}
}
