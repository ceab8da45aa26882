package main

import (
	"bufio"
	_ "embed"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"

	"github.com/klauspost/compress/gzip"
)

//go:embed peers/pugixml.cpp
var pugixmlSource string

// tools gives the Debian package of each program that the benchmark runs.
var tools = map[string]string{
	"xmllint": "libxml2-utils", "g++": "g++", "time": "time", "taskset": "util-linux", "prlimit": "util-linux",
	"lbzip2": "lbzip2", "bgzip": "tabix", "pzstd": "zstd", "xz": "xz-utils", "xsltproc": "xsltproc",
}

// prepare builds the programs and the corpus. It installs nothing.
func (b *bench) prepare() (err error) {
	var missing []string
	for program, debian := range tools {
		if _, err := exec.LookPath(program); err != nil {
			missing = append(missing, debian)
		}
	}
	if _, err := os.Stat("/usr/include/pugixml.hpp"); err != nil {
		missing = append(missing, "libpugixml-dev")
	}
	if slices.Sort(missing); len(missing) > 0 {
		return fmt.Errorf("some peers and tools are missing; to get them, run\n  apt-get install %s", strings.Join(slices.Compact(missing), " "))
	}
	if b.self, err = os.Executable(); err != nil {
		return err
	}
	if err := os.MkdirAll(b.dir, 0o750); err != nil {
		return err
	}
	for _, c := range []command{
		{args: []string{"env", "CGO_ENABLED=0", "go", "build", "-o", b.path("pfgrep"), "github.com/pfgrep/pfgrep/cmd/pfgrep"}},
		{args: []string{"env", "CGO_ENABLED=0", "go", "build", "-tags", "purego", "-o", b.path("pfgrep-purego"), "github.com/pfgrep/pfgrep/cmd/pfgrep"}},
		{args: []string{"g++", "-O2", "-o", b.path("pugixml"), "-xc++", "-", "-lpugixml"}, input: strings.NewReader(pugixmlSource)},
	} {
		if _, err := c.run(); err != nil {
			return err
		}
	}
	version, err := b.pfgrep("--version").run()
	if err != nil {
		return err
	}
	fmt.Println(version.output)
	return b.buildCorpus()
}

func (b *bench) pfgrep(args ...string) command {
	return command{args: append([]string{b.path("pfgrep")}, args...), allowedStatus: 1}
}

// peer caps the memory of a program that may load a whole document.
func peer(args ...string) command {
	return command{args: append([]string{"prlimit", "--as=4294967296"}, args...)}
}

// goPeers run in a copy of this program, to be timed as whole processes too.
var goPeers = map[string]func(io.Reader) error{
	"peer-encoding/xml": func(r io.Reader) error {
		for decoder := xml.NewDecoder(r); ; {
			if _, err := decoder.RawToken(); errors.Is(err, io.EOF) {
				return nil
			} else if err != nil {
				return err
			}
		}
	},
	"peer-inflate": func(r io.Reader) error {
		inflater, err := gzip.NewReader(r)
		if err == nil {
			_, err = inflater.WriteTo(io.Discard)
		}
		return err
	},
}

func runGoPeer(name, file string) error {
	return withFile(file, func(f io.Reader) error { return goPeers[name](bufio.NewReaderSize(f, 1<<20)) })
}
