package atomicfile

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// What has no name while it is written cannot outlive a killed process.
func TestNothingShowsInMidWrite(t *testing.T) {
	dir := t.TempDir()
	probe, err := openUnnamed(dir)
	if err != nil {
		t.Skipf("the file system has no unnamed files: %v", err)
	}
	check(t, probe.Close())
	path := filepath.Join(dir, "out")
	check(t, Write(path, text("old")))
	check(t, Write(path, func(w io.Writer) error {
		defer wantFile(t, path, "old", 1)
		return text(strings.Repeat("x", 2*bufferSize))(w)
	}))
}

func TestOnlyDeadLeftoversAreRemoved(t *testing.T) {
	dir, old := t.TempDir(), time.Now().Add(-time.Minute)
	name := func(letter string) string { return filepath.Join(dir, temporaryPrefix+strings.Repeat(letter, 26)) }
	dead, live, foreign := name("A"), name("B"), filepath.Join(dir, ".tmp-"+strings.Repeat("C", 26))
	for _, path := range []string{dead, live, foreign} {
		check(t, os.WriteFile(path, []byte("half"), 0o644))
		check(t, os.Chtimes(path, old, old))
	}
	writer, err := os.OpenFile(live, os.O_WRONLY, 0)
	check(t, err)
	check(t, Check(filepath.Join(dir, "out")))
	check(t, writer.Close())
	wantFile(t, live, "half", 2)
	wantFile(t, foreign, "half", 2)
}
