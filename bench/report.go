package main

import (
	"fmt"
	"math"
	"strings"
	"time"
)

const (
	megabyte = 1e6
	gigabyte = 1e9
)

// heading prints a title and the head of a table.
func heading(title string, columns ...string) {
	fmt.Printf("\n%s\n\n", title)
	row(columns...)
	fmt.Println(strings.Repeat("|---", len(columns)) + "|")
}

// row prints a row of the table that the last heading has begun.
func row(cells ...string) { fmt.Println("| " + strings.Join(cells, " | ") + " |") }

// code returns the cell for a pattern or a command line.
func code(text string) string { return "`" + strings.ReplaceAll(text, "|", `\|`) + "`" }

// milliseconds returns the cell for a short time, with a decimal only if it would have a single digit.
func milliseconds(d time.Duration) string {
	if d < 10*time.Millisecond {
		return fmt.Sprintf("%.1f", d.Seconds()*1000)
	}
	return fmt.Sprintf("%.0f", d.Seconds()*1000)
}

// seconds returns the cell for a long time.
func seconds(d time.Duration) string { return fmt.Sprintf("%.1f", d.Seconds()) }

// times returns the cell for a ratio.
func times(ratio float64) string { return fmt.Sprintf("%.3g×", ratio) }

// target returns the cell for a figure that has a target, and counts a miss.
func (b *bench) target(figure string, met bool) string {
	if met {
		return figure
	}
	b.missed++
	return figure + " **missed**"
}

// atLeast returns the cell for a ratio that has a lower bound.
func (b *bench) atLeast(ratio, least float64) string { return b.target(times(ratio), ratio >= least) }

// atMost returns the cell for a ratio that has an upper bound.
func (b *bench) atMost(ratio, most float64) string { return b.target(times(ratio), ratio <= most) }

// timeBelow returns the cell, in milliseconds, for a time that has a limit.
func (b *bench) timeBelow(took, limit time.Duration) string {
	return b.target(milliseconds(took), took < limit)
}

// peakBelow returns the cell for a peak of memory that has a limit. Both are in megabytes.
func (b *bench) peakBelow(peak, limit float64) string {
	return b.target(fmt.Sprintf("%.0f", peak), peak < limit)
}

func geometricMean(ratios []float64) float64 {
	sum := 0.0
	for _, ratio := range ratios {
		sum += math.Log(ratio)
	}
	return math.Exp(sum / float64(len(ratios)))
}
