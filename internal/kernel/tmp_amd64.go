//go:build !purego

package kernel

func relax() {}
