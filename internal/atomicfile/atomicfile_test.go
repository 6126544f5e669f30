package atomicfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

func text(s string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, s)
		return err
	}
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// wantFile checks the content of path and the number of files in its folder.
func wantFile(t *testing.T, path, content string, files int) {
	t.Helper()
	got, err := os.ReadFile(path)
	check(t, err)
	list, err := os.ReadDir(filepath.Dir(path))
	check(t, err)
	if string(got) != content || len(list) != files {
		t.Errorf("got %q among %v, want %q among %d files", got, list, content, files)
	}
}

func TestOnlySuccessChangesTheFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out")
	check(t, Check(path))
	check(t, Write(path, text("old")))
	check(t, Check(path))
	wantFile(t, path, "old", 1)

	broken := errors.New("broken")
	err := Write(path, func(w io.Writer) error {
		return errors.Join(text(strings.Repeat("x", 2*bufferSize))(w), broken)
	})
	if !errors.Is(err, broken) {
		t.Errorf("got %v, want the writer's error", err)
	}
	wantFile(t, path, "old", 1)

	func() {
		defer func() { _ = recover() }()
		check(t, Write(path, func(io.Writer) error { panic(broken) }))
	}()
	wantFile(t, path, "old", 1)

	check(t, Write(path, text("new")))
	wantFile(t, path, "new", 1)
}

func TestLinkAndPermissionsSurvive(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs Unix links and permissions")
	}
	dir := t.TempDir()
	target, link := filepath.Join(dir, "target"), filepath.Join(dir, "link")
	check(t, os.Symlink("target", link))
	check(t, Write(link, text("old")))
	check(t, os.Chmod(target, 0o600))
	check(t, Write(link, text("new")))
	wantFile(t, target, "new", 2)
	info, err := os.Stat(target)
	check(t, err)
	if info.Mode().Perm() != 0o600 {
		t.Errorf("the mode became %v", info.Mode())
	}
}

func TestUnwritablePaths(t *testing.T) {
	dir := t.TempDir()
	locked := filepath.Join(dir, "locked")
	check(t, os.WriteFile(locked, []byte("kept"), 0o444))
	for path, phrase := range map[string]string{
		"":                             "empty",
		dir:                            "is a folder",
		locked:                         "read-only",
		filepath.Join(dir, "no", "x"):  "create it first",
		filepath.Join(locked, "under"): "cannot write",
	} {
		for _, err := range []error{Check(path), Write(path, text("x"))} {
			if err == nil || !strings.Contains(err.Error(), phrase) || !strings.Contains(err.Error(), path) {
				t.Errorf("%q: got %v, want the path and %q", path, err, phrase)
			}
		}
	}
	wantFile(t, locked, "kept", 1)
}
