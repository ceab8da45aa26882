//go:build !purego

package stream

import "github.com/pfgrep/pfgrep/stream/internal/simd"

func vectorKernels() (kernels []Kernel) {
	for _, loops := range simd.Vector() {
		kernels = append(kernels, Kernel{loops.Name, loops, commonTagsAVX2})
	}
	return kernels
}

//go:noescape
func commonTagsAVX2(z *tokenizer, w *simd.Window, i, n int) int
