//go:build !amd64 || purego

package kernel

const best = Go

func relax() {}

func routinesFor(Level) routines { return routines{} }
