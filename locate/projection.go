package locate

import (
	"fmt"
	"slices"

	"github.com/pfgrep/pfgrep/constraint/held"
	"github.com/pfgrep/pfgrep/stream"
)

// A projection tells which nodes to hold. It follows all needs at once, by views
// that it makes as it meets them.
type projection struct {
	views   map[string]*view
	numbers map[*held.Need]int
	scanner *stream.Scanner
}

// A view is what is needed of a node and below it.
type view struct {
	met     []*held.Need // that the node is one of
	pending []*held.Need // that its descendants may be

	kept, value bool
	onTheWay    bool // from an ancestor to descendants that are kept
	soughtNames []string
	ignored     bool            // with all below it
	sought      []stream.Sought // the only attributes that are needed; nil if there is no such list
	below       Kind            // the kinds of its children and attributes that may matter

	elements   []*view // by name
	attributes []verdict
	with       []*view // by output, for a node that is a context
}

type verdict uint8

const (
	unasked verdict = iota
	wanted
	unwanted
)

func (p *projection) view(met, pending []*held.Need) *view {
	const maxViews = 1 << 10
	if len(p.views) == maxViews {
		for _, v := range p.views {
			v.elements, v.with = nil, nil
		}
		clear(p.views)
	} else if p.views == nil {
		p.views, p.numbers = map[string]*view{}, map[*held.Need]int{}
	}
	key := fmt.Sprint(p.canonical(&met), p.canonical(&pending))
	if v, ok := p.views[key]; ok {
		return v
	}
	v := &view{met: met, pending: pending}
	for _, n := range met {
		v.kept, v.value = v.kept || n.Kept, v.value || n.Value
	}
	for _, n := range v.next() {
		if v.below |= n.Test.Kinds; n.Deep {
			v.below |= ElementNode
		}
	}
	v.onTheWay = slices.ContainsFunc(pending, func(n *held.Need) bool { return n.Kept })
	v.ignored = v.below == 0 && !v.kept && !v.value
	p.seek(v)
	p.views[key] = v
	return v
}

func (p *projection) seek(v *view) {
	const most = 3
	var names []string
	for _, n := range v.next() {
		if n.Test.Kinds != AttributeNode || slices.Contains(names, n.Test.Local) && n.Test.ByPrefix && n.Test.Prefix == "" {
			continue
		}
		name, ok := p.scanner.NewSought(n.Test.Local, 1<<len(names))
		if !ok || !n.Test.ByPrefix || n.Test.Prefix != "" || len(names) == most {
			v.sought = nil
			return
		}
		names, v.sought = append(names, n.Test.Local), append(v.sought, name)
		v.soughtNames = names
	}
}

// nextAttribute moves to the next that may be needed. Seen has a bit for each sought one so far.
func (v *view) nextAttribute(a *stream.Attributes, seen *uint64) bool {
	if v.sought == nil {
		return a.Next()
	}
	if *seen == 1<<len(v.sought)-1 || !a.Seek(v.sought, *seen) {
		return false
	}
	for i, name := range v.soughtNames {
		if name == string(a.Name()) {
			*seen |= 1 << i
		}
	}
	return true
}

// canonical sorts needs, drops those that repeat, and returns their numbers.
func (p *projection) canonical(needs *[]*held.Need) (numbers []int) {
	for _, n := range *needs {
		if p.numbers[n] == 0 {
			p.numbers[n] = len(p.numbers) + 1
		}
	}
	*needs = slices.Compact(slices.SortedFunc(slices.Values(*needs), func(a, b *held.Need) int { return p.numbers[a] - p.numbers[b] }))
	for _, n := range *needs {
		numbers = append(numbers, p.numbers[n])
	}
	return numbers
}

// next lists the needs that a child or an attribute may be one of.
func (v *view) next() []*held.Need {
	all := slices.Clone(v.pending)
	for _, n := range v.met {
		all = append(all, n.Below...)
	}
	return all
}

func (v *view) passed(n *held.Node) []*held.Need {
	return slices.DeleteFunc(v.next(), func(need *held.Need) bool { return !need.Test.Passes(n) })
}

// at returns the entry of a list, which it makes long enough.
func at[T any](list *[]T, i int) *T {
	if i >= len(*list) {
		*list = append(*list, make([]T, i+1-len(*list))...)
	}
	return &(*list)[i]
}

func (p *projection) element(v *view, b *stream.Batch, t *stream.Token) *view {
	if int(t.Name) < len(v.elements) && v.elements[t.Name] != nil {
		return v.elements[t.Name]
	}
	return p.newElement(v, b, t)
}

func (p *projection) newElement(v *view, b *stream.Batch, t *stream.Token) *view {
	next := p.child(v, &held.Node{Kind: ElementNode, Name: string(b.Name(t))})
	if t.Name != stream.Unlisted {
		*at(&v.elements, int(t.Name)) = next
	}
	return next
}

func (p *projection) child(v *view, n *held.Node) *view {
	return p.view(v.passed(n), slices.DeleteFunc(v.next(), func(n *held.Need) bool { return !n.Deep }))
}

func (v *view) wantsAttribute(a *stream.Attributes) bool {
	known := at(&v.attributes, int(a.ID))
	if *known == unasked || a.ID == stream.Unlisted {
		*known = unwanted
		if _, declares := stream.Declares(a.Name()); !declares && len(v.passed(&held.Node{Kind: AttributeNode, Name: string(a.Name())})) > 0 {
			*known = wanted
		}
	}
	return *known == wanted
}

// asContext adds to v what some expressions need of their context node.
func (p *projection) asContext(v *view, output int, needs []*held.Need) *view {
	if output >= len(v.with) || v.with[output] == nil {
		next := p.view(slices.Concat(v.met, needs), v.pending)
		*at(&v.with, output) = next
	}
	return v.with[output]
}
