package stream

import "github.com/pfgrep/pfgrep/stream/internal/simd"

// A Kernel is one implementation of the scanner's inner loops. All give the same
// results; the zero value stands for the fastest that the CPU has.
type Kernel struct {
	Name string

	loops simd.Loops
	// commonTags is [commonTagsPortable] or a twin. It makes tokens, and so cannot be in package simd.
	commonTags func(z *tokenizer, w *simd.Window, i, n int) int
}

// Kernels lists the kernels that can run here, the fastest first.
func Kernels() []Kernel {
	portable := simd.Portable()
	return append(vectorKernels(), Kernel{portable.Name, portable, commonTagsPortable})
}
