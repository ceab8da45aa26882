// Package constraint holds the form to which every pattern language is lowered, and builds its
// automaton. It follows Neumann and Seidl, "Locating Matches of Tree Patterns in Forests", with
// wider constraints.
//
// This package is frozen plumbing. It is exported only so that pfgrep's own packages can reach
// it, and it is kept working, but it is not for applications: they should use package locate.
//
// Whatever a [System] can say, its [Automaton] finds in one pass over a document. Building the
// automaton builds no states, of which there can be exponentially many: package pfa asks for them one
// by one. A system or a state that passes a limit on size gives an [Error] with the code [TooLarge].
//
// # Systems
//
// A document is one tree: a document node, and below it XPath's data model with the attributes of an
// element as its first children. A [Formula] is a condition on a node, and a [Forest] is a variable
// for a set of forests. The paper's forms are
//
//	y ⊇ ε        s.AddEmpty(y)
//	y ⊇ x y1     s.Add(y, s.And(x, s.Rest(y1)))
//	x ⊇ a⟨y⟩     x := s.And(s.Name(a), s.Content(y))
//
// and any Boolean combination of these parts is a formula too. A node matches if some derivation of
// the document applies [System.Target] to it, outside any negation. As in the paper, x is a tree
// variable and y a forest variable; z is a context.
//
// A [Context] is a variable that looks the other way, up and to the left. With contexts, variables may
// depend on each other in circles, and take the least solution. No circle that goes both ways may pass
// through a negation.
//
// # From system to automaton
//
// There are two constructions, and they give the same answers. A system that only looks forward takes
// the paper's: pointing.go singles out the match, normal.go reduces the constraints to the paper's
// forms, and pairs.go makes states of pairs of variables. A system with contexts, or one whose normal
// form would be too large, takes the two-way construction of twoway.go, whose states are Boolean
// functions.
package constraint
