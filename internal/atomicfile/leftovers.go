package atomicfile

import (
	"os"
	"path/filepath"
	"regexp"
	"time"
)

const (
	// temporaryPrefix tells our temporary files from those of other programs.
	temporaryPrefix = ".tmp-lanczos-"
	// staleAfter is longer than a live writer leaves a file untouched, even while
	// it syncs a large one.
	staleAfter = 10 * time.Minute
	// youngest spares a file that has just been closed, and is about to be renamed.
	youngest = 20 * time.Millisecond
)

var temporaryName = regexp.MustCompile(`^` + regexp.QuoteMeta(temporaryPrefix) + `[A-Z2-7]{26,}$`)

// removeLeftovers removes the temporary files that killed processes have left
// beside path. It spares those that another is writing now.
func removeLeftovers(path string) {
	folder, _ := filepath.Split(path)
	entries, _ := os.ReadDir(folder + ".") // what cannot be listed stays
	for _, entry := range entries {
		if entry.Type().IsRegular() && temporaryName.MatchString(entry.Name()) && isLeftover(folder+entry.Name()) {
			_ = os.Remove(folder + entry.Name()) // likewise
		}
	}
}

func isLeftover(path string) bool {
	f, err := os.Open(path)
	if err != nil {
		return false
	}
	defer f.Close() //nolint:errcheck // it is not written
	info, err := f.Stat()
	if err != nil {
		return false
	}
	age := time.Since(info.ModTime())
	return age > staleAfter || age > youngest && hasNoWriter(f)
}
