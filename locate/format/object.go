package format

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/pfgrep/pfgrep/constraint/value"
	"github.com/pfgrep/pfgrep/locate"
	"github.com/pfgrep/pfgrep/locate/internal/budget"
)

// ErrTooLarge says that a match does not fit in the memory that [Objects] may take.
var ErrTooLarge = errors.New("the match is too large to become a JSON object")

// Objects returns a visitor that gives write each match as a line of JSON, which it builds in at most
// about maxBytes, or for zero [locate.DefaultMaxMemory]. With trim, it collapses the white space in strings.
//
// An element is an object with "@name" for each attribute, a key for each name among its
// child elements, and "#text" for its own text unless that is only white space between
// children. Children that share a name form an array, and one with nothing but text is
// that string. Another kind of match has the one key "@name", "#text", "#comment" or "?name".
func Objects(maxBytes int64, trim bool, write func(*locate.Match, []byte) error) locate.Visitor {
	b := &objectBuilder{maxBytes: cmp.Or(maxBytes, locate.DefaultMaxMemory), trim: trim, write: write}
	return locate.Visitor{Enter: b.enter, Event: b.event, Leave: b.leave, OmitInherited: true}
}

const (
	// objectBytes is roughly the memory of an object without its text, with its entry in its parent.
	objectBytes = 128
	// maxPooledBytes is how much may pass through the pool of objects before the pool is dropped. A pooled
	// object keeps its buffers, so each would otherwise grow to the size of the largest that there ever was.
	maxPooledBytes = 4 << 20
	// maxUnindexed is the number of members up to which an object finds a key by a linear search.
	// Most objects are that small, and so allocate no map.
	maxUnindexed = 16
)

// An objectBuilder holds one match at a time as a tree of objects. It cannot write
// as it goes, because children with one name need not be neighbours.
type objectBuilder struct {
	maxBytes int64
	trim     bool
	write    func(*locate.Match, []byte) error

	kind  locate.Kind // of the match
	open  []*object   // the outermost first, which stands for the outside of the match
	bytes int64       // what the match takes so far
	line  []byte      // a buffer that is reused

	pool        []*object // the objects of this match, and then those that are free
	used        int       // how many in the pool belong to this match
	pooledBytes int64     // the sum of the matches that the pool has held
}

// An object is an element or an attribute, or the text of another kind of node.
type object struct {
	members     []member
	index       map[memberKey]int // finds the members if there are more than maxUnindexed
	text        []byte
	hasChildren bool // some of the members are elements
}

// A memberKey is a key of JSON in two parts, so that they need not be joined in memory.
type memberKey struct{ sign, name string }

// A member has all the children of an object that share a key, in order.
type member struct {
	key    memberKey
	values []*object
}

// leafSigns has the beginning of the key for each kind of match that has no children.
var leafSigns = map[locate.Kind]string{
	locate.AttributeNode:   "@",
	locate.TextNode:        "#text",
	locate.CommentNode:     "#comment",
	locate.InstructionNode: "?",
}

func (b *objectBuilder) enter(m *locate.Match) error {
	b.pooledBytes += b.bytes
	if b.pooledBytes > maxPooledBytes {
		b.pool, b.line = nil, nil
		b.pooledBytes = 0
	}
	b.kind = m.Kind
	b.bytes = 0
	b.used = 0

	outside := b.newObject()
	b.open = append(b.open[:0], outside)
	if sign, isLeaf := leafSigns[m.Kind]; isLeaf {
		leaf := b.newObject()
		outside.add(memberKey{sign, m.Name}, leaf)
		b.open = append(b.open, leaf)
	}
	return nil
}

func (b *objectBuilder) event(e *locate.Event) error {
	innermost := b.open[len(b.open)-1]
	switch {
	case e.Kind == locate.ElementNode && e.Ends:
		b.open = b.open[:len(b.open)-1]
	case e.Kind == locate.ElementNode:
		b.beginElement(innermost, e)
	case e.Kind == locate.TextNode || e.Kind == b.kind:
		if len(innermost.text) > budget.LargeSlice {
			innermost.text = budget.Grow(innermost.text, len(e.Text), b.maxBytes)
		}
		innermost.text = append(innermost.text, e.Text...)
		b.bytes += int64(len(e.Text))
	}
	if b.bytes > b.maxBytes {
		return ErrTooLarge
	}
	return nil
}

func (b *objectBuilder) beginElement(parent *object, e *locate.Event) {
	element := b.newObject()
	parent.add(memberKey{name: e.Name}, element)
	parent.hasChildren = true
	b.open = append(b.open, element)
	b.bytes += objectBytes
	for _, a := range e.Attrs {
		if a.Name == "xmlns" || strings.HasPrefix(a.Name, "xmlns:") {
			continue
		}
		attribute := b.newObject()
		attribute.text = append(attribute.text, a.Value...)
		element.add(memberKey{"@", a.Name}, attribute)
		b.bytes += objectBytes + int64(len(a.Value))
	}
}

func (b *objectBuilder) leave(m *locate.Match) error {
	if b.trim {
		for _, o := range b.pool[:b.used] {
			o.text = new(value.Spacing).Collapse(o.text[:0], o.text)
		}
	}
	root := b.open[0]
	if m.Kind == locate.ElementNode {
		root = root.members[0].values[0]
	}
	if b.bytes > budget.LargeSlice {
		// A line that grew as it is written would leave copies of itself behind.
		size := b.lineSize()
		if (b.bytes+int64(size))/2-budget.LargeSlice > b.maxBytes {
			return ErrTooLarge
		}
		budget.Reclaim(int64(size), b.maxBytes)
		b.line = slices.Grow(b.line[:0], size)
	}
	b.line = append(root.appendObject(b.line[:0]), '\n')
	return b.write(m, b.line)
}

// lineSize returns a little more than the bytes of the match as JSON.
func (b *objectBuilder) lineSize() (size int) {
	const punctuation = len(`{,"#text":""},`) // the most that an object or a member has
	for _, o := range b.pool[:b.used] {
		size += escapedSize(o.text) + punctuation
		for _, m := range o.members {
			size += len(m.key.sign) + escapedSize(m.key.name) + punctuation
		}
	}
	return size
}

// newObject returns an empty object, with the buffers of an earlier one if there is any.
func (b *objectBuilder) newObject() *object {
	if b.used == len(b.pool) {
		b.pool = append(b.pool, &object{})
	}
	o := b.pool[b.used]
	b.used++
	*o = object{members: o.members[:0], text: o.text[:0]}
	return o
}

// add gives o a child under a key.
func (o *object) add(key memberKey, child *object) {
	i, known := o.find(key)
	if !known {
		i = len(o.members)
		o.members = slices.Grow(o.members, 1)[:i+1] // which keeps the buffer of an earlier member
		o.members[i] = member{key, o.members[i].values[:0]}
		if len(o.members) > maxUnindexed {
			o.extendIndex()
		}
	}
	o.members[i].values = append(o.members[i].values, child)
}

func (o *object) find(key memberKey) (i int, known bool) {
	if o.index != nil {
		i, known = o.index[key]
		return i, known
	}
	for i := range o.members {
		if o.members[i].key == key {
			return i, true
		}
	}
	return 0, false
}

// extendIndex adds the members that the index lacks.
func (o *object) extendIndex() {
	if o.index == nil {
		o.index = map[memberKey]int{}
	}
	for i := len(o.index); i < len(o.members); i++ {
		o.index[o.members[i].key] = i
	}
}

// appendValue appends o as a string if it has nothing but text, and otherwise as an object.
func (o *object) appendValue(dst []byte) []byte {
	if len(o.members) == 0 {
		return AppendString(dst, o.text)
	}
	return o.appendObject(dst)
}

func (o *object) appendObject(dst []byte) []byte {
	dst = append(dst, '{')
	for i := range o.members {
		m := &o.members[i]
		dst = appendComma(dst, i)
		dst = append(dst, '"')
		dst = append(dst, m.key.sign...)
		dst = AppendEscaped(dst, m.key.name)
		dst = append(dst, `":`...)
		if len(m.values) == 1 {
			dst = m.values[0].appendValue(dst)
		} else {
			dst = appendArray(dst, m.values)
		}
	}
	if len(o.text) > 0 && (!o.hasChildren || !isBlank(o.text)) {
		dst = appendComma(dst, len(o.members))
		dst = append(dst, `"#text":`...)
		dst = AppendString(dst, o.text)
	}
	return append(dst, '}')
}

func appendArray(dst []byte, values []*object) []byte {
	dst = append(dst, '[')
	for i, v := range values {
		dst = appendComma(dst, i)
		dst = v.appendValue(dst)
	}
	return append(dst, ']')
}
