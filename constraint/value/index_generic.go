//go:build !amd64 || purego

package value

const hasVectors = false

func indexPair(s []byte, first, last byte, distance int) int {
	for i, c := range s {
		if c == first && s[:cap(s)][i+distance] == last {
			return i
		}
	}
	return -1
}
