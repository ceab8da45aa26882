//go:build !amd64 || purego

package simd

// Vector lists the loops in assembly that this CPU can run, the fastest first.
func Vector() []Loops { return nil }
