package pending

import (
	"slices"
	"strings"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/locate/internal/engine"
	"github.com/pfgrep/pfgrep/stream"
)

// A NodePath is the way from the document node to a node. Paths share their beginnings, so that
// a candidate gets its own in constant time.
type NodePath struct {
	pathStep
	written string // once it has been asked for
}

// A pathStep is the last step of a path. The parent is nil for a child of the document node.
type pathStep struct {
	parent *NodePath
	kind   constraint.Kind
	name   string
}

var documentPath = &NodePath{written: "/"}

func (s pathStep) String() string {
	switch s.kind {
	case constraint.Attribute:
		return "@" + s.name
	case constraint.Text:
		return "text()"
	case constraint.Comment:
		return "comment()"
	case constraint.Instruction:
		return "processing-instruction()"
	default:
		return s.name
	}
}

// maxKeptPath is the length up to which a path keeps its written form. Keeping longer ones would take
// memory quadratic in the depth.
const maxKeptPath = 1 << 10

// String writes the path as in /a/b/@c.
func (p *NodePath) String() string {
	if p.written != "" {
		return p.written
	}
	var steps []string
	for at := p; at != nil; at = at.parent {
		steps = append(steps, at.pathStep.String())
	}
	slices.Reverse(steps)
	written := "/" + strings.Join(steps, "/")
	if len(written) <= maxKeptPath {
		p.written = written
	}
	return written
}

// A pathTracker follows the open elements through each batch, only as far as the latest candidate.
type pathTracker struct {
	names *stream.Names
	batch *stream.Batch
	next  int // the index of the first token that it has not seen

	// elements has the latest element at each depth. For the depths above a node, those are its ancestors.
	elements []pathElement
	// recent has the paths of the recent past, so that like candidates share one, and its written form.
	recent map[pathStep]*NodePath
}

type pathElement struct {
	name string
	path *NodePath // nil until a candidate needs it
}

// maxRecentPaths is more than the distinct paths of a usual document, and bounds the memory for any other.
const maxRecentPaths = 1 << 10

func (p *pathTracker) beginBatch(b *stream.Batch) {
	p.batch = b
	p.next = 0
}

func (p *pathTracker) endBatch() { p.advance(uint32(len(p.batch.Data))) }

// advance takes the tags that begin at or before an index of the batch.
func (p *pathTracker) advance(index uint32) {
	tokens := p.batch.Tokens
	for ; p.next < len(tokens) && tokens[p.next].Start <= index; p.next++ {
		t := &tokens[p.next]
		switch t.Name {
		case stream.Unnamed:
		case stream.Unlisted:
			p.elements = append(p.elements[:t.Depth], pathElement{name: string(p.batch.Name(t))})
		default:
			p.elements = append(p.elements[:t.Depth], pathElement{name: p.names.String(t.Name)})
		}
	}
}

// of returns the path of a new candidate.
func (p *pathTracker) of(node engine.Node) *NodePath {
	if node.Kind == constraint.Document {
		return documentPath
	}
	p.advance(node.Start)
	if node.Kind == constraint.Element {
		return p.ofElement(node.Depth)
	}
	return p.intern(pathStep{parent: p.ofElement(node.Depth - 1), kind: node.Kind, name: node.Name})
}

// ofElement returns the path of the open element on a level, which is nil for that of the document node.
func (p *pathTracker) ofElement(depth int) *NodePath {
	known := depth
	for known > 0 && p.elements[known-1].path == nil {
		known--
	}
	var path *NodePath
	if known > 0 {
		path = p.elements[known-1].path
	}
	for i := known; i < depth; i++ {
		path = p.intern(pathStep{parent: path, kind: constraint.Element, name: p.elements[i].name})
		p.elements[i].path = path
	}
	return path
}

func (p *pathTracker) intern(step pathStep) *NodePath {
	if path := p.recent[step]; path != nil {
		return path
	}
	if p.recent == nil || len(p.recent) == maxRecentPaths {
		p.recent = map[pathStep]*NodePath{}
	}
	path := &NodePath{pathStep: step}
	p.recent[step] = path
	return path
}
