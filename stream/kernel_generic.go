//go:build !amd64 || purego

package stream

func vectorKernels() []Kernel { return nil }
