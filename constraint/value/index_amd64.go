//go:build !purego

package value

import "golang.org/x/sys/cpu"

var hasVectors = cpu.X86.HasAVX2 && cpu.X86.HasBMI1

// indexPair returns the first index in s that holds first and has last the given
// distance after it, or -1. It reads up to distance + vectorSize bytes past s,
// which the caller must make sure are there.
//
//go:noescape
func indexPair(s []byte, first, last byte, distance int) int
