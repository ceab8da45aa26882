package rules

import (
	"slices"
	"strconv"
	"strings"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/held"
	"github.com/pfgrep/pfgrep/constraint/labels"
	"github.com/pfgrep/pfgrep/locate/internal/graph"
	"github.com/pfgrep/pfgrep/pfa"
)

// paths numbers sequences of labels, from zero for the empty one.
type paths struct {
	steps   []pathStep
	numbers map[pathStep]int32
}

type pathStep struct {
	before int32
	label  graph.Symbol
}

func (e *evaluation) extend(s pathStep) int32 {
	number, known := e.paths.numbers[s]
	if !known {
		if e.Budget.Spend(40); e.paths.numbers == nil {
			e.paths.numbers = map[pathStep]int32{}
		}
		number, e.paths.steps = int32(len(e.paths.steps)), append(e.paths.steps, s)
		e.paths.numbers[s] = number
	}
	return number
}

func (e *evaluation) appendLabels(word []string, path int32) []string {
	from := len(word)
	for ; path != 0; path = e.paths.steps[path].before {
		word = append(word, e.Text(e.paths.steps[path].label))
	}
	slices.Reverse(word[from:])
	return word
}

// term reports whether all its variables are bound to paths.
func (e *evaluation) term(variables []int) (word []string, ok bool) {
	for _, v := range variables {
		if e.bound[v].sort() != pathSort {
			return nil, false
		}
		word = e.appendLabels(word, e.bound[v].number())
	}
	return word, true
}

func (e *evaluation) holds(c restriction) bool {
	left, isLeft := e.term(c.left)
	right, isRight := e.term(c.right)
	shared := min(len(left), len(right))
	switch agree := slices.Equal(left[:shared], right[:shared]); {
	case !isLeft || !isRight:
		return false
	case c.operator == prefix:
		return agree && len(left) < len(right)
	case c.operator == equals:
		return agree && len(left) == len(right)
	case c.operator == diverges:
		return !agree
	}
	m := e.walker.Matcher(c.language)
	q := m.Start()
	for _, label := range left {
		q, _ = m.Step(q, m.Symbol(label))
	}
	return m.Final(q)
}

// A linkTable has the rows of one use of link, for the sources that have come up. The
// regular paths that its variable must be in keep the search for them short.
type linkTable struct {
	relation
	languages []*labels.Path
	anyPath   bool // only one language asks about the variable, so that the ends of a path will do
	filled    []bool
	complete  bool
}

func newLinkTable(r *rule, path int) *linkTable {
	t, uses := &linkTable{relation: relation{width: 3}}, 0
	for _, c := range r.constraints {
		if c.operator == within && slices.Equal(c.left, []int{path}) {
			t.languages = append(t.languages, c.language)
		}
	}
	r.eachList(func(list []int) {
		for _, v := range list {
			if v == path {
				uses++
			}
		}
	})
	t.anyPath = len(t.languages) == 1 && uses == 2
	return t
}

func (e *evaluation) fillFrom(t *linkTable, from datum) {
	source := graph.Node(from.number())
	if from.sort() != nodeSort || t.filled[source] {
		return
	}
	if t.filled[source] = true; t.anyPath {
		e.walker.Reach(source, t.languages[0], false, func(to graph.Node) { t.add(e.Budget, from, datumOf(nodeSort, to), 0) })
		return
	}
	matchers, start := make([]labels.Matcher, len(t.languages)), make([]pfa.State, len(t.languages))
	for i, language := range t.languages {
		matchers[i] = e.walker.Matcher(language)
		start[i] = matchers[i].Start()
	}
	seen := map[[2]int32]bool{}
	var follow func(n graph.Node, path int32, states []pfa.State, depth int)
	follow = func(n graph.Node, path int32, states []pfa.State, depth int) {
		e.Budget.Nest(depth)
		next := make([]pfa.State, len(states))
		for _, edge := range e.Members(n) {
			viable, final := edge.To != graph.Atom, true
			for i := 0; i < len(states) && viable; i++ {
				next[i], viable = matchers[i].Step(states[i], matchers[i].Symbol(e.Text(edge.Symbol)))
				final = final && matchers[i].Final(next[i])
			}
			if !viable {
				continue
			}
			longer := e.extend(pathStep{path, edge.Symbol})
			if end := [2]int32{int32(edge.To), longer}; seen[end] {
				continue
			} else if e.walker.Shared {
				seen[end] = true
			}
			if final {
				t.add(e.Budget, from, datumOf(nodeSort, edge.To), datumOf(pathSort, longer))
			}
			follow(edge.To, longer, next, depth+1)
		}
	}
	follow(source, 0, start, 0)
}

// A namer writes data for people.
type namer struct {
	*evaluation
	tree  *held.Pages
	ranks []int32 // of the elements among their namesakes, once their parent has come up
}

func (n *namer) name(d datum) string {
	switch number := d.number(); {
	case d.sort() == valueSort:
		return n.Text(graph.Symbol(number))
	case d.sort() == pathSort:
		return strings.Join(n.appendLabels(nil, number), ".")
	case int(number) >= len(n.Origins): // a reference that leads nowhere
		return "id(" + strconv.Quote(n.Text(n.Members(graph.Node(number))[0].Symbol)) + ")"
	}
	var steps []string
	for i := n.Origins[d.number()]; i > 0; i = n.tree.At(i).Parent {
		if node := n.tree.At(i); node.Kind == constraint.Attribute {
			steps = append(steps, "@"+node.Name)
		} else {
			steps = append(steps, node.Name+"["+strconv.Itoa(n.rank(i))+"]")
		}
	}
	slices.Reverse(steps)
	return "/" + strings.Join(steps, "/")
}

func (n *namer) rank(element int32) int {
	t := n.tree
	if n.ranks == nil {
		n.ranks = make([]int32, t.Len())
	}
	if parent := t.At(element).Parent; n.ranks[element] == 0 {
		counts := map[string]int32{}
		for i := parent + 1; i < t.At(parent).End; i = t.At(i).End {
			if t.At(i).Kind == constraint.Element {
				counts[t.At(i).Name]++
				n.ranks[i] = counts[t.At(i).Name]
			}
		}
	}
	return int(n.ranks[element])
}
