//go:build !amd64 || purego

package inflate

var vectorLoop = false

func fastSymbols(*Decoder, *cursor) {}
