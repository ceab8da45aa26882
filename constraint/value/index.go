package value

import "bytes"

// index is [bytes.Index], but faster for the short texts between tags if there is
// capacity after s, which it may read. bytes.Index looks for the first byte of sep
// alone, and stops at every tenth letter of prose.
func index(s, sep []byte) int {
	if !hasVectors || len(sep) < 2 || cap(s)-len(s) < vectorSize {
		return bytes.Index(s, sep)
	}
	last := len(sep) - 1
	for at, misses := 0, 0; at+last < len(s); at, misses = at+1, misses+1 {
		skipped := indexPair(s[at:len(s)-last], sep[0], sep[last], last)
		if skipped < 0 {
			break
		}
		if at += skipped; bytes.Equal(s[at:at+len(sep)], sep) {
			return at
		}
		// Text made of near misses must not cost the product of the two lengths.
		if misses*len(sep) > 4*at+256 {
			if rest := bytes.Index(s[at:], sep); rest >= 0 {
				return at + rest
			}
			break
		}
	}
	return -1
}

const vectorSize = 32
