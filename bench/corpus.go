package main

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// A corpusFile joins the root elements of real files from a Debian package.
type corpusFile struct {
	name, debian, glob, root string
	copies                   int
	size                     int64 // on Debian 12, for which the counts hold
	queries                  []query
}

type query struct {
	pattern string
	count   int
}

var corpus = []corpusFile{
	{"mame.xml", "mame-data", "usr/share/games/mame/hash/*.xml", "softwarelist", 1, 105299811, []query{
		{`/corpus/softwarelist/software/description`, 133294},
		{`//rom[@status="baddump"]`, 5067},
		{`//software[year="1985"]/description`, 7702},
		{`//software[not(@cloneof) and part/dataarea/rom/@size > 1000000]/@name`, 15651},
	}},
	{"kanji.xml", "kanjidic-xml", "usr/share/edict/kanjidic2.xml.gz", "kanjidic2", 7, 109367148, []query{
		{`//meaning[not(@m_lang)]`, 173411},
		{`//character[misc/grade=1]/literal`, 560},
		{`//character[.//meaning[contains(., "water")]]/literal`, 763},
	}},
	{"gir.xml", "libgtk-3-dev", "usr/share/gir-1.0/*.gir", "repository", 10, 115411738, []query{
		{`//class/method/doc`, 31870},
		{`//method[parameters/parameter/type/@name="utf8"]/@name`, 3970},
		{`//doc[contains(., "deprecated")]`, 570},
	}},
}

const (
	corpusStart = `<?xml version="1.0" encoding="UTF-8"?>` + "\n<corpus>\n"
	corpusEnd   = "</corpus>\n"
)

func (b *bench) buildCorpus() error {
	for _, f := range corpus {
		if exists(b.path(f.name + ".gz")) {
			continue
		}
		unpacked, err := b.unpacked(f.debian)
		if err != nil {
			return err
		}
		roots, err := rootElements(filepath.Join(unpacked, f.glob), f.root)
		if err != nil {
			return err
		}
		document := slices.Concat([]byte(corpusStart), bytes.Repeat(roots, f.copies), []byte(corpusEnd))
		if err := writeTwins(b.path(f.name), document); err != nil {
			return err
		}
	}
	return nil
}

// unpacked returns a directory with the files of a package, which it fetches without installing it.
func (b *bench) unpacked(debian string) (dir string, err error) {
	if exists(b.path(debian)) {
		return b.path(debian), nil
	}
	fmt.Fprintf(os.Stderr, "downloading the package %s into %s\n", debian, b.dir)
	if _, err := (command{args: []string{"apt-get", "download", debian}, dir: b.dir}).run(); err != nil {
		return "", fmt.Errorf("%w\nIf the package is not found, run apt-get update", err)
	}
	archives, err := filepath.Glob(b.path(debian + "_*.deb"))
	if len(archives) == 0 {
		return "", errors.Join(err, fmt.Errorf("apt-get left no archive of %s", debian))
	}
	if _, err := newCommand("dpkg-deb", "--extract", archives[0], b.path(debian+".part")).run(); err != nil {
		return "", err
	}
	return b.path(debian), os.Rename(b.path(debian+".part"), b.path(debian))
}

func rootElements(glob, root string) ([]byte, error) {
	files, err := filepath.Glob(glob)
	if len(files) == 0 {
		return nil, errors.Join(err, fmt.Errorf("no file matches %s", glob))
	}
	startLine := regexp.MustCompile(`(?m)^[ \t]*<` + root + `[\s>]`)
	var joined []byte
	for _, file := range files {
		data, err := readInflated(file)
		if err != nil {
			return nil, err
		}
		found := startLine.FindIndex(data)
		if found == nil {
			return nil, fmt.Errorf("%s has no <%s>", file, root)
		}
		joined = append(joined, data[found[0]:]...)
	}
	return joined, nil
}

func readInflated(file string) ([]byte, error) {
	data, err := os.ReadFile(file)
	if err != nil || !strings.HasSuffix(file, ".gz") {
		return data, err
	}
	r, err := gzip.NewReader(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	return io.ReadAll(r)
}

// writeTwins writes a file, and last of all its gzipped twin, which marks it as
// complete. The standard library's deflate makes streams much like gzip's own.
func writeTwins(path string, document []byte) error {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, err := w.Write(document)
	if err := errors.Join(err, w.Close()); err != nil {
		return err
	}
	if err := os.WriteFile(path, document, 0o600); err != nil {
		return err
	}
	if err := os.WriteFile(path+".part", packed.Bytes(), 0o600); err != nil {
		return err
	}
	return os.Rename(path+".part", path+".gz")
}
