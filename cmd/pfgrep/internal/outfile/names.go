package outfile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/pfgrep/pfgrep/constraint/lex"
)

// numberVerb matches the place of the number in a name: %d, or a padded form such as %04d.
var numberVerb = lex.Form(`%(0\d{1,2})?d`)

// A nameTemplate is the value of -o, cut around the place of the number.
type nameTemplate struct {
	prefix string // the whole name if there is no number
	verb   string // formats the number; "" if there is just one file
	suffix string
}

func parseName(name string, numbered bool) (nameTemplate, error) {
	if !numbered {
		return nameTemplate{prefix: name}, nil
	}
	if verbs := numberVerb().FindAllStringIndex(name, -1); len(verbs) == 1 {
		start, end := verbs[0][0], verbs[0][1]
		numbersFolder := strings.ContainsAny(name[end:], "/"+string(os.PathSeparator))
		if !numbersFolder {
			return nameTemplate{prefix: name[:start], verb: name[start:end], suffix: name[end:]}, nil
		}
	}
	return nameTemplate{}, errors.New("--split needs -o with one number in the file's name, as in -o part-%04d.xml.gz")
}

// name returns the name of the file with a number.
func (t nameTemplate) name(number int) string {
	if t.verb == "" {
		return t.prefix
	}
	return t.prefix + fmt.Sprintf(t.verb, number) + t.suffix
}

// An oldFile has one of the names of a template before anything is written.
type oldFile struct {
	number int
	info   fs.FileInfo
}

// oldFiles returns the regular files that the names from t lead to, in the order of their numbers.
func (t nameTemplate) oldFiles() (files []oldFile) {
	for _, number := range t.numbersInUse() {
		if info, err := os.Stat(t.name(number)); err == nil && info.Mode().IsRegular() {
			files = append(files, oldFile{number, info})
		}
	}
	return files
}

// numbersInUse returns the numbers for which a file may exist, in order.
func (t nameTemplate) numbersInUse() (numbers []int) {
	if t.verb == "" {
		return []int{1}
	}
	folder, basePrefix := filepath.Split(t.prefix)
	entries, _ := os.ReadDir(folder + ".") // A missing folder is reported when it is written to.
	for _, entry := range entries {
		// The letter case is left to the file system, which may ignore it.
		rest, hasPrefix := strings.CutPrefix(strings.ToLower(entry.Name()), strings.ToLower(basePrefix))
		digits, hasSuffix := strings.CutSuffix(rest, strings.ToLower(t.suffix))
		if number, err := strconv.Atoi(digits); hasPrefix && hasSuffix && err == nil && number > 0 {
			numbers = append(numbers, number)
		}
	}
	slices.Sort(numbers)
	return slices.Compact(numbers)
}
