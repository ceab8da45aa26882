package fields

import (
	"fmt"
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/held"
	"github.com/pfgrep/pfgrep/stream"
)

// A projection tells which nodes to hold. It follows the needs of all expressions at once: a view is a set
// of needs, as a state of a subset construction is, and is made when the input first leads to it.
type projection struct {
	views   map[string]*view
	numbers map[*held.Need]int // from one, in the order in which they were met
	scanner *stream.Scanner
}

// maxViews bounds the memory of a projection, whose views could be exponentially many. Usual fields
// have a few dozen. When it is reached, the projection starts anew.
const maxViews = 1 << 10

// A view is what is needed of a node and below it.
type view struct {
	met  []*held.Need // the needs that the node is one of
	deep []*held.Need // those of its ancestors that any descendant may be one of

	kept        bool            // the node is to outlast its end
	value       bool            // its string value is needed
	leadsToKept bool            // a descendant may have to outlast its end, and the node with it
	below       constraint.Kind // the kinds of its children and attributes that may matter
	ignored     bool            // neither it nor anything below it is needed

	// sought has the only attributes that are needed, if they are few and known by name. Otherwise it is nil.
	sought      []stream.Sought
	soughtNames []string

	// These are filled as they are asked for.
	elements   []*view        // of its children, by NameID
	attributes []attributeUse // by NameID
	asContext  []*view        // by output, for when the node is a candidate
}

type attributeUse uint8

const (
	notAsked attributeUse = iota
	needed
	notNeeded
)

// view returns the one view for some needs.
func (p *projection) view(met, deep []*held.Need) *view {
	if p.views == nil {
		p.views = map[string]*view{}
		p.numbers = map[*held.Need]int{}
	} else if len(p.views) == maxViews {
		p.forgetViews()
	}
	met, metNumbers := p.canonical(met)
	deep, deepNumbers := p.canonical(deep)
	key := fmt.Sprint(metNumbers, deepNumbers)
	if p.views[key] == nil {
		p.views[key] = p.newView(met, deep)
	}
	return p.views[key]
}

// forgetViews also cuts the links between views, so that those of the open nodes keep no others alive.
func (p *projection) forgetViews() {
	for _, v := range p.views {
		v.elements, v.asContext = nil, nil
	}
	clear(p.views)
}

// canonical returns needs in a fixed order and without repeats, and their numbers.
func (p *projection) canonical(needs []*held.Need) (sorted []*held.Need, numbers []int) {
	for _, need := range needs {
		if p.numbers[need] == 0 {
			p.numbers[need] = len(p.numbers) + 1
		}
	}
	sorted = slices.SortedFunc(slices.Values(needs), func(a, b *held.Need) int { return p.numbers[a] - p.numbers[b] })
	sorted = slices.Compact(sorted)
	for _, need := range sorted {
		numbers = append(numbers, p.numbers[need])
	}
	return sorted, numbers
}

func (p *projection) newView(met, deep []*held.Need) *view {
	v := &view{met: met, deep: deep}
	for _, need := range met {
		v.kept = v.kept || need.Kept
		v.value = v.value || need.Value
	}
	for _, need := range v.next() {
		v.below |= need.Test.Kinds
		if need.Deep {
			v.below |= constraint.Element
		}
	}
	v.leadsToKept = slices.ContainsFunc(deep, func(need *held.Need) bool { return need.Kept })
	v.ignored = v.below == 0 && !v.kept && !v.value
	v.sought, v.soughtNames = p.soughtAttributes(v)
	return v
}

// maxSought bounds the attributes that are searched for by name. Each name is a search of its own through
// the tag, so with more of them it is as cheap to read every attribute.
const maxSought = 3

// soughtAttributes returns the attributes that v needs, if they are few and have plain names.
// The group of each is the bit for its index.
func (p *projection) soughtAttributes(v *view) (sought []stream.Sought, names []string) {
	for _, need := range v.next() {
		test := need.Test
		isPlain := test.ByPrefix && test.Prefix == ""
		if test.Kinds != constraint.Attribute || isPlain && slices.Contains(names, test.Local) {
			continue
		}
		name, ok := p.scanner.NewSought(test.Local, 1<<len(names))
		if !ok || !isPlain || len(names) == maxSought {
			return nil, nil
		}
		sought = append(sought, name)
		names = append(names, test.Local)
	}
	return sought, names
}

// next lists the needs that a child or an attribute may be one of.
func (v *view) next() []*held.Need {
	all := slices.Clone(v.deep)
	for _, need := range v.met {
		all = append(all, need.Below...)
	}
	return all
}

// metBy lists the needs that a given child or attribute is one of.
func (v *view) metBy(n *held.Node) []*held.Need {
	return slices.DeleteFunc(v.next(), func(need *held.Need) bool { return !need.Test.Passes(n) })
}

// nextAttribute moves to the next attribute that may be needed, and reports whether there is one.
// For each tag, *seen begins as zero, and gets the groups of the sought attributes that have come.
func (v *view) nextAttribute(attrs *stream.Attributes, seen *uint64) bool {
	if v.sought == nil {
		return attrs.Next()
	}
	if all := uint64(1)<<len(v.sought) - 1; *seen == all || !attrs.Seek(v.sought, *seen) {
		return false
	}
	for i, name := range v.soughtNames {
		if name == string(attrs.Name()) {
			*seen |= 1 << i
		}
	}
	return true
}

// needsAttribute reports whether the current attribute of the view's node is needed.
func (v *view) needsAttribute(attr *stream.Attributes) bool {
	use := entry(&v.attributes, int(attr.ID))
	if *use == notAsked || attr.ID == stream.Unlisted {
		*use = notNeeded
		_, declares := stream.Declares(attr.Name())
		if !declares && len(v.metBy(&held.Node{Kind: constraint.Attribute, Name: string(attr.Name())})) > 0 {
			*use = needed
		}
	}
	return *use == needed
}

// entry returns an entry of a list, which it makes long enough.
func entry[T any](list *[]T, i int) *T {
	if i >= len(*list) {
		*list = append(*list, make([]T, i+1-len(*list))...)
	}
	return &(*list)[i]
}

// element returns the view of the child that begins with a tag.
func (p *projection) element(parent *view, b *stream.Batch, t *stream.Token) *view {
	if int(t.Name) < len(parent.elements) && parent.elements[t.Name] != nil {
		return parent.elements[t.Name]
	}
	return p.newElement(parent, b, t)
}

// newElement is apart from element so that the usual case is inlined.
func (p *projection) newElement(parent *view, b *stream.Batch, t *stream.Token) *view {
	v := p.child(parent, &held.Node{Kind: constraint.Element, Name: string(b.Name(t))})
	if t.Name != stream.Unlisted {
		*entry(&parent.elements, int(t.Name)) = v
	}
	return v
}

// child returns the view of any child.
func (p *projection) child(parent *view, n *held.Node) *view {
	deep := slices.DeleteFunc(parent.next(), func(need *held.Need) bool { return !need.Deep })
	return p.view(parent.metBy(n), deep)
}

// asContext adds to v what the expressions of an output need of their context node.
func (p *projection) asContext(v *view, output int, needs []*held.Need) *view {
	if output < len(v.asContext) && v.asContext[output] != nil {
		return v.asContext[output]
	}
	wider := p.view(slices.Concat(v.met, needs), v.deep)
	*entry(&v.asContext, output) = wider
	return wider
}
