//go:build !amd64 || purego

package probe

func vectorKernels() []Kernel { return nil }
