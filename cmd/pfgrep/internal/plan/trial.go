package plan

import (
	"bytes"
	"context"
	"errors"
	"io"
	"slices"

	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/flags"
	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/search"
	"github.com/pfgrep/pfgrep/locate"
)

// A trial runs variants of a command on the sample of its input, so that a hint only suggests what works. A variant
// that does not compile finds nothing.
type trial struct {
	ctx     context.Context
	syntax  locate.Syntax // that of the command
	reading locate.Options
	sample  *search.Sample
}

func newTrial(ctx context.Context, p flags.Patterns, reading locate.Options, sample *search.Sample) trial {
	p.SetFiles = nil // They may be pipes, which cannot be read again.
	// The command has compiled, so its flags are in order.
	syntax, _ := syntaxFor(&p, locate.Lang(p.Langs[0]))
	reading.Jobs = 1
	return trial{ctx: ctx, syntax: syntax, reading: reading, sample: sample}
}

var (
	errFound   = errors.New("found")
	errCutHere = errors.New("the sample ends here")
)

// cutOff follows a head that is not whole. A proper end in its place would settle candidates that are undecided.
type cutOff struct{}

func (cutOff) Read([]byte) (int, error) { return 0, errCutHere }

// findsSuch reports whether some patterns have a match that passes a test.
func (t trial) findsSuch(passes func(*locate.Match) bool, patterns ...string) bool {
	if t.ctx.Err() != nil {
		return false
	}
	pattern, err := t.syntax.Compile(patterns...)
	if err != nil {
		return false
	}
	handle := func(m *locate.Match) error {
		if passes(m) {
			return errFound
		}
		return nil
	}
	return slices.ContainsFunc(t.sample.Heads, func(head search.Head) bool {
		var content io.Reader = bytes.NewReader(head.Data)
		if !head.IsWhole {
			content = io.MultiReader(content, cutOff{})
		}
		options := t.reading
		options.Format = head.Format
		return errors.Is(pattern.Run(t.ctx, content, options, handle), errFound)
	})
}

// finds reports whether the command has a match with another pattern in place of its own.
func (t trial) finds(pattern string) bool {
	t.syntax.Fields = nil
	t.reading.Unordered = true // A match must not wait for a candidate that the sample leaves undecided.
	t.reading.Outermost = false
	return t.findsSuch(func(*locate.Match) bool { return true }, pattern)
}

// plain returns a trial for questions about the input, which are in XPath and have no filter.
func (t trial) plain() trial {
	t.syntax = locate.Syntax{Namespaces: t.syntax.Namespaces}
	t.reading.Limit = 0
	t.reading.Outermost = false
	return t
}

// has reports whether the input has a node on a path.
func (t trial) has(path string) bool { return t.plain().finds(path) }

// names returns the distinct names of the elements, and with an @ those of the attributes, in order.
func (t trial) names() []string {
	var names []string
	t.plain().findsSuch(func(m *locate.Match) bool {
		if m.Kind == locate.AttributeNode {
			names = append(names, "@"+m.Name)
		} else {
			names = append(names, m.Name)
		}
		return false
	}, "* | @*")
	slices.Sort(names)
	return slices.Compact(names)
}
