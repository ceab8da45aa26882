// Package xpath lowers XPath 1.0 to a constraint system, and evaluates what is not regular.
//
// All of XPath 1.0 is accepted. What an automaton can decide is lowered, and then costs a search no more
// than its table steps. Each smallest condition that is left becomes a [Test]: a [Program] that is run on a
// few held nodes, and whose outcome the automaton asks for. Fields are programs too. The work of lowering is
// bounded by [constraint.Limits]; the memory of a program is what its Needs say must be held.
//
// An expression takes this way:
//
//	text -> parser -> syntax tree -> planner -> lowering -> constraint system
//	                                    \-----> compiler -> Program, run by an Evaluator
//
// # Syntax
//
//	xpath.go          the entry points
//	syntax.go         the syntax tree
//	parse.go          the parser
//	parse_compare.go  comparisons with dates, and warnings of those that cannot hold
//	types.go          the types of expressions, and the signatures of functions
//	terms.go          constants, and the simple shapes that planner and lowering both recognise
//	inspect.go        questions about a syntax tree, such as where its axes lead
//
// # Planning
//
// The planner and the lowering must agree: the lowering takes exactly what the planner leaves in place.
//
//	plan.go          puts tests in place of what cannot be lowered
//	plan_regular.go  says which conditions can be lowered
//	plan_limits.go   says which positions and counts are worth lowering
//	whole.go         splits a pattern that gives a value into paths that are summed up
//
// # Lowering
//
// A path becomes a walk: a nondeterministic tree-walking automaton whose moves go to the first child, to
// the next sibling, and back. Each of its states becomes a variable. Paths are built from their end, so the
// methods take the state that comes next and return the state to start in.
//
//	lower.go            the lowering's state; paths, filters and unions
//	lower_axes.go       steps and node tests
//	lower_predicate.go  Boolean operators, comparisons and functions
//	lower_string.go     tests on string values and names
//	lower_position.go   comparisons of position(), last() and count(), as thresholds
//	lower_siblings.go   positions among siblings, which is the common and cheap case
//	walk.go             walks, and their translation to formulas
//	walk_equations.go   recursive conditions on nodes, as variables
//	walk_subsets.go     the subset construction, with which a walk meets each node once
//	walk_count.go       counts the nodes that a walk selects
//	walk_position.go    positions on all other axes, from those counts
//	walk_binary.go      arithmetic on numbers whose digits are formulas
//
// # Evaluation
//
// An expression is compiled to closures, which work on a [held.Tree].
//
//	eval.go            Program and Evaluator, and waiting for open nodes
//	eval_compile.go    operators, and conversions between the types
//	eval_path.go       paths, steps and predicates
//	eval_nodes.go      references to nodes, with their names and values
//	eval_axes.go       the axes
//	eval_compare.go    comparisons
//	eval_functions.go  the function library
//	eval_numbers.go    strings as numbers, and the doubts that those leave
//	eval_versions.go   compare-versions()
//	eval_regexp.go     matches() and replace()
//	eval_namesakes.go  the counts behind :nth-of-type in CSS
//	eval_length.go     string-length(), without reading nested text again
//	eval_aggregate.go  one value of many nodes, such as their count
//	eval_window.go     the few positions of a long axis that a predicate keeps
//	eval_index*.go     lists a long axis once for all context nodes
//	eval_guesses.go    keeps what rests on guesses for as long as they are true
//	eval_cache.go      keeps values that are the same for many context nodes
//	needs.go           works out which nodes must be held for a program
package xpath
