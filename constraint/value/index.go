package value

import "bytes"

// vectorSize is the number of bytes that indexPair looks at in one step.
const vectorSize = 32

// Checking a near miss can cost the length of the separator. Once these costs pass a few times the bytes
// that were searched, index leaves the rest to bytes.Index, and so stays linear. The allowance keeps a few
// early misses from doing that.
const (
	missCostPerByte   = 4
	missCostAllowance = 256
)

// index is [bytes.Index], but faster for the short texts between tags if there is capacity after s, which
// it may read. It looks for the first and the last byte of sep together. bytes.Index looks for the first
// alone, and stops at every tenth letter of prose.
func index(s, sep []byte) int {
	if !hasVectors || len(sep) < 2 || cap(s)-len(s) < vectorSize {
		return bytes.Index(s, sep)
	}
	last := len(sep) - 1
	misses := 0
	for at := 0; at+last < len(s); at++ {
		skipped := indexPair(s[at:len(s)-last], sep[0], sep[last], last)
		if skipped < 0 {
			return -1
		}
		at += skipped
		if bytes.Equal(s[at:at+len(sep)], sep) {
			return at
		}
		if misses*len(sep) > missCostPerByte*at+missCostAllowance {
			rest := bytes.Index(s[at:], sep)
			if rest < 0 {
				return -1
			}
			return at + rest
		}
		misses++
	}
	return -1
}

// indexPairGeneric is the portable twin of indexPair. It is compiled everywhere, so that tests can compare
// the two. It reads up to distance bytes of the capacity after s.
func indexPairGeneric(s []byte, first, last byte, distance int) int {
	withCapacity := s[:cap(s)]
	for i, c := range s {
		if c == first && withCapacity[i+distance] == last {
			return i
		}
	}
	return -1
}
