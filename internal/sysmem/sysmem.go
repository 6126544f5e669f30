// Package sysmem asks the system for memory, and how much of it there is.
package sysmem

func heap(n int) (buf []float64, free func()) { return make([]float64, n), func() {} }
