//go:build !linux

package sysmem

import "github.com/pbnjay/memory"

// Alloc returns n zeros, and a function to call when they are no longer needed.
func Alloc(n int) (buf []float64, free func()) { return heap(n) }

// Available returns the bytes of physical memory, or 0 if that is not known.
func Available() int64 { return int64(memory.TotalMemory()) }
