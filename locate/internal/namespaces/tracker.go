package namespaces

import (
	"slices"
	"sort"

	"github.com/pfgrep/pfgrep/constraint/held"
	"github.com/pfgrep/pfgrep/stream"
)

// A Tracker knows the declarations around each tag of the current batch. It must be given every batch
// of an input, in order. The zero value is ready for the first.
type Tracker struct {
	stack   Stack    // as it is at the end of the batch
	changes []change // in order; the first is for the start of the batch
}

// A change is a place in the batch at which the scope becomes another.
type change struct {
	index int64
	// For a start tag, outer is the scope without its own declarations. Otherwise the two are the same.
	outer, inner *held.Scope
}

// Take moves on to the next batch.
func (t *Tracker) Take(b *stream.Batch) {
	atStart := t.stack.Scope()
	t.changes = append(t.changes[:0], change{index: -1, outer: atStart, inner: atStart})
	declares := b.HasDTDAttributes() || mayDeclare(b.Data)
	for i := 0; i < len(b.Tokens) && (declares || t.stack.Scope() != nil); i++ {
		token := &b.Tokens[i]
		if declares && token.Name != stream.Unnamed {
			t.enter(b, token)
		}
		endsElement := token.Kind == stream.EndTag || token.Kind == stream.EmptyTag
		if endsElement && t.stack.Leave(int(token.Depth)) {
			after := t.stack.Scope()
			t.changes = append(t.changes, change{index: int64(token.End), outer: after, inner: after})
		}
	}
}

func (t *Tracker) enter(b *stream.Batch, tag *stream.Token) {
	outer := t.stack.Scope()
	for prefix, uri := range InTag(b, tag) {
		t.stack.Declare(int(tag.Depth), string(prefix), string(uri))
	}
	if inner := t.stack.Scope(); inner != outer {
		t.changes = append(t.changes, change{index: int64(tag.Start), outer: outer, inner: inner})
	}
}

// At returns the scopes of the tag that begins at an index of the batch: without and with its own declarations.
func (t *Tracker) At(index uint32) (outer, inner *held.Scope) {
	after := sort.Search(len(t.changes), func(i int) bool { return t.changes[i].index > int64(index) })
	latest := t.changes[after-1]
	if latest.index != int64(index) {
		return latest.inner, latest.inner
	}
	return latest.outer, latest.inner
}

// Inherited lists the declarations that a tag with the scopes from [Tracker.At] has from its ancestors
// and does not hide, the outermost first.
func Inherited(outer, inner *held.Scope) []*held.Scope {
	own := map[*held.Scope]bool{}
	for scope := inner; scope != outer; scope = scope.Outer {
		own[scope] = true
	}
	inherited := slices.DeleteFunc(inner.Bindings(), func(scope *held.Scope) bool { return own[scope] })
	slices.Reverse(inherited)
	return inherited
}
