// Bench measures pfgrep beside its peers, checks that they agree, and holds the
// results against the project's targets. It runs on Debian and its relatives.
//
//	go run ./bench [flags] [SECTION...]
//
// It exits with status 1 if a count is wrong or a target is missed.
package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/pflag"
)

// A bench is one run of the benchmark.
type bench struct {
	dir    string // for the corpus and the programs that are built
	rounds int
	self   string
	chart  string
	missed int
}

type section struct {
	name string
	run  func(*bench) error
}

var sections = []section{
	{"speed", (*bench).speed},
	{"scale", (*bench).scale},
	{"compressed", (*bench).compressed},
	{"memory", (*bench).memory},
	{"jobs", (*bench).jobs},
	{"html", (*bench).html},
	{"limits", (*bench).limits},
	{"axes", (*bench).axes},
	{"values", (*bench).values},
	{"start", (*bench).start},
	{"programs", (*bench).programs},
	{"languages", (*bench).languages},
}

func main() {
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run() (err error) {
	switch {
	case len(os.Args) == 3 && goPeers[os.Args[1]] != nil:
		return runGoPeer(os.Args[1], os.Args[2])
	case len(os.Args) == 4 && os.Args[1] == cascadiaPeer:
		return runCascadia(os.Args[2], os.Args[3])
	case len(os.Args) == 4 && os.Args[1] == muxRun:
		return runMux(os.Args[2], os.Args[3])
	}
	b := &bench{}
	pflag.StringVar(&b.dir, "dir", filepath.Join(os.TempDir(), "pfgrep-corpus"), "keep the corpus, about 600 MB, in `DIR`")
	pflag.IntVar(&b.rounds, "rounds", 5, "take the median of `N` runs")
	pflag.StringVar(&b.chart, "chart", "", "let the section speed draw its results in `FILE`, as SVG")
	pflag.Parse()
	chosen, err := choose(pflag.Args())
	if err != nil {
		return err
	}
	if b.rounds < 1 {
		return errors.New("--rounds must be at least 1")
	}
	if err := b.prepare(); err != nil {
		return err
	}
	for _, s := range chosen {
		if err := s.run(b); err != nil {
			return fmt.Errorf("%s: %w", s.name, err)
		}
	}
	if b.missed > 0 {
		return fmt.Errorf("%d targets are missed", b.missed)
	}
	return nil
}

func choose(names []string) ([]section, error) {
	var all []string
	for _, s := range sections {
		all = append(all, s.name)
	}
	for _, name := range names {
		if !slices.Contains(all, name) {
			return nil, fmt.Errorf("no section is called %q; there are %s", name, strings.Join(all, ", "))
		}
	}
	return slices.DeleteFunc(slices.Clone(sections), func(s section) bool {
		return len(names) > 0 && !slices.Contains(names, s.name)
	}), nil
}

func (b *bench) path(name string) string { return filepath.Join(b.dir, name) }

func heading(title string, columns ...string) {
	fmt.Printf("\n%s\n\n", title)
	row(columns...)
	fmt.Println(strings.Repeat("|---", len(columns)) + "|")
}

func row(cells ...string) { fmt.Println("| " + strings.Join(cells, " | ") + " |") }

func code(text string) string { return "`" + strings.ReplaceAll(text, "|", `\|`) + "`" }

// target returns the cell for a figure that has a target.
func (b *bench) target(figure string, met bool) string {
	if met {
		return figure
	}
	b.missed++
	return figure + " **missed**"
}
