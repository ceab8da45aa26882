package main

import (
	_ "embed"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
)

//go:embed peers/pugixml.cpp
var pugixmlSource string

// toolPackages gives the Debian package of each program that the sections run.
var toolPackages = map[string]string{
	"bgzip":    "tabix",
	"g++":      "g++",
	"lbzip2":   "lbzip2",
	"prlimit":  "util-linux",
	"pzstd":    "zstd",
	"taskset":  "util-linux",
	"time":     "time",
	"xmllint":  "libxml2-utils",
	"xsltproc": "xsltproc",
	"xz":       "xz-utils",
}

// prepare builds the programs and the corpus that the sections need. It installs nothing.
func (b *bench) prepare() error {
	if missing := missingPackages(); len(missing) > 0 {
		return fmt.Errorf("some peers and tools are missing; to get them, run\n  apt-get install %s",
			strings.Join(missing, " "))
	}
	self, err := os.Executable()
	if err != nil {
		return err
	}
	b.self = self
	if err := b.buildPrograms(); err != nil {
		return err
	}
	version, err := b.pfgrep("--version").run()
	if err != nil {
		return err
	}
	fmt.Println(version.stdout)
	return b.buildCorpus()
}

// missingPackages returns the sorted names of the Debian packages that are needed and not installed.
func missingPackages() []string {
	var missing []string
	for program, debianPackage := range toolPackages {
		if _, err := exec.LookPath(program); err != nil {
			missing = append(missing, debianPackage)
		}
	}
	if !exists("/usr/include/pugixml.hpp") {
		missing = append(missing, "libpugixml-dev")
	}
	slices.Sort(missing)
	return slices.Compact(missing)
}

func (b *bench) buildPrograms() error {
	if err := os.MkdirAll(b.dir, 0o750); err != nil {
		return err
	}
	if err := buildPfgrep(b.path("pfgrep")); err != nil {
		return err
	}
	if err := buildPfgrep(b.path("pfgrep-purego"), "-tags", "purego"); err != nil {
		return err
	}
	compile := newCommand("g++", "-O2", "-o", b.path("pugixml"), "-xc++", "-", "-lpugixml")
	compile.input = strings.NewReader(pugixmlSource)
	_, err := compile.run()
	return err
}

// buildPfgrep builds the command of this checkout. Without cgo it starts a few milliseconds sooner.
func buildPfgrep(target string, flags ...string) error {
	const mainPackage = "github.com/pfgrep/pfgrep/cmd/pfgrep"
	args := slices.Concat([]string{"go", "build"}, flags, []string{"-o", target, mainPackage})
	_, err := newCommand(args...).under("env", "CGO_ENABLED=0").run()
	return err
}

// moduleRoot returns the top folder of the checkout.
func moduleRoot() (string, error) {
	r, err := newCommand("go", "list", "-m", "-f", "{{.Dir}}").run()
	return r.stdout, err
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
