//go:build !linux

package main

import "os"

// hasNoWriter reports whether it is certain that no process has a file open for
// writing, which only Linux tells.
func hasNoWriter(*os.File) bool { return false }
