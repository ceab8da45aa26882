package main

import (
	"errors"
	"fmt"
	"os"
	"strings"
)

func (b *bench) compressed() error {
	heading("Counting in compressed files on two cores", "file", "pattern", "ms", "peer", "ms", "times as fast", "peak, MB")
	for _, f := range corpus {
		for _, q := range f.queries {
			if err := b.inCompressed(f.name, ".gz", q.pattern, "klauspost's inflater alone", 1.4, b.self, "peer-inflate"); err != nil {
				return err
			}
		}
	}
	mame := corpus[0]
	for _, c := range []struct {
		extension      string
		packer, tester []string
		least          float64
	}{
		{".bz2", []string{"lbzip2", "-c"}, []string{"lbzip2", "-t", "-n2"}, 1 / 1.5},
		{".bgz", []string{"bgzip", "-c"}, []string{"bgzip", "-t", "-@2"}, 0},
		{".zst", []string{"pzstd", "-qc"}, []string{"zstd", "-qt"}, 0},
		{".xz", []string{"xz", "-c1", "-T2"}, []string{"xz", "-t", "-T2"}, 0},
	} {
		if err := b.pack(b.path(mame.name), c.extension, c.packer); err != nil {
			return err
		}
		if err := b.inCompressed(mame.name, c.extension, mame.queries[2].pattern, code(strings.Join(c.tester, " ")), c.least, c.tester...); err != nil {
			return err
		}
	}
	return nil
}

func (b *bench) pack(file, extension string, packer []string) error {
	if _, err := os.Stat(file + extension); err == nil {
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

func (b *bench) inCompressed(name, extension, pattern, peerName string, least float64, peerArgs ...string) error {
	const mostMemory = 64
	file := b.path(name + extension)
	search := b.pfgrep("-c", pattern, file).onCores("0,1")
	results, err := b.race(search, command{args: append(peerArgs, file)}.onCores("0,1"), b.pfgrep("-c", pattern, b.path(name)))
	if err != nil {
		return err
	}
	ours, theirs, plain := results[0], results[1], results[2]
	if ours.output != plain.output {
		return fmt.Errorf("%s: %s matches in %s, but %s in the plain file", pattern, ours.output, file, plain.output)
	}
	_, peak, err := search.peakMemory()
	row(name+extension, code(pattern), milliseconds(ours.took), peerName, milliseconds(theirs.took), b.atLeast(theirs.over(ours), least),
		b.target(fmt.Sprintf("%.0f", peak), peak < mostMemory))
	return err
}
