package plugin

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/lanczos/lanczos/internal/launch"
)

func write(t *testing.T, path, content string, mode os.FileMode) string {
	t.Helper()
	must(t, os.MkdirAll(filepath.Dir(path), 0o700))
	must(t, os.WriteFile(path, []byte(content), mode))
	return path
}

func TestFindByNameAndPath(t *testing.T) {
	installed, here := t.TempDir(), t.TempDir()
	spin := write(t, filepath.Join(installed, "spin"+exeSuffix()), "", 0o700)
	local := write(t, filepath.Join(here, "local"+exeSuffix()), "", 0o700)
	write(t, filepath.Join(here, "spin"+exeSuffix()), "", 0o700)
	write(t, filepath.Join(here, "data", "notes.txt"), "", 0o600)
	separator := string(os.PathListSeparator)
	t.Setenv(pathVar, separator+"."+separator+installed)
	t.Chdir(here)
	for name, want := range map[string]string{"spin": spin, "plugins/spin": spin, "./plugins/spin/": spin, spin: spin, "./local": local} {
		if got, err := Find(t.Context(), name); err != nil || !sameFile(got, want) {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
	for name, want := range map[string]string{
		"local" + exeSuffix(): "write ./local", "absent": "spin", "plugins/absent": "spin", "other/spin": "no operator at",
		"data/notes.txt": "not executable", "./data": "without Go source", "": "empty",
	} {
		_, err := Find(t.Context(), name)
		wantInput(t, err, want)
	}
	if names := List(); !slices.Contains(names, "spin") || slices.Contains(names, "local") {
		t.Errorf("listed %q", names)
	}
}

func TestListKnowsPluginsBesideTheProgram(t *testing.T) {
	self := as(t, "chain") // which calls Serve
	unrelated := write(t, filepath.Join(filepath.Dir(self), "unrelated"+exeSuffix()), "#!/bin/sh\n# "+signature, 0o700)
	t.Cleanup(func() { must(t, os.Remove(unrelated)) })
	t.Setenv(pathVar, filepath.Dir(self))
	name := filepath.Base(self)
	name = name[:len(name)-len(exeSuffix())]
	if names := List(); !slices.Contains(names, name) || slices.Contains(names, "unrelated") {
		t.Errorf("listed %q", names)
	}
	if got, err := Find(t.Context(), name); err != nil || !sameFile(got, self) {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestSourceIsBuiltOnDemand(t *testing.T) {
	goCache, err := exec.Command("go", "env", "GOCACHE").Output()
	must(t, err)
	t.Setenv("GOCACHE", string(goCache[:len(goCache)-1]))
	t.Setenv("XDG_CACHE_HOME", t.TempDir())
	dir := t.TempDir()
	write(t, filepath.Join(dir, "go.mod"), "module toy\n", 0o600)
	write(t, filepath.Join(dir, "main.go"), "package main\nimport \"toy/word\"\nfunc main() { print(word.Word) }\n", 0o600)
	setWord := func(word string) {
		write(t, filepath.Join(dir, "word", "word.go"), "package word\nconst Word = "+word+"\n", 0o600)
	}
	says := func(want string) os.FileInfo {
		path, err := Find(t.Context(), dir)
		if out, _ := exec.Command(path).CombinedOutput(); err != nil || string(out) != want {
			t.Errorf("it says %q, want %q (%v)", out, want, err)
		}
		info, _ := os.Stat(path)
		return info
	}
	backdate := func() {
		past := time.Unix(1e9, 0)
		must(t, filepath.WalkDir(dir, func(path string, _ os.DirEntry, _ error) error { return os.Chtimes(path, past, past) }))
	}
	setWord("1")
	reported := ""
	if _, err := Find(launch.With(t.Context(), launch.Hooks{Building: func(dir string) { reported = dir }}), dir); err != nil || reported != dir {
		t.Errorf("it reported the build of %q (%v)", reported, err)
	}
	first := says("1")
	backdate()
	if !os.SameFile(first, says("1")) {
		t.Error("linked again with nothing changed")
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Find(launch.With(cancelled, launch.Hooks{Building: func(string) { t.Error("it reports a build") }}), dir); err != nil {
		t.Errorf("ran the go command with nothing changed: %v", err)
	}
	setWord("2") // in a dependency, with the same size and time
	backdate()
	var builds sync.WaitGroup
	for range 3 {
		builds.Go(func() { says("2") })
	}
	builds.Wait()
	setWord("oops")
	_, err = Find(t.Context(), dir)
	wantInput(t, err, "undefined: oops")
	setWord("3")
	_, err = Find(t.Context(), filepath.Join(dir, "word"))
	wantInput(t, err, "package main")
}
