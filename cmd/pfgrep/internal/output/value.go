package output

import (
	"context"
	"io"

	"github.com/pfgrep/pfgrep/locate"
)

// value prints what a pattern such as sum(//price) gives for each document, a line for each text.
type value struct{ *lines }

func newValue(b base) Output { return value{makeLines(b)} }

// Search counts false, and a set without nodes, as no match.
func (v value) Search(ctx context.Context, document io.Reader, options locate.Options) (int64, error) {
	result, err := v.Pattern.Evaluate(ctx, document, options)
	if err != nil {
		return 0, err
	}
	if v.OnRecord != nil {
		v.OnRecord([]locate.Value{result})
	}
	if v.PrintsMatches() {
		for _, text := range result.Texts {
			if err := v.print(&locate.Match{Text: text}); err != nil {
				return 0, err
			}
		}
	}
	if result.Type == locate.Boolean {
		return int64(result.Number()), nil
	}
	return int64(len(result.Texts)), nil
}
