package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"strings"
)

// A compression is a format, with the peer that only decompresses it.
type compression struct {
	extension  string
	packer     []string // the command that compresses a file to standard output
	peer       []string
	peerName   string  // if empty, the peer's command line is shown
	leastSpeed float64 // as a multiple of the peer's speed; zero if there is no target
}

// otherCompressions are measured with one pattern, and gzip with all.
var otherCompressions = []compression{
	{
		extension: ".bz2", packer: []string{"lbzip2", "-c"}, peer: []string{"lbzip2", "-t", "-n2"},
		leastSpeed: 1 / 1.5,
	},
	{extension: ".bgz", packer: []string{"bgzip", "-c"}, peer: []string{"bgzip", "-t", "-@2"}},
	{extension: ".zst", packer: []string{"pzstd", "-qc"}, peer: []string{"zstd", "-qt"}},
	{extension: ".xz", packer: []string{"xz", "-c1", "-T2"}, peer: []string{"xz", "-t", "-T2"}},
}

// compressed times counting in compressed files beside decompressing alone.
func (b *bench) compressed() error {
	heading("Counting in compressed files on two cores",
		"file", "pattern", "ms", "peer", "ms", "times as fast", "peak, MB")
	gzip := compression{
		extension: ".gz", peer: []string{b.self, inflatePeer}, peerName: "klauspost's inflater alone", leastSpeed: 1.4,
	}
	for _, f := range corpus {
		for _, q := range f.queries {
			if err := b.countCompressed(f.name, q.pattern, gzip); err != nil {
				return err
			}
		}
	}
	mame := corpus[0]
	for _, c := range otherCompressions {
		if err := b.pack(b.path(mame.name), c.extension, c.packer); err != nil {
			return err
		}
		if err := b.countCompressed(mame.name, mame.queries[2].pattern, c); err != nil {
			return err
		}
	}
	return nil
}

// pack makes a compressed copy of a file, unless an earlier run has.
func (b *bench) pack(file, extension string, packer []string) error {
	if exists(file + extension) {
		return nil
	}
	packed, err := os.Create(file + ".part")
	if err != nil {
		return err
	}
	_, err = command{args: append(packer, file), output: packed}.run()
	if err := errors.Join(err, packed.Close()); err != nil {
		return err
	}
	return os.Rename(packed.Name(), file+extension)
}

// countCompressed prints the row for a pattern in the compressed copy of a file.
func (b *bench) countCompressed(name, pattern string, c compression) error {
	const mostMemory = 64
	file := b.path(name + c.extension)
	search := b.pfgrep("-c", pattern, file).onCores(twoCores)
	ours, theirs, err := b.medianPair(search, newCommand(file).under(c.peer...).onCores(twoCores))
	if err != nil {
		return err
	}
	plain, err := b.pfgrep("-c", pattern, b.path(name)).run()
	if err != nil {
		return err
	}
	if ours.stdout != plain.stdout {
		return fmt.Errorf("%s: %s matches in %s, but %s in the plain file", pattern, ours.stdout, file, plain.stdout)
	}
	_, peak, err := search.peakMemory()
	if err != nil {
		return err
	}
	peerName := cmp.Or(c.peerName, code(strings.Join(c.peer, " ")))
	row(name+c.extension, code(pattern), milliseconds(ours.took), peerName, milliseconds(theirs.took),
		b.atLeast(theirs.over(ours), c.leastSpeed), b.peakBelow(peak, mostMemory))
	return nil
}
