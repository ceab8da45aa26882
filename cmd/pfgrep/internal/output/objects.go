package output

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/pfgrep/pfgrep/locate"
	"github.com/pfgrep/pfgrep/locate/format"
)

// objects prints each whole match as a JSON object of its attributes and children. It holds one match.
type objects struct {
	base
	visitor *locate.Visitor // made for the first document, and kept for its buffers
	found   int64           // in the current document
}

func newObjects(b base) Output { return &objects{base: b} }

func (o *objects) Search(ctx context.Context, document io.Reader, options locate.Options) (int64, error) {
	if o.visitor == nil {
		o.visitor = new(format.Objects(maxMemory(options), options.Trim, o.print))
	}
	o.found = 0
	err := o.Pattern.Visit(ctx, document, options, *o.visitor)
	return o.found, explainSize(err)
}

func (o *objects) print(_ *locate.Match, line []byte) error {
	o.found++
	_, err := o.Printer.Write(line)
	return err
}

// explainSize names the flag that helps with an object that is too large.
func explainSize(err error) error {
	if errors.Is(err, format.ErrTooLarge) {
		return fmt.Errorf("%w; --max-memory raises the limit", err)
	}
	return err
}
