package main

import (
	"fmt"
	"os"
	"sync/atomic"
	"time"

	"golang.org/x/term"
)

// A meter follows the whole search, for the progress line and --stats.
type meter struct {
	start, drawn time.Time
	draws        bool
	total        int64 // the size of all inputs; zero if that is not known

	read    *atomic.Int64
	totals  // of the documents that are done
	current totals
}

type totals struct{ files, decompressed, matches int64 }

func (t *totals) add(more totals) {
	*t = totals{t.files + more.files, t.decompressed + more.decompressed, t.matches + more.matches}
}

// share returns a meter for a worker, which only has the bytes read in common with m.
func (m *meter) share() *meter { return &meter{read: m.read} }

// progressShown says that the last line on the terminal is the progress line.
var progressShown bool

func clearProgress() {
	if progressShown {
		progressShown = false
		_, _ = os.Stderr.WriteString("\r\x1b[K") // there is nowhere to report a failure
	}
}

func newMeter(c *config) *meter {
	m := &meter{read: new(atomic.Int64), start: time.Now(), draws: !c.noProgress && !c.quiet && term.IsTerminal(int(os.Stderr.Fd())) && os.Getenv("TERM") != "dumb"}
	if m.draws {
		for _, input := range c.inputs() {
			if !input.Mode().IsRegular() {
				m.total = 0
				break
			}
			m.total += input.Size()
		}
	}
	return m
}

func (m *meter) endDocument(found int64) {
	m.add(totals{1, m.current.decompressed, found})
	m.current = totals{}
}

func (m *meter) draw() {
	const delay, period = time.Second, 200 * time.Millisecond
	if now := time.Now(); now.Sub(m.start) > delay && now.Sub(m.drawn) > period {
		line := m.line(now.Sub(m.start))
		if width, _, err := term.GetSize(int(os.Stderr.Fd())); err == nil && width > 1 {
			line = line[:min(len(line), width-1)]
		}
		m.drawn, progressShown = now, true
		_, _ = os.Stderr.WriteString("\r" + line + "\x1b[K") // there is nowhere to report a failure
	}
}

func (m *meter) line(took time.Duration) string {
	rate := float64(m.read.Load()) / took.Seconds()
	rest := fmt.Sprintf(", %s/s, %s", size(rate), counted(m.matches+m.current.matches, "match", "matches"))
	if m.total < m.read.Load() || m.read.Load() == 0 {
		return size(float64(m.read.Load())) + rest
	}
	left := time.Duration(float64(m.total-m.read.Load()) / rate * float64(time.Second))
	return fmt.Sprintf("%s of %s%s, %v left", size(float64(m.read.Load())), size(float64(m.total)), rest, left.Round(time.Second))
}

func (m *meter) stats() string {
	took, bytes := time.Since(m.start).Seconds(), size(float64(m.read.Load()))
	if m.decompressed > m.read.Load() {
		bytes += " (" + size(float64(m.decompressed)) + " decompressed)"
	}
	return fmt.Sprintf("%s in %s, %s, %.2f s, %s/s", counted(m.matches, "match", "matches"), counted(m.files, "file", "files"),
		bytes, took, size(float64(max(m.read.Load(), m.decompressed))/took))
}

func counted(n int64, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprint(n, " ", many)
}

func size(bytes float64) string {
	const prefixes = "kMGT"
	if bytes < 1000 {
		return fmt.Sprintf("%.0f bytes", bytes)
	}
	i := 0
	for bytes /= 1000; bytes >= 1000 && i < len(prefixes)-1; i++ {
		bytes /= 1000
	}
	return fmt.Sprintf("%.1f %cB", bytes, prefixes[i])
}
