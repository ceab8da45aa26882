package simd

import "bytes"

// A Needle is a name to search for, of 1 to 31 bytes.
type Needle struct {
	Bytes  [32]byte // the name and then zeros, to be loaded as one vector
	Length uint32
}

func findNamePortable(data []byte, name *Needle) (at int, outside bool) {
	at = bytes.Index(data[:len(data)+int(name.Length)-1], name.Bytes[:name.Length])
	if at < 0 {
		return -1, false
	}
	before := data[:at]
	return at, bytes.Count(before, []byte{'"'})%2 == 0 && bytes.IndexByte(before, '\'') < 0
}
