package console

import (
	"fmt"
	"sync/atomic"
	"time"
)

const (
	// progressDelay keeps the progress line away from searches that end before anyone wonders.
	progressDelay = time.Second
	// progressPeriod is long enough to read the figures before they change.
	progressPeriod = 200 * time.Millisecond
)

// Totals are the figures of some documents.
type Totals struct {
	Documents    int64
	Decompressed int64 // the bytes of the documents themselves, whatever they were packed in
	Matches      int64
}

// Add adds the figures of more documents.
func (t *Totals) Add(more Totals) {
	t.Documents += more.Documents
	t.Decompressed += more.Decompressed
	t.Matches += more.Matches
}

// A Meter follows a whole search, for the progress line and --stats. Any goroutine may add to BytesRead.
// The rest belongs to the goroutine that has the console.
type Meter struct {
	BytesRead      atomic.Int64 // from the files, before decompression
	InputSize      int64        // of all files together, or zero if that is not known
	Done           Totals       // of the documents that are finished
	CurrentMatches int64        // so far, in a document that Done does not count yet

	start, drawn time.Time
}

// NewMeter returns a meter whose clock is running.
func NewMeter() *Meter { return &Meter{start: time.Now()} }

// Draw shows the progress line, unless it is too early for that or the line would break into the output.
func (m *Meter) Draw(c *Console) {
	now := time.Now()
	if c.midLine || now.Sub(m.start) <= progressDelay || now.Sub(m.drawn) <= progressPeriod {
		return
	}
	m.drawn = now
	c.showProgress(m.progressLine(now.Sub(m.start)))
}

func (m *Meter) progressLine(took time.Duration) string {
	read := m.BytesRead.Load()
	rate := float64(read) / took.Seconds()
	rest := fmt.Sprintf(", %s/s, %s", formatSize(rate), counted(m.Done.Matches+m.CurrentMatches, "match", "matches"))
	if m.InputSize < read || read == 0 {
		return formatSize(float64(read)) + rest
	}
	left := time.Duration(float64(m.InputSize-read) / rate * float64(time.Second))
	return fmt.Sprintf("%s of %s%s, %v left",
		formatSize(float64(read)), formatSize(float64(m.InputSize)), rest, left.Round(time.Second))
}

// Stats returns the line of --stats.
func (m *Meter) Stats() string { return m.stats(time.Since(m.start)) }

func (m *Meter) stats(took time.Duration) string {
	read := m.BytesRead.Load()
	bytes := formatSize(float64(read))
	if m.Done.Decompressed > read {
		bytes += " (" + formatSize(float64(m.Done.Decompressed)) + " decompressed)"
	}
	rate := float64(max(read, m.Done.Decompressed)) / took.Seconds()
	return fmt.Sprintf("%s in %s, %s, %.2f s, %s/s",
		counted(m.Done.Matches, "match", "matches"), counted(m.Done.Documents, "file", "files"),
		bytes, took.Seconds(), formatSize(rate))
}

func counted(n int64, singular, plural string) string {
	if n == 1 {
		return "1 " + singular
	}
	return fmt.Sprint(n, " ", plural)
}

// formatSize writes a number of bytes with a decimal prefix.
func formatSize(bytes float64) string {
	const prefixes = "kMGT"
	if bytes < 1000 {
		return fmt.Sprintf("%.0f bytes", bytes)
	}
	scaled, prefix := bytes/1000, 0
	for scaled >= 1000 && prefix < len(prefixes)-1 {
		scaled /= 1000
		prefix++
	}
	return fmt.Sprintf("%.1f %cB", scaled, prefixes[prefix])
}
