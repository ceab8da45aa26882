//go:build !amd64 || purego

package value

const hasVectors = false

func indexPair(s []byte, first, last byte, distance int) int {
	return indexPairGeneric(s, first, last, distance)
}
