package outfile

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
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

// rival returns the one name from t that could be the same file as a path, if there is such a name.
func (t nameTemplate) rival(path string) (name string, ok bool) {
	if t.verb == "" {
		return t.prefix, true
	}
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		path = resolved
	}
	base := filepath.Base(path)
	dir, basePrefix := filepath.Split(t.prefix)
	rest, hasPrefix := strings.CutPrefix(base, basePrefix)
	digits, hasSuffix := strings.CutSuffix(rest, t.suffix)
	isNumber := digits != "" && strings.Trim(digits, "0123456789") == ""
	return dir + base, hasPrefix && hasSuffix && isNumber
}
