package htmltree

// A Kind is a kind of event.
type Kind uint8

// The kinds of event.
const (
	Start   Kind = iota // An element begins.
	End                 // The innermost open element ends.
	Empty               // An element begins and ends.
	Text                // The bytes are text, which may have character references.
	Literal             // The bytes are text in which an & stands for itself, as in a script.
	Comment             // The bytes are a comment.
	Ignored             // The bytes leave no trace in the tree.
)

// An Event is a step through the tree. Only Start and Empty have a Tag and a Space.
type Event struct {
	Tag   *Tag
	Kind  Kind
	Space Space
}

// A Shelf is a queue in the sink for events that come later in the tree than in the input.
//
// The standard lets head, body and html take more content after their end tags. So each of those end tags waits
// on a shelf until no such content can come, and the comments and white space after it wait on another.
type Shelf uint8

const (
	headEnd Shelf = iota
	pastHead
	bodyEnd
	pastBody
	htmlEnd
	pastHTML

	// Shelves is the number of shelves.
	Shelves
)

// A Sink takes the events. Each byte of the input goes to exactly one call of Take or Postpone, in order.
type Sink interface {
	// Take makes an event of the next n bytes of the input.
	Take(e Event, n int)
	// Keep returns the n bytes that were last taken, in memory that does not change any more. It is only called
	// for more than [LongTag] bytes.
	Keep(n int) []byte
	// Insert adds an event that the input only implies. The markup is valid during the call.
	Insert(e Event, markup []byte)

	// Postpone is like Take, but puts the event on a shelf.
	Postpone(s Shelf, e Event, n int)
	// Resume moves the events on a shelf into the tree, and reports whether there were any.
	Resume(s Shelf) bool
	// Drop forgets the events on a shelf.
	Drop(s Shelf)

	// Depart says how the tree departs from the standard's at the next bytes of the input.
	Depart(how string)
	// LeaveOpen says that the next bytes are a self-closed tag, meant as XML, whose element stays open. It is called
	// once for a document at most.
	LeaveOpen(name []byte)
	// Meta shows a meta tag, which may declare an encoding, before that tag is taken.
	Meta(tag []byte)
	// Full reports whether [Builder.Feed] should return before the next token.
	Full() bool
}
