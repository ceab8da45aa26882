//go:build !amd64 || purego

package inflate

var useAssembly = false

// fastSymbols leaves all symbols to [Decoder.symbols].
func fastSymbols(*Decoder, *cursor) {}
