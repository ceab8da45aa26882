package xpath

import "slices"

func is[T expr](e expr) bool {
	_, ok := e.(T)
	return ok
}

// asCall returns e if it calls one of some functions, and else nil.
func asCall(e expr, names ...string) *call {
	if c, ok := e.(*call); ok && slices.Contains(names, c.name) {
		return c
	}
	return nil
}

func isAbsolutePath(e expr) bool {
	p, ok := e.(*path)
	return ok && p.absolute
}

// operands lists the expressions directly inside e that have its context. Predicates have another.
func operands(e expr) []expr {
	switch e := e.(type) {
	case *operation:
		if e.left == nil {
			return []expr{e.right}
		}
		return []expr{e.left, e.right}
	case *call:
		return e.args
	case *filter:
		return []expr{e.nodes}
	case *lookup:
		return []expr{e.subject}
	case *evaluated:
		return []expr{e.condition}
	case *path:
		if e.start != nil {
			return []expr{e.start}
		}
	}
	return nil
}

// booleanOperands returns the conditions that e is a Boolean combination of, or nil if it is none. They are
// pointers into e, so that the planner can replace them.
func booleanOperands(e expr) []*expr {
	switch e := e.(type) {
	case *operation:
		isEquality := e.operator == "=" || e.operator == "!="
		if e.operator == "and" || e.operator == "or" || isEquality && e.hasOperand(Boolean) {
			return []*expr{&e.left, &e.right}
		}
	case *call:
		if e.name == "not" || e.name == "boolean" {
			return []*expr{&e.args[0]}
		}
	}
	return nil
}

// containsExpr reports whether e, which may be nil, or an expression anywhere inside it passes a test. It
// does not look into what is evaluated.
func containsExpr(e expr, test func(expr) bool) bool {
	if e == nil {
		return false
	}
	if test(e) {
		return true
	}
	inExpr := func(e expr) bool { return containsExpr(e, test) }
	switch e := e.(type) {
	case *evaluated:
		return false
	case *filter:
		return inExpr(e.nodes) || slices.ContainsFunc(e.predicates, inExpr)
	case *path:
		inStep := func(s step) bool { return inExpr(s.group) || slices.ContainsFunc(s.predicates, inExpr) }
		return inExpr(e.start) || slices.ContainsFunc(e.steps, inStep)
	}
	return slices.ContainsFunc(operands(e), inExpr)
}

// containsStep reports whether a step anywhere inside e passes a test.
func containsStep(e expr, test func(step) bool) bool {
	return containsExpr(e, func(e expr) bool {
		p, ok := e.(*path)
		return ok && slices.ContainsFunc(p.steps, test)
	})
}

func containsPredicates(e expr) bool {
	return containsStep(e, func(s step) bool { return s.predicates != nil }) || containsExpr(e, is[*filter])
}

// readsNodes reports whether the value of e depends on the document.
func readsNodes(e expr) bool {
	return containsExpr(e, func(e expr) bool { return is[*path](e) || is[*summaryRef](e) || is[*evaluated](e) })
}

// usesOnlyAxes reports whether e gets everywhere from its context node by the given axes.
func usesOnlyAxes(e expr, axes ...string) bool {
	takesOtherAxis := func(s step) bool { return s.group == nil && !slices.Contains(axes, s.axis) }
	return !containsStep(e, takesOtherAxis) && !containsExpr(e, isAbsolutePath)
}

// staysInSubtree reports whether e only looks at its context node and below.
func staysInSubtree(e expr) bool {
	return usesOnlyAxes(e, "attribute", "child", "descendant", "descendant-or-self", "self")
}

// onlyLooksForward reports whether e never goes up or to the left.
func onlyLooksForward(e expr) bool {
	return usesOnlyAxes(e, "attribute", "child", "descendant", "descendant-or-self", "self", "following-sibling")
}

// needsContent reports whether a condition that stays in the subtree may need more than the start tag.
func needsContent(e expr) bool {
	if c := asCall(e, "name", "local-name"); c != nil && c.args[0] == contextNode {
		return false
	}
	if p, ok := e.(*path); ok {
		return p.start != nil || len(p.steps) != 1 || p.steps[0].axis != "attribute"
	}
	return slices.ContainsFunc(operands(e), needsContent)
}

// isPositional reports whether a predicate depends on the node's position.
func isPositional(predicate expr) bool { return typeOf(predicate) == Number || usesPosition(predicate) }

// usesPosition reports whether e asks for the position or the size of its own context.
func usesPosition(e expr) bool { return calls(e, "position") || calls(e, "last") }

// calls reports whether e calls a function in its own context.
func calls(e expr, function string) bool {
	switch e := e.(type) {
	case *call:
		if e.name == function {
			return true
		}
	case *evaluated:
		return e.positions != nil && function == "position"
	}
	return slices.ContainsFunc(operands(e), func(e expr) bool { return calls(e, function) })
}

// maySelectNamespaces reports whether e, which may be nil, can have namespace nodes in its value.
func maySelectNamespaces(e expr) bool {
	switch e := e.(type) {
	case *operation:
		return maySelectNamespaces(e.left) || maySelectNamespaces(e.right)
	case *filter:
		return maySelectNamespaces(e.nodes)
	case *path:
		for _, s := range slices.Backward(e.steps) {
			if s.axis == "namespace" || maySelectNamespaces(s.group) {
				return true
			}
			includesSelf := s.axis == "self" || s.axis == "ancestor-or-self" || s.axis == "descendant-or-self"
			if keepsThem := s.group != nil || includesSelf && s.nodeType == "node"; !keepsThem {
				return false
			}
		}
		return maySelectNamespaces(e.start)
	}
	return false
}
