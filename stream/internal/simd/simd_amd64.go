//go:build !purego

package simd

import "golang.org/x/sys/cpu"

// Vector lists the loops in assembly that this CPU can run, the fastest first.
// If there are any, the CPU has AVX2, BMI1 and BMI2.
func Vector() []Loops {
	x := &cpu.X86
	if !x.HasAVX2 || !x.HasPCLMULQDQ || !x.HasPOPCNT || !x.HasBMI1 || !x.HasBMI2 {
		return nil
	}
	avx2 := Loops{Name: "avx2", FindName: findNameAVX2, Forms: formsAVX2, IsUTF8: isUTF8AVX2, classify: classifyAVX2}
	if !x.HasAVX512F || !x.HasAVX512BW || !x.HasAVX512VBMI2 {
		return []Loops{avx2}
	}
	avx512 := avx2
	avx512.Name, avx512.classify = "avx512", classifyAVX512
	return []Loops{avx512, avx2}
}

//go:noescape
func classifyAVX512(w *Window, blocks int, marks *Marks) int

//go:noescape
func classifyAVX2(w *Window, blocks int, marks *Marks) int

//go:noescape
func findNameAVX2(data []byte, name *Needle) (at int, outside bool)

//go:noescape
func formsAVX2(raw []byte) Forms

//go:noescape
func isUTF8AVX2(text []byte) bool

// pairFaults has a bit for each way in which two bytes in a row are not UTF-8. Its three tables are indexed by the
// high and the low half of the first byte and by the high half of the second, and a fault is a bit that all three
// have. The method is from Keiser and Lemire, "Validating UTF-8 In Less Than One Instruction Per Byte".
//
//nolint:unused // the assembly reads it
var pairFaults = func() (tables [3][16]byte) {
	// Each of these is a set of half bytes, with a bit for each.
	const (
		anyHalf      = 0xFFFF
		ascii        = 0x00FF
		continuation = 0x0F00
		lead         = 0xF000
	)
	for bit, halves := range [8][3]uint16{
		{lead, anyHalf, ascii | lead},         // a sequence that ends too early
		{ascii, anyHalf, continuation},        // a continuation without a lead
		{1 << 0xC, 0b11, continuation},        // an overlong form of two bytes
		{1 << 0xE, 1, 0x0300},                 // an overlong form of three bytes
		{1 << 0xE, 1 << 0xD, 0x0C00},          // a surrogate
		{1 << 0xF, 0xFFF0, 0x0E00},            // a code beyond Unicode
		{1 << 0xF, 0xFFE1, 0x0100},            // a code beyond Unicode, or an overlong form of four bytes
		{continuation, anyHalf, continuation}, // two continuations, which only a lead of three or four allows
	} {
		for i, set := range halves {
			for half := range 16 {
				tables[i][half] |= byte(set>>half&1) << bit
			}
		}
	}
	return tables
}()
