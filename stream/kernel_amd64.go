//go:build !purego

package stream

import "golang.org/x/sys/cpu"

func vectorKernels() []Kernel {
	var kernels []Kernel
	x := &cpu.X86
	if !x.HasAVX2 || !x.HasPCLMULQDQ || !x.HasPOPCNT || !x.HasBMI1 || !x.HasBMI2 {
		return nil
	}
	if x.HasAVX512F && x.HasAVX512BW && x.HasAVX512VBMI2 {
		kernels = append(kernels, Kernel{"avx512", classifyAVX512, commonTagsAVX2, findNameAVX2, formsAVX2})
	}
	return append(kernels, Kernel{"avx2", classifyAVX2, commonTagsAVX2, findNameAVX2, formsAVX2})
}

//go:noescape
func classifyAVX512(w *window, blocks int, marks *markList) int

//go:noescape
func classifyAVX2(w *window, blocks int, marks *markList) int

//go:noescape
func commonTagsAVX2(s *Scanner, w *window, i, n int) int

//go:noescape
func findNameAVX2(data []byte, name *Sought) (at int, outside bool)

//go:noescape
func formsAVX2(raw []byte) textForm
