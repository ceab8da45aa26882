package locate

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"sort"

	"golang.org/x/net/html"

	"github.com/pfgrep/pfgrep/stream"
)

// treeGrowth is roughly how many times its own size a page takes as a tree of [html.Node].
const treeGrowth = 16

// browserTree reads a whole page, and returns the serialisation of the tree that [html.Parse] makes of it.
func browserTree(r io.Reader, o Options) ([]byte, error) {
	maxMemory := cmp.Or(o.MaxMemory, DefaultMaxMemory)
	maxPage := maxMemory / treeGrowth
	page, err := io.ReadAll(io.LimitReader(r, maxPage+1))
	switch {
	case err != nil:
		return nil, &ReadError{Place: placeAfter(page), Err: err}
	case int64(len(page)) > maxPage:
		cause := fmt.Sprintf("the browser's tree needs more than %d bytes of memory", maxMemory)
		return nil, &LimitError{Place: placeAfter(page), Cause: cause, Flag: "--max-memory", Option: "MaxMemory"}
	case len(page) == 0:
		return nil, nil
	}
	root, err := stream.ParseHTML(page, o.forScanner())
	if err != nil {
		return nil, err
	}
	return stream.AppendTree(nil, root, func(*html.Node, int) {})
}

func placeAfter(input []byte) stream.Place {
	return stream.Place{
		Offset: int64(len(input)),
		Line:   int64(bytes.Count(input, []byte("\n"))) + 1,
		Column: int64(len(input) - bytes.LastIndexByte(input, '\n')),
	}
}

// RunHTML is [Pattern.Run] for root and all below it. With each match, h gets its node in the
// tree, or for an attribute its element. Offsets, lines and Source refer to a serialisation.
// Text nodes that touch count as one, for which h gets the first.
func (p *Pattern) RunHTML(ctx context.Context, root *html.Node, o Options, h func(*Match, *html.Node) error) error {
	var nodes []*html.Node
	var starts []int
	tree, err := stream.AppendTree(nil, root, func(n *html.Node, start int) {
		nodes = append(nodes, n)
		starts = append(starts, start)
	})
	if err != nil {
		return err
	}
	o.Format, o.Encoding = serialisedTree, "UTF-8"
	return p.Run(ctx, bytes.NewReader(tree), o, func(m *Match) error {
		if m.Kind == DocumentNode {
			return h(m, root)
		}
		firstAfter := sort.SearchInts(starts, int(m.Start)+1)
		return h(m, nodes[firstAfter-1])
	})
}
