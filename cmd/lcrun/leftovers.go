package main

import (
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"time"
)

const (
	// checkpointMagic is how a checkpoint begins.
	checkpointMagic = "LANCZOS\x00"
	// staleAfter is longer than a live writer leaves a file untouched, even while
	// it syncs a large one.
	staleAfter = 10 * time.Minute
	// youngest spares a file that has just been closed, and is about to be renamed.
	youngest = 20 * time.Millisecond
)

// temporaryName matches the files of package atomicfile.
var temporaryName = regexp.MustCompile(`^\.tmp-[A-Z2-7]{26}$`)

// removeLeftovers removes the half-written checkpoints that killed runs have left
// beside path. It spares those that another run is writing now.
func removeLeftovers(path string) {
	folder, _ := filepath.Split(followLinks(path))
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
	defer f.Close() //nolint:errcheck // it is only read
	info, err := f.Stat()
	if err != nil {
		return false
	}
	head, err := io.ReadAll(io.LimitReader(f, int64(len(checkpointMagic))))
	if err != nil || !strings.HasPrefix(checkpointMagic, string(head)) {
		return false
	}
	age := time.Since(info.ModTime())
	return age > staleAfter || age > youngest && hasNoWriter(f)
}
