//go:build !unix

package scaffold

import "io/fs"

// trusted accepts any folder, where a file's information names no owner.
func trusted(fs.FileInfo) bool { return true }
