// Package pfa implements pushdown forest automata over abstract symbols, after Neumann and Seidl,
// "Locating Matches of Tree Patterns in Forests".
//
// This package is frozen plumbing. It is exported only so that pfgrep's own packages can reach
// it, and it is kept working, but it is not for applications: they should use package locate.
//
// An automaton reads a forest once, depth first, and needs one state for each open node. Once a
// transition is known, it costs one array access. The number of states can be exponential in the
// size of a pattern, so everything that builds states does so within a budget.
//
// # Runs
//
// A level is the content of one node: its children, from left to right. A forest state sums up what
// has been read of a level, and a tree state sums up a node that has ended. At a node, a run pushes
// its forest state and goes down by Entry. Past the last child, Exit turns the forest state into a
// tree state, and Comb joins that with the pushed state. As in the paper, q is a forest state, p a
// tree state and a a symbol.
//
// An [Automaton] gives the three transitions as functions on keys. [Solve] finds the states that
// can occur and returns a complete, immutable [Table] of them. Where they are too many, [NewCache]
// fills the same kind of table on demand.
//
// # Candidates
//
// A [Locator] also follows candidates, which are nodes that may turn out to match. Candidates that
// must share their fate form a class, and an [Oracle] tells when that fate no longer depends on the
// rest of the input.
//
// # Bottom-up automata
//
// An [Algebra] combines automata of the form [BottomUp], which is how logic is compiled. A
// [Selector] runs one on a forest in memory. A [Search] finds a smallest forest that an automaton
// accepts.
package pfa
