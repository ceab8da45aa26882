// Bench measures pfgrep beside its peers, checks that they agree, and holds the
// results against the project's targets. It runs on Debian and its relatives, in the
// top folder of the checkout, and prints tables in Markdown.
//
//	go run ./bench [flags] [SECTION...]
//
// It exits with status 1 if a count is wrong or a target is missed. It installs nothing,
// but its first run downloads the Debian packages that the corpus is made from.
//
// With --against, it compares this checkout with another build of pfgrep instead:
//
//	go run ./bench --against PATH [--rows REGEXP] [--rounds N]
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
	dir    string // holds the corpus and the programs that are built
	rounds int    // how often each command is run
	self   string // the path of this program, whose copies run the subprograms
	chart  string // the file for the chart of speeds, or ""
	missed int    // the number of targets missed so far
}

// A section is a group of measurements that can be asked for by name.
type section struct {
	name string
	run  func(*bench) error
}

var sections = []section{
	{"speed", (*bench).speed},
	{"scale", (*bench).scale},
	{"compressed", (*bench).compressed},
	{"memory", (*bench).memory},
	{"budget", (*bench).budget},
	{"jobs", (*bench).jobs},
	{"html", (*bench).html},
	{"limits", (*bench).limits},
	{"long-tag", (*bench).longTag},
	{"axes", (*bench).axes},
	{"joins", (*bench).joins},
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

func run() error {
	if subprogram := findSubprogram(os.Args[1:]); subprogram != nil {
		return subprogram()
	}
	b := &bench{}
	defaultDir := filepath.Join(os.TempDir(), "pfgrep-corpus")
	pflag.StringVar(&b.dir, "dir", defaultDir, "keep the corpus, about 600 MB, in `DIR`")
	pflag.IntVar(&b.rounds, "rounds", 5, "take the median of `N` runs; with --against, the best")
	pflag.StringVar(&b.chart, "chart", "", "let the section speed draw its results in `FILE`, as SVG")
	otherBuild := pflag.String("against", "", "compare this checkout with the build of pfgrep at `PATH`")
	rows := pflag.String("rows", "", "with --against, only run the rows whose file and arguments match `REGEXP`")
	pflag.Parse()
	switch {
	case b.rounds < 1:
		return errors.New("--rounds must be at least 1")
	case *otherBuild == "" && *rows != "":
		return errors.New("--rows needs --against")
	case *otherBuild == "":
		return b.runSections(pflag.Args())
	case pflag.NArg() > 0 || b.chart != "":
		return errors.New("--against takes no sections and draws no chart")
	}
	return b.against(*otherBuild, *rows)
}

// Subprograms are Go code that is to be timed as a whole process, like the other peers. The
// benchmark starts a copy of itself for each, with one of these names as the first argument.
const (
	encodingXMLPeer = "peer-encoding/xml"
	inflatePeer     = "peer-inflate"
	cascadiaPeer    = "peer-cascadia"
	muxRun          = "run-mux"
)

// findSubprogram returns the subprogram that the arguments ask for, or nil.
func findSubprogram(args []string) func() error {
	switch {
	case len(args) == 2 && args[0] == encodingXMLPeer:
		return func() error { return runGoPeer(tokenizeWithEncodingXML, args[1]) }
	case len(args) == 2 && args[0] == inflatePeer:
		return func() error { return runGoPeer(inflate, args[1]) }
	case len(args) == 3 && args[0] == cascadiaPeer:
		return func() error { return runCascadia(args[1], args[2]) }
	case len(args) == 3 && args[0] == muxRun:
		return func() error { return runMux(args[1], args[2]) }
	}
	return nil
}

// runSections runs the sections with the given names, or all if there are no names.
func (b *bench) runSections(names []string) error {
	if err := checkSectionNames(names); err != nil {
		return err
	}
	if err := b.prepare(); err != nil {
		return err
	}
	for _, s := range sections {
		if len(names) > 0 && !slices.Contains(names, s.name) {
			continue
		}
		if err := s.run(b); err != nil {
			return fmt.Errorf("%s: %w", s.name, err)
		}
	}
	if b.missed > 0 {
		return fmt.Errorf("%d targets are missed", b.missed)
	}
	return nil
}

func checkSectionNames(names []string) error {
	var all []string
	for _, s := range sections {
		all = append(all, s.name)
	}
	for _, name := range names {
		if !slices.Contains(all, name) {
			return fmt.Errorf("no section is called %q; there are %s", name, strings.Join(all, ", "))
		}
	}
	return nil
}

// path returns the path of a file in the benchmark's directory.
func (b *bench) path(name string) string { return filepath.Join(b.dir, name) }
