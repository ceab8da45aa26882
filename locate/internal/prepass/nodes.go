package prepass

import (
	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/locate/internal/packed"
	"github.com/pfgrep/pfgrep/locate/internal/spool"
)

// A node is told from others by its start in the stream of batches. The attributes that a DTD adds to one
// tag, and the document node and its first child, have the same start and differ in the rest.
type node struct {
	start int64
	kind  constraint.Kind
	name  string
}

// A nodeQueue has the nodes at which one condition holds, in document order, from where the main search is.
// If the prepass has had to wait for the end of the document, that may be all of them, so they can go to a file:
//
//	front      chunks                 back
//	unpacked   packed, in the spool   packed, in memory
type nodeQueue struct {
	front  []node
	chunks []int // the size of each in the spool
	spool  spool.Spool
	readTo int64 // the position of the first chunk
	back   []byte
}

// chunkSize is how many packed bytes go to the spool together. It makes a read of the file worth its cost, and is
// little enough for a pattern with many conditions.
const chunkSize = 32 << 10

func (q *nodeQueue) push(n node) error {
	q.back = packed.AppendNumber(q.back, n.start)
	q.back = packed.AppendNumber(q.back, int64(n.kind))
	q.back = packed.AppendString(q.back, n.name)
	if len(q.back) < chunkSize {
		return nil
	}
	q.chunks = append(q.chunks, len(q.back))
	err := q.spool.Append(q.back)
	q.back = q.back[:0]
	return err
}

// advance drops the nodes before an offset, and has those at the offset at the start of front.
func (q *nodeQueue) advance(offset int64) error {
	for {
		for len(q.front) > 0 && q.front[0].start < offset {
			q.front = q.front[1:]
		}
		reachesBeyond := len(q.front) > 0 && q.front[len(q.front)-1].start > offset
		if reachesBeyond || len(q.chunks) == 0 && len(q.back) == 0 {
			return nil
		}
		if err := q.refill(); err != nil {
			return err
		}
	}
}

// refill adds the next packed nodes to front.
func (q *nodeQueue) refill() error {
	if len(q.chunks) == 0 {
		q.unpack(q.back)
		q.back = q.back[:0]
		return nil
	}
	chunk, err := q.spool.Read(nil, q.readTo, q.chunks[0])
	if err != nil {
		return err
	}
	q.chunks = q.chunks[1:]
	q.readTo += int64(len(chunk))
	q.spool.Discard(q.readTo)
	q.unpack(chunk)
	return nil
}

func (q *nodeQueue) unpack(data []byte) {
	var n node
	for r := (packed.Reader{Data: data}); r.More(); {
		n.start = r.Number()
		n.kind = constraint.Kind(r.Number())
		if name := r.Bytes(); string(name) != n.name { // Neighbours mostly have one name, and then share it.
			n.name = string(name)
		}
		q.front = append(q.front, n)
	}
}
