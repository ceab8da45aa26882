package xpath

import (
	"math"
	"slices"
	"strings"
)

// A planner puts an [evaluated] in place of each smallest condition that the automaton cannot decide, or only
// at too high a price. It changes the syntax tree as it goes: even a method that asks whether something is
// regular plans the predicates inside it.
//
// Its methods take a context: an expression for nodes of the document, among them all at which the part at
// hand matters. A test is evaluated at all nodes of its context, so a narrow one saves work.
type planner struct {
	*source
	tests  map[string]*Test // by their text
	limits *unrollLimits
}

func newPlanner(src *source, u Unrolling) planner {
	return planner{src, map[string]*Test{}, &unrollings[u]}
}

// A numbering says how the nodes that some predicates filter get their positions.
type numbering struct {
	maxUnrolled float64 // the largest constant that states can compare a position with
	single      bool    // there is just one node
	siblings    *step   // if not nil, they are the children or attributes of one node, by this step
	hasCounter  bool    // they are such siblings, and a counter in the run can follow them
	exact       expr    // if not nil, they are exactly these nodes of the document
}

// pattern plans an expression whose context is the document node.
func (p planner) pattern(e expr) expr {
	if union, ok := e.(*operation); ok {
		union.left = p.pattern(union.left)
		union.right = p.pattern(union.right)
		return union
	}
	e = p.expandID(e)
	if p.follow(e, documentNode, false) != nil {
		return e
	}
	// Whether a node is selected depends on how it was reached, so each candidate asks whether it is among
	// the nodes of e.
	candidates := candidatesFor(e)
	selected := &call{e.extent(), isAmong, []expr{contextNode, absolutePath(step{group: e})}}
	return &filter{e.extent(), candidates, []expr{p.evaluate(selected, candidates)}}
}

// candidatesFor returns a simple path that has all nodes of e: those with the name in its last step, if any.
func candidatesFor(e expr) expr {
	last, ok := lastStep(e)
	if !ok || last.group != nil || last.nodeType != "" {
		return everyNode
	}
	last.predicates = nil
	if last.axis != "attribute" {
		last.axis = "child"
	}
	return absolutePath(anyDescendantOrSelf, last)
}

func lastStep(e expr) (step, bool) {
	switch e := e.(type) {
	case *filter:
		return lastStep(e.nodes)
	case *path:
		if len(e.steps) > 0 {
			return e.steps[len(e.steps)-1], true
		}
	}
	return step{}, false
}

// expandID turns id("a b") at the start of e into the union of the first elements with those IDs, for which
// only one start tag at a time need be held.
func (p planner) expandID(e expr) expr {
	if e, ok := e.(*path); ok && e.start != nil {
		e.start = p.expandID(e.start)
	}
	id := asCall(e, "id")
	if id == nil || !isConstant(id.args[0]) {
		return e
	}
	tokens, _ := constantOf(id.args[0])
	for i, token := range strings.FieldsFunc(tokens.text, isSpace) {
		condition := &call{id.span, hasID, []expr{ownAttributes, &literal{text: token}}}
		test := &Test{source: p.source, condition: condition, context: everyElement}
		predicates := []expr{&evaluated{span: id.span, condition: condition, test: test}, &numeral{value: 1}}
		first := &filter{id.span, everyElement, predicates}
		if i == 0 {
			e = first
		} else {
			e = unionOf(e, first)
		}
	}
	return e
}

// follow plans an expression for nodes. It returns the context that e leads to, or nil if the automaton
// cannot follow e. If it only matters whether there is a node, larger positions can be had.
func (p planner) follow(e, context expr, existenceOnly bool) expr {
	switch e := e.(type) {
	case *path:
		if e.absolute {
			context = documentNode
		} else if e.start != nil {
			context = p.follow(e.start, context, false)
		}
		for i := 0; i < len(e.steps) && context != nil; i++ {
			context = p.step(e.steps[i], context, existenceOnly && i == len(e.steps)-1)
		}
		return context
	case *filter:
		fromDocument := context == documentNode || isAbsolutePath(e.nodes)
		positions := numbering{maxUnrolled: p.limits.forRanking(e.nodes)}
		if fromDocument {
			positions.exact = e.nodes
		}
		return p.predicates(e.predicates, p.follow(e.nodes, context, false), positions)
	case *operation:
		left := p.follow(e.left, context, existenceOnly)
		right := p.follow(e.right, context, existenceOnly)
		if left != nil && right != nil {
			return unionOf(left, right)
		}
	}
	return nil
}

// step is follow for one step.
func (p planner) step(s step, context expr, existenceOnly bool) expr {
	bare := s
	bare.predicates = nil
	positions := numbering{maxUnrolled: p.limits.ranked}
	switch s.axis {
	case "namespace":
		return nil
	case "self", "parent":
		positions = numbering{maxUnrolled: math.Inf(1), single: true}
	case "child", "attribute":
		positions = numbering{maxUnrolled: p.limits.child, siblings: &bare, hasCounter: true}
	case "following-sibling":
		positions.maxUnrolled = p.limits.later
	case "preceding-sibling":
		positions.maxUnrolled = p.limits.earlier
	case "ancestor", "ancestor-or-self":
		positions.maxUnrolled = p.limits.ancestor
	case "following", "preceding":
		positions.maxUnrolled = p.limits.far
	}
	if s.group != nil {
		positions.maxUnrolled = p.limits.forRanking(s.group)
	}
	if existenceOnly && endsInOnlyPosition(s.predicates) {
		// There is an nth node if the count is at least n, which is how it is lowered.
		positions.maxUnrolled = max(positions.maxUnrolled, p.limits.forCount(relativePath(bare)))
	}
	switch {
	case s.group == nil:
		context = pathFrom(context, bare)
	case s.repeat == "":
		context = p.follow(s.group, pathFrom(context), false)
	default:
		// A repeated group may start from anywhere, and without a round it leads there too.
		context = p.follow(s.group, everyNode, false)
		if context != nil && s.repeat == "*" {
			context = everyNode
		}
	}
	return p.predicates(s.predicates, context, positions)
}

// endsInOnlyPosition reports whether the last predicate is a constant, and no other one is positional.
func endsInOnlyPosition(predicates []expr) bool {
	last := len(predicates) - 1
	return last >= 0 && isConstant(predicates[last]) && !slices.ContainsFunc(predicates[:last], isPositional)
}

// predicates plans some predicates in place. Like follow, it returns the context after them, or nil.
func (p planner) predicates(predicates []expr, context expr, positions numbering) expr {
	if context == nil {
		return nil
	}
	var guards []expr // They spare a test the nodes that fail anyway.
	for i, predicate := range predicates {
		earlier := predicates[:i:i]
		guards = append(guards, p.guards(predicate, context)...)
		guarded := &filter{nodes: context, predicates: slices.Clip(guards)}
		own := positions.forPredicate(predicate, earlier, p.limits)
		planned := p.predicate(predicate, guarded, own)
		if planned == nil && positions.siblings != nil {
			planned = p.evaluate(selectedByParent(*positions.siblings, earlier, predicate), guarded)
		}
		if planned == nil {
			return nil
		}
		predicates[i] = planned
		positions.hasCounter = own.hasCounter && staysInSubtree(planned)
	}
	// Further on, a guard that waits for the node's content would only hold up the tests there.
	return &filter{nodes: context, predicates: slices.DeleteFunc(slices.Clone(guards), needsContent)}
}

// forPredicate returns the numbering of the nodes that get past some earlier predicates to one more.
func (n numbering) forPredicate(predicate expr, earlier []expr, limits *unrollLimits) numbering {
	if calls(predicate, "last") {
		// A count of the nodes so far does not tell how many will follow.
		n.maxUnrolled = min(n.maxUnrolled, limits.fromLast)
		if n.exact != nil {
			n.maxUnrolled = min(n.maxUnrolled, limits.documentFromLast)
		}
		n.hasCounter = false
		n.exact = nil
	} else if n.exact != nil {
		n.exact = &filter{nodes: n.exact, predicates: earlier}
	}
	return n
}

// selectedByParent returns the condition that the context node is among ../siblings[earlier][predicate]. It
// says the same as the predicate, but needs no position from outside.
func selectedByParent(siblings step, earlier []expr, predicate expr) expr {
	siblings.predicates = append(slices.Clone(earlier), predicate)
	written := span{siblings.from, predicate.extent().to + len("]")}
	return &call{written, isAmong, []expr{contextNode, relativePath(anyParent, siblings)}}
}

// guards returns the conjuncts of a predicate that the automaton decides from the node and its subtree.
func (p planner) guards(e, context expr) []expr {
	if o, ok := e.(*operation); ok && o.operator == "and" {
		return append(p.guards(o.left, context), p.guards(o.right, context)...)
	}
	if isPositional(e) || !staysInSubtree(e) || containsPredicates(e) || !p.allRegular(e, context) {
		return nil
	}
	return []expr{e}
}

// predicate returns the planned predicate, or nil if it needs positions that cannot be had.
func (p planner) predicate(e, context expr, positions numbering) expr {
	condition := asCondition(e)
	if condition != e && p.isRegular(condition, context, positions) {
		return e // The lowering has shortcuts for a plain number.
	}
	return p.condition(condition, context, positions)
}

// condition is predicate for boolean(e).
func (p planner) condition(e, context expr, positions numbering) expr {
	if operands := booleanOperands(e); operands != nil {
		for _, operand := range operands {
			planned := p.condition(*operand, context, positions)
			if planned == nil {
				return nil
			}
			*operand = planned
		}
		return e
	}
	switch {
	case p.isRegular(e, context, positions):
		return e
	case !usesPosition(e) || positions.single:
		return p.evaluate(e, context)
	case readsNodes(e):
		return nil
	case positions.hasCounter:
		return &evaluated{span: e.extent(), condition: booleanOf(e), positions: p.program(e, documentNode)}
	case positions.exact != nil:
		test := &Test{source: p.source, condition: e, context: positions.exact, Counts: true}
		return &evaluated{span: e.extent(), condition: booleanOf(e), test: test}
	}
	return nil
}

// evaluate returns a test in place of a condition. Conditions that read the same share one test, for the
// union of their contexts. They must, since the lowering shares the variables of paths that read the same.
func (p planner) evaluate(e, context expr) expr {
	condition := booleanOf(e)
	key := p.testKey(e)
	if test := p.tests[key]; test != nil {
		test.context = unionOf(test.context, context)
	} else {
		p.tests[key] = &Test{source: p.source, condition: condition, context: context}
	}
	return &evaluated{span: e.extent(), condition: condition, test: p.tests[key]}
}

// testKey returns the text of a condition. One that the planner has made has the text of the expression that
// it was made from, and so gets a prefix.
func (p planner) testKey(e expr) string {
	if asCall(e, isAmong) != nil {
		return "among " + p.text(e)
	}
	if o, ok := e.(*operation); ok && o.right.extent() == o.span {
		return "position " + p.text(e)
	}
	return p.text(e)
}
