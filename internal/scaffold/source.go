package scaffold

import (
	"os"
	"path/filepath"
	"runtime"
	"strings"
)

const moduleLine = "module github.com/lanczos/lanczos"

// sourceTree returns the folder that this program was compiled from, or "" if it
// is gone or another user may have put something else in its place.
func sourceTree() string {
	_, file, _, _ := runtime.Caller(0)
	if !filepath.IsAbs(file) { // built with -trimpath
		return ""
	}
	root := filepath.Join(filepath.Dir(file), "..", "..")
	if info, err := os.Stat(root); err != nil || !trusted(info) {
		return ""
	}
	text, err := os.ReadFile(filepath.Join(root, "go.mod"))
	if err != nil || !strings.Contains(string(text), moduleLine) {
		return ""
	}
	return root
}
