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
		kernels = append(kernels, Kernel{"avx512", classifyAVX512, commonTagsAVX2, findNameAVX2, formsAVX2, isUTF8AVX2})
	}
	return append(kernels, Kernel{"avx2", classifyAVX2, commonTagsAVX2, findNameAVX2, formsAVX2, isUTF8AVX2})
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

//go:noescape
func isUTF8AVX2(text []byte) bool

// pairFaults has a bit for each way in which two bytes in a row are not UTF-8, by the halves of the
// first byte and the high half of the second. The method is from Keiser and Lemire, "Validating
// UTF-8 In Less Than One Instruction Per Byte".
//
//nolint:unused // the assembly reads it
var pairFaults = func() (tables [3][16]byte) {
	const anyHalf, ascii, continuation, lead = 0xFFFF, 0x00FF, 0x0F00, 0xF000
	for bit, halves := range [8][3]uint16{
		{lead, anyHalf, ascii | lead},
		{ascii, anyHalf, continuation},
		{1 << 0xC, 0b11, continuation},        // too long a form of two bytes
		{1 << 0xE, 1, 0x0300},                 // and of three
		{1 << 0xE, 1 << 0xD, 0x0C00},          // a surrogate
		{1 << 0xF, 0xFFF0, 0x0E00},            // beyond Unicode
		{1 << 0xF, 0xFFE1, 0x0100},            // that, or too long a form of four
		{continuation, anyHalf, continuation}, // which is right after a long lead
	} {
		for i, set := range halves {
			for half := range 16 {
				tables[i][half] |= byte(set>>half&1) << bit
			}
		}
	}
	return tables
}()
