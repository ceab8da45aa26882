//go:build !purego

package inflate

import "golang.org/x/sys/cpu"

var vectorLoop = cpu.X86.HasAVX2 && cpu.X86.HasBMI2

// fastSymbols decodes literals and matches for as long as both buffers have room to spare,
// and stops before any other symbol, and before a fault.
func fastSymbols(d *Decoder, c *cursor) {
	if vectorLoop {
		symbolsAVX2(d, c)
	}
}

//go:noescape
func symbolsAVX2(d *Decoder, c *cursor)
