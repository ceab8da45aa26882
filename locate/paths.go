package locate

import (
	"slices"
	"strings"
)

// A path is the way from the document node, which has the nil path, to a node.
// It is shared, so that a candidate takes its path in constant time.
type path struct {
	pathStep
	written string // on demand
}

type pathStep struct {
	parent *path
	kind   Kind
	name   string
}

// paths follows the open elements, and reuses the paths of the recent past.
type paths struct {
	wanted bool
	open   []*path // by depth, less one
	recent map[pathStep]*path
}

func (p *paths) enter(name string) { p.open = append(p.open, p.below(ElementNode, name)) }

// leave is for a level of any kind.
func (p *paths) leave(depth int) { p.open = p.open[:min(len(p.open), depth-1)] }

// of returns the path of the node on the innermost level.
func (p *paths) of(kind Kind, name string) *path {
	switch kind {
	case DocumentNode:
		return nil
	case ElementNode:
		return p.open[len(p.open)-1]
	default:
		return p.below(kind, name)
	}
}

func (p *paths) below(kind Kind, name string) *path {
	const maxRecent = 1 << 10
	step := pathStep{kind: kind, name: name}
	if len(p.open) > 0 {
		step.parent = p.open[len(p.open)-1]
	}
	known := p.recent[step]
	if known == nil {
		if p.recent == nil || len(p.recent) == maxRecent {
			p.recent = map[pathStep]*path{}
		}
		known = &path{pathStep: step}
		p.recent[step] = known
	}
	return known
}

func (s pathStep) String() string {
	switch s.kind {
	case AttributeNode:
		return "@" + s.name
	case TextNode:
		return "text()"
	case CommentNode:
		return "comment()"
	case InstructionNode:
		return "processing-instruction()"
	default:
		return s.name
	}
}

func (p *path) String() string {
	// Keeping long ones would take memory quadratic in the depth.
	const maxKept = 1 << 10
	switch {
	case p == nil:
		return "/"
	case p.written != "":
		return p.written
	}
	var steps []string
	for at := p; at != nil; at = at.parent {
		steps = append(steps, at.pathStep.String())
	}
	slices.Reverse(steps)
	written := "/" + strings.Join(steps, "/")
	if len(written) <= maxKept {
		p.written = written
	}
	return written
}
