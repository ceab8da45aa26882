package xpath

import (
	"math"
	"slices"
	"strings"
)

// A planner puts an [evaluated] in place of each smallest condition that the automaton
// cannot decide, or only at too high a price. It changes the syntax tree as it goes.
//
// Its methods take a context: an expression for nodes of the document, among them all at
// which the part at hand matters.
type planner struct {
	*source
	tests map[string]*Test // by their text
}

// The largest constants that are unrolled into states.
const (
	mostAlongAxis = 2000 // for a position that a walk carries along a line of nodes
	mostCounted   = 256  // for a count
	mostRanked    = 60   // for a position that takes steps in proportion to its square
)

var (
	documentNode = &path{absolute: true}
	contextNode  = &path{steps: []step{{axis: "self", nodeType: "node"}}}
	everyNode    = &path{absolute: true, steps: []step{anyDescendantOrSelf, {group: &operation{operator: "|", left: contextNode, right: ownAttributes}}}}
)

func onward(context expr, steps ...step) *path { return &path{start: context, steps: steps} }

// pattern plans an expression whose context is the document node.
func (p planner) pattern(e expr) expr {
	if union, ok := e.(*operation); ok {
		union.left, union.right = p.pattern(union.left), p.pattern(union.right)
		return union
	}
	if e = p.withoutID(e); p.nodes(e, documentNode, false) != nil {
		return e
	}
	// Which node is selected depends on how it was reached, so each asks whether it is.
	var candidates expr = everyNode
	if last, ok := lastStep(e); ok && last.group == nil && last.nodeType == "" {
		if last.predicates = nil; last.axis != "attribute" {
			last.axis = "child"
		}
		candidates = &path{absolute: true, steps: []step{anyDescendantOrSelf, last}}
	}
	among := &call{e.place(), isAmong, []expr{contextNode, &path{absolute: true, steps: []step{{group: e}}}}}
	return &filter{e.place(), candidates, []expr{p.evaluate(among, candidates)}}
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

// withoutID turns id("a") at the start of e into the first element with that ID.
func (p planner) withoutID(e expr) expr {
	switch e := e.(type) {
	case *path:
		if e.start != nil {
			e.start = p.withoutID(e.start)
		}
	case *call:
		c, ok := constantOf(e.args[0])
		var union expr
		for token := range strings.FieldsFuncSeq(c.text, isSpace) {
			has := &call{e.span, hasID, []expr{ownAttributes, &literal{text: token}}}
			test := &evaluated{span: e.span, condition: has, test: &Test{source: p.source, condition: has, context: everyElement}}
			var first expr = &filter{e.span, everyElement, []expr{test, &numeral{value: 1}}}
			if union != nil {
				first = &operation{operator: "|", left: union, right: first}
			}
			union = first
		}
		if ok && union != nil {
			return union
		}
	}
	return e
}

// nodes returns the context that e leads to, or nil if the automaton cannot follow it.
// If only their existence matters, positions come cheaper.
func (p planner) nodes(e, context expr, existence bool) expr {
	switch e := e.(type) {
	case *path:
		if e.absolute {
			context = documentNode
		} else if e.start != nil {
			context = p.nodes(e.start, context, false)
		}
		for i := 0; i < len(e.steps) && context != nil; i++ {
			context = p.step(e.steps[i], context, existence && i == len(e.steps)-1)
		}
		return context
	case *filter:
		r := ranks{most: mostRanked}
		if inner, ok := e.nodes.(*path); context == documentNode || ok && inner.absolute {
			r.exact = e.nodes
		}
		return p.predicates(e.predicates, p.nodes(e.nodes, context, false), r)
	case *operation:
		if left, right := p.nodes(e.left, context, existence), p.nodes(e.right, context, existence); left != nil && right != nil {
			return &operation{operator: "|", left: left, right: right}
		}
	}
	return nil
}

// ranks says how the nodes that some predicates filter get their positions.
type ranks struct {
	most     float64 // the largest constant that states can tell
	single   bool    // there is just one node
	siblings *step   // they are the children or attributes of one node
	counter  bool    // and a counter can follow them
	exact    expr    // they are these nodes of the document
}

func (p planner) step(s step, context expr, existence bool) expr {
	r, bare := ranks{most: mostRanked}, s
	bare.predicates = nil
	switch s.axis {
	case "namespace":
		return nil
	case "self", "parent":
		r = ranks{most: math.Inf(1), single: true}
	case "child", "attribute":
		r = ranks{most: mostAlongAxis, siblings: &bare, counter: true}
	case "following-sibling", "preceding-sibling", "ancestor", "ancestor-or-self":
		r.most = mostAlongAxis
	}
	if existence && len(s.predicates) > 0 && isConstant(s.predicates[len(s.predicates)-1]) && !slices.ContainsFunc(s.predicates[:len(s.predicates)-1], positional) {
		r.most = max(r.most, mostCounted)
	}
	switch {
	case s.group == nil:
		context = onward(context, bare)
	case s.repeat == "":
		context = p.nodes(s.group, onward(context), false)
	default:
		if context = p.nodes(s.group, everyNode, false); context != nil && s.repeat == "*" {
			context = everyNode
		}
	}
	return p.predicates(s.predicates, context, r)
}

func (p planner) predicates(predicates []expr, context expr, r ranks) expr {
	if context == nil {
		return nil
	}
	var guards []expr // spare a test the nodes that fail anyway
	for i, predicate := range predicates {
		earlier, own := predicates[:i:i], r
		guards = append(guards, p.guards(predicate, context)...)
		narrowed := &filter{nodes: context, predicates: slices.Clip(guards)}
		if r.exact != nil {
			own.exact = &filter{nodes: r.exact, predicates: earlier}
		}
		if mentions(predicate, "last") {
			own.most, own.counter, own.exact = min(own.most, mostRanked), false, nil
		}
		switch planned := p.predicate(predicate, narrowed, own); {
		case planned != nil:
			predicates[i] = planned
		case r.siblings != nil:
			s := *r.siblings
			s.predicates = append(slices.Clone(earlier), predicate)
			among := &call{span{s.from, predicate.place().to + 1}, isAmong, []expr{contextNode, &path{steps: []step{{axis: "parent", nodeType: "node"}, s}}}}
			predicates[i] = p.evaluate(among, narrowed)
		default:
			return nil
		}
		r.counter = own.counter && looksDown(predicates[i])
	}
	// Further on, a guard that waits would only hold up the tests there.
	return &filter{nodes: context, predicates: slices.DeleteFunc(slices.Clone(guards), looksInside)}
}

// guards returns the conjuncts of a predicate that the automaton decides inside the node.
func (p planner) guards(e, context expr) []expr {
	if o, ok := e.(*operation); ok && o.operator == "and" {
		return append(p.guards(o.left, context), p.guards(o.right, context)...)
	}
	hasPredicates := func(e expr) bool {
		return anyStep(e, func(s step) bool { return s.predicates != nil }) || anyPart(e, is[*filter])
	}
	if positional(e) || !looksDown(e) || hasPredicates(e) || !p.allRegular(e, context) {
		return nil
	}
	return []expr{e}
}

func (p planner) allRegular(e, context expr) bool {
	if inner := connected(e); inner != nil {
		return !slices.ContainsFunc(inner, func(e *expr) bool { return !p.allRegular(*e, context) })
	}
	return p.isRegular(e, context, ranks{})
}

// connected returns the conditions that e is a Boolean combination of, if it is one.
func connected(e expr) []*expr {
	switch e := e.(type) {
	case *operation:
		isEquality := e.operator == "=" || e.operator == "!="
		if e.operator == "and" || e.operator == "or" || isEquality && (typeOf(e.left) == Boolean || typeOf(e.right) == Boolean) {
			return []*expr{&e.left, &e.right}
		}
	case *call:
		if e.name == "not" || e.name == "boolean" {
			return []*expr{&e.args[0]}
		}
	}
	return nil
}

// predicate returns nil if e needs positions that cannot be had.
func (p planner) predicate(e, context expr, r ranks) expr {
	if condition := asCondition(e); condition != e && p.isRegular(condition, context, r) {
		return e
	}
	return p.condition(asCondition(e), context, r)
}

func (p planner) condition(e, context expr, r ranks) expr {
	if inner := connected(e); inner != nil {
		for _, operand := range inner {
			planned := p.condition(*operand, context, r)
			if planned == nil {
				return nil
			}
			*operand = planned
		}
		return e
	}
	switch {
	case p.isRegular(e, context, r):
		return e
	case !mentionsPosition(e) || r.single:
		return p.evaluate(e, context)
	case readsNodes(e):
		return nil
	case r.counter:
		return &evaluated{span: e.place(), condition: booleanOf(e), positions: p.program(e, documentNode)}
	case r.exact != nil:
		return &evaluated{span: e.place(), condition: booleanOf(e), test: &Test{source: p.source, condition: e, context: r.exact, Counts: true}}
	}
	return nil
}

// evaluate makes one test of all conditions that read the same, as the lowering does.
func (p planner) evaluate(e, context expr) expr {
	condition := booleanOf(e)
	if c, ok := e.(*call); ok && c.name == isAmong {
		return &evaluated{span: e.place(), condition: condition, test: p.share("among "+p.text(e), condition, context)}
	}
	return &evaluated{span: e.place(), condition: condition, test: p.share(p.key(e), condition, context)}
}

func (p planner) share(key string, condition, context expr) *Test {
	t := p.tests[key]
	if t == nil {
		t = &Test{source: p.source, condition: condition, context: context}
		p.tests[key] = t
	} else {
		t.context = &operation{operator: "|", left: t.context, right: context}
	}
	return t
}

// key tells a number in a predicate from the condition that it stands for, which has its text.
func (p planner) key(e expr) string {
	if o, ok := e.(*operation); ok && o.right.place() == o.span {
		return "position " + p.text(e)
	}
	return p.text(e)
}

// isRegular reports whether the lowering takes a condition that is no Boolean combination.
func (p planner) isRegular(e, context expr, r ranks) bool {
	switch typeOf(e) {
	case Nodes:
		return p.nodes(e, context, true) != nil
	case String:
		return p.isScalar(e, context)
	default:
	}
	switch e := e.(type) {
	case *lookup:
		return p.isScalar(e.subject, context)
	case *operation:
		return typeOf(e) == Boolean && p.isRegularComparison(e, context, r)
	case *call:
		switch _, relatesStrings := stringRelations[e.name]; {
		case e.name == "count":
			return p.nodes(e.args[0], context, false) != nil
		case e.name == "matches":
			return !slices.ContainsFunc(e.args[1:], func(e expr) bool { return !isConstant(e) }) && p.isScalar(e.args[0], context)
		case relatesStrings:
			return isConstant(e.args[1]) && p.isScalar(e.args[0], context) || isConstant(e.args[0]) && p.isScalar(e.args[1], context)
		}
		return e.name == "true" || e.name == "false"
	}
	return isConstant(e) || is[*evaluated](e)
}

func (p planner) isRegularComparison(e *operation, context expr, r ranks) bool {
	a, okA := ordinalOf(e.left)
	b, okB := ordinalOf(e.right)
	if okA && okB {
		return r.counter || math.Abs(a.offset-b.offset) <= r.most
	}
	other, test, ok := againstConstant(e)
	switch c, _ := other.(*call); {
	case !ok:
		return false
	case c != nil && c.name == "number":
		return p.isScalar(c.args[0], context)
	case c != nil && c.name == "count":
		return test.Number <= mostCounted && p.nodes(c.args[0], context, false) != nil
	}
	return p.isScalar(other, context)
}

// isScalar reports whether e is a constant, some nodes, or a string that the run can test.
func (p planner) isScalar(e, context expr) bool {
	if c, ok := e.(*call); ok && slices.Contains([]string{"string", "normalize-space", "name", "local-name"}, c.name) {
		return p.isScalar(c.args[0], context)
	}
	return isConstant(e) || typeOf(e) == Nodes && p.nodes(e, context, false) != nil
}
