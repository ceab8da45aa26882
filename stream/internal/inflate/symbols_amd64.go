//go:build !purego

package inflate

import "golang.org/x/sys/cpu"

// useAssembly is a variable so that tests can turn it off.
var useAssembly = cpu.X86.HasAVX2 && cpu.X86.HasBMI2

// fastSymbols decodes literals and matches for as long as both buffers have room to spare. It stops before the
// end of the block and before any fault, and leaves those to [Decoder.symbols].
func fastSymbols(d *Decoder, c *cursor) {
	if useAssembly {
		symbolsAVX2(d, c)
	}
}

//go:noescape
func symbolsAVX2(d *Decoder, c *cursor)
