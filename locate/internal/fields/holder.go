package fields

import (
	"cmp"
	"math"
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/xpath"
	"github.com/pfgrep/pfgrep/locate/internal/budget"
	"github.com/pfgrep/pfgrep/locate/internal/doubts"
	"github.com/pfgrep/pfgrep/locate/internal/heldtree"
	"github.com/pfgrep/pfgrep/locate/internal/namespaces"
	"github.com/pfgrep/pfgrep/locate/internal/pending"
	"github.com/pfgrep/pfgrep/stream"
)

// Options say how to evaluate the fields for one input.
type Options struct {
	// HoldAncestors makes a field that reads children of an ancestor wait for the end of that. Otherwise
	// it sees those that have come, and Warn, if it is set, is told about a later one.
	HoldAncestors bool
	Warn          func(*stream.SyntaxError)
	// Doubts, if set, is told of the values that fields take for numbers in vain.
	Doubts *doubts.Reporter
}

// A Holder is a sink that fills the fields of a queue's candidates before the queue delivers them.
// It serves one input at a time, as its queue does.
type Holder struct {
	*pending.Queue
	sets        []Set // by output
	needsScopes bool
	scanner     *stream.Scanner
	budget      *budget.Budget

	projection projection
	tree       heldtree.Builder
	evaluator  xpath.Evaluator
	progress
}

// progress is the state that lasts for just one input.
type progress struct {
	warn         func(*stream.SyntaxError) // nil once it has been called
	err          error                     // ends the search; no field is evaluated after it
	account      budget.Account
	reserved     int64 // for the strings of the field that is being evaluated
	hasNewValues bool  // since it last looked whether they pile up
	batch        *stream.Batch
	scopes       namespaces.Tracker
	spots        spots

	frames  []frame         // the open nodes, from the document node on
	isLarge bool            // the tree was so when it was last counted
	inTree  int             // the frames before this index are in the tree
	readers int             // how many of those need their string value
	leaf    constraint.Kind // of the last frame, if that is text, a comment or an instruction

	coming    []*pending.Candidate // those of this batch that it has not reached
	nextStart int64                // the index in the batch at which the first of them begins
}

// NewHolder returns a holder for the batches of a scanner, with a set of fields for each output.
func NewHolder(sets []Set, queue *pending.Queue, scanner *stream.Scanner, b *budget.Budget) *Holder {
	h := &Holder{Queue: queue, sets: sets, scanner: scanner, budget: b}
	h.needsScopes = slices.ContainsFunc(sets, Set.needsScopes)
	h.projection.scanner = scanner
	h.Forget()
	return h
}

// Prepare comes before an input, beside the queue's Begin.
func (h *Holder) Prepare(o Options) {
	h.warn = o.Warn
	if slices.ContainsFunc(h.sets, Set.mayDoubt) {
		h.spots.reporter = o.Doubts
	}
	h.evaluator.TracesSums = h.spots.reporter != nil
	h.evaluator.Reserve = h.reserveString
	h.evaluator.Hasty = !o.HoldAncestors
}

// A tree past these sizes gives its memory back after an input, so that an idle pattern does not keep
// megabytes for the sake of one large record.
const (
	maxKeptNodes = 1 << 14
	maxKeptBytes = 1 << 20
)

// Forget comes after an input, beside the queue's Reset.
func (h *Holder) Forget() {
	if h.tree.Bytes() > maxKeptBytes || cap(h.tree.Tree().Nodes) > maxKeptNodes {
		h.tree = heldtree.Builder{}
	}
	if h.evaluator.Bytes() > maxKeptBytes {
		h.evaluator = xpath.Evaluator{}
	}
	h.tree.Reset(heldtree.Flat)
	h.evaluator.Forget(0)
	h.evaluator.Tree = h.tree.Tree()
	h.progress = progress{}
}

// BeginBatch comes before the engine takes a batch.
func (h *Holder) BeginBatch(b *stream.Batch) {
	h.Queue.BeginBatch(b)
	h.batch = b
	if h.needsScopes {
		h.scopes.Take(b)
	}
}

// maxNodes leaves room for one more batch before the indexes of a tree would overflow.
const maxNodes = math.MaxInt32 / 2

// EndBatch fills the fields that the batch completes, and then lets the queue deliver.
func (h *Holder) EndBatch() error {
	h.takeBatch()
	h.spots.endBatch(h.tree.Len())
	h.count()
	if h.err != nil {
		return h.err
	}
	return h.Queue.EndBatch()
}

// EndInput fills the fields that have waited for the end of the document, and lets the queue deliver.
func (h *Holder) EndInput() error {
	h.pop()
	// All values are worked out, and large ones need the room that the tree has taken.
	h.tree.Reset(heldtree.Flat)
	h.spots.byNode = nil
	if h.isLarge {
		h.evaluator = xpath.Evaluator{Tree: h.tree.Tree()}
	}
	h.count()
	if h.err != nil {
		return h.err
	}
	return h.Queue.EndInput()
}

// count tells the budget what is held.
func (h *Holder) count() {
	h.tree.Resize(h.budget.MaxContent())
	h.isLarge = h.tree.Bytes() > budget.LargeSlice
	if h.spots.bytes() > budget.LargeSlice { // They grow in step with the nodes.
		nodes := h.tree.Tree().Nodes
		h.spots.byNode = slices.Grow(h.spots.byNode, max(cap(nodes)-len(h.spots.byNode), 0))
	}
	err := h.budget.Update(&h.account, budget.HeldNodes, h.tree.Bytes(), h.evaluator.Bytes()+h.spots.bytes())
	if h.tree.Len() > maxNodes {
		err = budget.OutOfMemory(budget.HeldNodes)
	}
	if err != nil {
		h.fail(err)
	}
}

// reserveString counts a long string that the evaluator is about to make, until its field is done.
func (h *Holder) reserveString(bytes int64) error {
	if !h.budget.FitsValues(bytes) {
		h.fail(budget.OutOfMemory(budget.FieldValues))
		return h.err
	}
	budget.Reclaim(bytes, h.budget.MaxContent())
	h.budget.AddPassing(bytes)
	h.reserved += bytes
	return nil
}

// fail ends the search, after the matches that are complete.
func (h *Holder) fail(err error) {
	if h.err == nil {
		h.err = cmp.Or(h.Release(), err)
	}
}

// deliverIfCrowded makes room for more values in the middle of a batch. It may only come between two tokens, since
// delivering reads attributes and decodes text.
func (h *Holder) deliverIfCrowded() {
	h.hasNewValues = false
	if !h.IsCrowded() {
		return
	}
	h.count()
	if h.err == nil {
		h.err = h.Release()
	}
}

// takeBatch goes through the tokens, and meets the batch's candidates on the way.
func (h *Holder) takeBatch() {
	h.coming = h.TakeUnfilled()
	h.dropComing(0)
	if len(h.frames) == 0 {
		h.push(h.documentView(), nil)
		h.putInTree(constraint.Document, "", nil)
		h.startContexts(constraint.Document, 1)
	}
	if h.TakeRejections() {
		h.narrowViews()
	}

	tokens := h.batch.Tokens
	textStart := uint32(0)
	// An element that cannot be passed over as a whole was searched up to this index for its end. Searching
	// again for each element inside it would take quadratic time.
	searchedTo := 0
	for i := 0; i < len(tokens); i++ {
		t := &tokens[i]
		if h.needsTextBefore(t) {
			h.characters(textStart, t)
		}
		switch t.Kind {
		case stream.StartTag, stream.EmptyTag:
			v := h.projection.element(h.top().view, h.batch, t)
			if v.ignored && h.readers == 0 && i >= searchedTo {
				searchedTo = endOfElement(tokens, i)
				if searchedTo < len(tokens) && !h.hasCandidateBefore(tokens[searchedTo].End) {
					i = searchedTo
					break
				}
			}
			h.startTag(v, t)
		case stream.EndTag:
			h.pop()
		case stream.Comment:
			h.aside(t, constraint.Comment)
		case stream.Instruction:
			h.aside(t, constraint.Instruction)
		default:
		}
		textStart = tokens[i].End
		if h.hasNewValues {
			h.deliverIfCrowded()
		}
	}
	h.text(textStart, uint32(len(h.batch.Data)), nil)
	h.putElementsInTree() // Their tokens end with the batch.
}

// endOfElement returns the index of the last token of the element that begins at index i, or else the
// number of tokens.
func endOfElement(tokens []stream.Token, i int) int {
	if tokens[i].Kind == stream.EmptyTag {
		return i
	}
	depth := tokens[i].Depth
	i++
	for i < len(tokens) && tokens[i].Depth > depth {
		i++
	}
	return i
}

// hasCandidateBefore reports whether the next candidate begins before an index of the batch.
func (h *Holder) hasCandidateBefore(index uint32) bool { return h.nextStart < int64(index) }

// dropComing drops the next n candidates, and then any that are rejected.
func (h *Holder) dropComing(n int) {
	for n < len(h.coming) && h.coming[n].IsRejected() {
		h.Filled(h.coming[n])
		n++
	}
	h.coming = h.coming[n:]
	h.nextStart = math.MaxInt64
	if len(h.coming) > 0 {
		h.nextStart = h.coming[0].Start - h.batch.Offset
	}
}

func (h *Holder) startTag(v *view, t *stream.Token) {
	h.push(v, t)
	if v.kept || v.value || h.hasCandidateBefore(t.End) {
		h.putElementsInTree()
		if h.hasCandidateBefore(t.End) {
			h.startContexts(constraint.Element, t.End)
		}
	}
	if t.Kind == stream.EmptyTag {
		h.pop()
	}
}

// needsTextBefore reports whether the text up to the end of t may be a needed value, node or candidate.
func (h *Holder) needsTextBefore(t *stream.Token) bool {
	return h.readers > 0 || h.top().view.below&constraint.Text != 0 || h.leaf != 0 ||
		h.hasCandidateBefore(t.End) && h.coming[0].Kind == constraint.Text
}

// characters takes the text before t, and t itself if it is a CDATA section. Any other token ends a text node.
func (h *Holder) characters(from uint32, t *stream.Token) {
	h.text(from, t.Start, nil)
	if t.Kind == stream.CData {
		h.text(t.Start, t.End, t)
	} else if h.leaf == constraint.Text {
		h.endLeaf()
	}
}

// text takes a range of the batch, which is plain text or else the given CDATA section.
func (h *Holder) text(from, to uint32, section *stream.Token) {
	beginsNode := h.leaf == 0 && (h.top().view.below&constraint.Text != 0 || h.hasCandidateBefore(to))
	isOutsideRoot := len(h.frames) == 1
	if from == to || isOutsideRoot || h.readers == 0 && !beginsNode {
		return
	}
	if beginsNode {
		h.putElementsInTree() // This decodes attributes, and so must come before the text is decoded.
	}
	var piece []byte
	if section != nil {
		piece = h.batch.Body(section)
	} else {
		piece = h.batch.Text(from, to)
	}
	if beginsNode && len(piece) > 0 {
		h.beginLeaf(constraint.Text, "", to)
	}
	h.tree.AppendText(piece)
}

// aside takes a comment or a processing instruction, or a piece of one.
func (h *Holder) aside(t *stream.Token, kind constraint.Kind) {
	if t.Cut&stream.CutStart == 0 && (h.top().view.below&kind != 0 || h.hasCandidateBefore(t.End)) {
		h.putElementsInTree()
		name := ""
		if kind == constraint.Instruction {
			name = string(h.batch.Name(t))
		}
		h.beginLeaf(kind, name, t.End)
	}
	if h.leaf != kind {
		return
	}
	h.tree.AppendValue(h.batch.Body(t))
	if t.Cut&stream.CutEnd == 0 {
		h.endLeaf()
	}
}

// A leaf is in the tree either because its parent's view needs it, and then stays, or only as a candidate.
var (
	neededLeafView    = &view{value: true, kept: true}
	candidateLeafView = &view{value: true}
)

// beginLeaf opens a leaf whose first piece ends at an index of the batch.
func (h *Holder) beginLeaf(kind constraint.Kind, name string, end uint32) {
	v := candidateLeafView
	if h.top().view.below&kind != 0 {
		v = neededLeafView
	}
	h.push(v, nil)
	h.putInTree(kind, name, nil)
	h.leaf = kind
	if h.hasCandidateBefore(end) {
		h.startContexts(kind, end)
	}
}

func (h *Holder) endLeaf() {
	h.leaf = 0
	h.pop()
}
