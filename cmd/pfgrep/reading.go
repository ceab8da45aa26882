package main

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path"
	"runtime"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/pfgrep/pfgrep/locate"
	"github.com/pfgrep/pfgrep/stream"
)

// readingFlags adds those for how the input is read, and for the limits.
func (c *config) readingFlags(f *pflag.FlagSet) {
	o := &c.reading
	format := func(format locate.Format) func(string) error {
		return func(string) error {
			o.Format = max(o.Format, format)
			return nil
		}
	}
	f.BoolFunc("html", "read the input as HTML (default: by its extension, or by a leading doctype or <html>)", format(locate.HTML))
	f.BoolFunc("xml", "read the input as XML", format(locate.XML))
	f.BoolFunc("browser-tree", "read HTML into memory, and make the repairs that cannot stream", format(locate.BrowserTree))
	f.StringVar(&o.Encoding, "encoding", "", "read the input in the encoding `LABEL`, whatever it says")
	f.StringVar(&c.dtd, "dtd", "", "take entities and attribute defaults from `FILE` too")
	f.BoolVar(&o.Strict, "strict", false, "refuse all that XML 1.0 and Namespaces do")
	f.BoolVar(&o.Recover, "recover", false, "go on after a wrong end tag, with a warning")
	o.Jobs = runtime.GOMAXPROCS(0)
	f.FuncP("jobs", "j", "use `N` cores (default: all)", limit(&o.Jobs))
	f.StringVar(&o.TempDir, "temp-dir", "", "keep waiting matches in `DIR` (default: TMPDIR)")

	f.Func("max-depth", "let elements nest `N` deep (default 100000)", limit(&o.MaxDepth))
	f.Func("max-tag", "let a tag or a DOCTYPE have `SIZE` bytes (default 256M)", limit(&o.MaxTag))
	f.Func("max-amplification", "let entities expand to `N` times the input (default 100)", limit(&o.MaxAmplification))
	f.Func("max-memory", "hold `SIZE` bytes of matches in memory (default 1G)", limit(&o.MaxMemory))
	f.Func("max-temp", "let temporary files have `SIZE` bytes (default 64G)", limit(&o.MaxTemp))
	f.Func("max-pattern-size", "let a pattern have `N` steps (default 16384)", limit(&c.syntax.MaxSize))
	f.Func("max-pattern-nesting", "let a pattern nest `N` deep (default 500)", limit(&c.syntax.MaxNesting))
}

// formatOf chooses by the flags, and then by the name of a file or a member.
func (c *config) formatOf(name string) locate.Format {
	o := &c.reading
	if o.Format != locate.Detect || o.Strict || o.Recover || o.DTD != nil {
		return o.Format
	}
	switch name = strings.ToLower(name); path.Ext(name) {
	case ".gz", ".bz2", ".xz", ".zst":
		name = strings.TrimSuffix(name, path.Ext(name))
	}
	switch path.Ext(name) {
	case ".html", ".htm", ".shtml", ".shtm":
		return locate.HTML
	case ".xml", ".xhtml", ".xht":
		return locate.XML
	}
	return locate.Detect
}

// limit reads a positive number with an optional K, M, G or T.
func limit[T int | int64](to *T) func(string) error {
	return func(text string) error {
		digits, shift := strings.TrimSuffix(strings.TrimSuffix(strings.ToUpper(text), "B"), "I"), 0
		if i := strings.IndexAny(digits, "KMGT"); i >= 0 && i == len(digits)-1 {
			digits, shift = digits[:i], 10*(1+strings.IndexByte("KMGT", digits[i]))
		}
		n, err := strconv.ParseInt(digits, 10, 64)
		if *to = T(n << shift); err != nil || n <= 0 || n > math.MaxInt64>>shift || int64(*to) != n<<shift {
			return errors.New("expected a positive number, perhaps with K, M, G or T")
		}
		return nil
	}
}

// prepareReading checks what can be before any input is read.
func (c *config) prepareReading() error {
	switch o := c.reading; {
	case o.Encoding != "" && stream.CheckEncoding(o.Encoding) != nil:
		return fmt.Errorf("--encoding: %w", stream.CheckEncoding(o.Encoding))
	case c.dtd == "":
		return nil
	}
	text, err := os.ReadFile(c.dtd)
	if err != nil {
		return err
	}
	c.reading.DTD, err = stream.ParseDTD(text)
	if fault, ok := errors.AsType[*locate.SyntaxError](err); ok && !c.reading.Strict {
		warn(c.dtd, fault)
	} else if err != nil {
		return fmt.Errorf("%s:%w", c.dtd, err)
	}
	return nil
}

func warn(name string, w *locate.SyntaxError) {
	complain("%s:%v: warning: %s", name, w.Place, w.Message)
}
