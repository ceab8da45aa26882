package source

import "io"

// Peek reads from r until it has size bytes, or fewer that are enough, or r ends. It returns those bytes, and a
// reader to use in place of r, which gives them again and then the rest. An error from r is kept for that reader.
func Peek(r io.Reader, size int, enough func(head []byte) bool) (head []byte, whole io.Reader) {
	if earlier, ok := r.(*peeked); ok {
		head = earlier.head[:min(len(earlier.head), size)]
		if enough(head) {
			return head, r
		}
	}
	head = make([]byte, 0, size)
	for len(head) < size && !enough(head) {
		n, err := ReadSome(r, head[len(head):size])
		head = head[:len(head)+n]
		if err != nil {
			return head, &peeked{head: head, rest: Failed(err)}
		}
	}
	return head, &peeked{head: head, rest: r}
}

// A peeked gives the bytes that [Peek] has read, and then the rest of the input.
type peeked struct {
	head []byte // The peeked bytes that have not been given yet.
	rest io.Reader
}

func (r *peeked) Read(p []byte) (int, error) {
	if len(r.head) == 0 {
		return r.rest.Read(p)
	}
	n := copy(p, r.head)
	r.head = r.head[n:]
	return n, nil
}

// Unwrap implements [Wrapper].
func (r *peeked) Unwrap() io.Reader {
	if len(r.head) > 0 {
		return nil
	}
	return r.rest
}
