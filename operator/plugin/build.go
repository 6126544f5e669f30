package plugin

import (
	"bytes"
	"context"
	"crypto/sha256"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"
)

// buildDrain bounds the wait for the compilers of a cancelled build.
const buildDrain = 100 * time.Millisecond

// build compiles the Go program in dir into the user's cache.
//
// The go command decides what is stale, and links nothing if its output file is
// current. It is given a private hard link to the cached executable, and the
// result is renamed into place, so concurrent builds need no lock and nobody
// runs a half-written file.
func build(ctx context.Context, dir string) (string, error) {
	if !hasGoFiles(dir) {
		return "", inputErrorf("%s is a folder without Go source: name the plugin's executable instead", dir)
	}
	goTool, err := exec.LookPath("go")
	if err != nil {
		return "", inputErrorf("%s is Go source, and there is no go command to build it: install Go, or name a built plugin", dir)
	}
	cached, private, err := cachePaths(dir)
	if err != nil {
		return "", inputErrorf("no cache to build %s in (%v): set XDG_CACHE_HOME, or build the plugin yourself", dir, err)
	}
	defer os.RemoveAll(filepath.Dir(private)) //nolint:errcheck // only a cache
	_ = os.Link(cached, private)              // without it, go links anew

	cmd := exec.CommandContext(ctx, goTool, "build", "-buildvcs=false", "-o", private, ".")
	cmd.Dir, cmd.WaitDelay = dir, buildDrain
	cmd.Env = append(cmd.Environ(), "GOOS="+runtime.GOOS, "GOARCH="+runtime.GOARCH)
	output, err := cmd.CombinedOutput()
	if ctx.Err() != nil {
		return "", context.Cause(ctx)
	}
	if err != nil {
		return "", inputErrorf("building %s failed (%v):\n%s", dir, err, bytes.TrimSpace(output))
	}
	if _, ok := executable(private); !ok {
		return "", inputErrorf("%s built no program that can run: a plugin is a package main that calls plugin.Serve", dir)
	}
	if !sameFile(private, cached) {
		if err := os.Rename(private, cached); err != nil {
			return "", fmt.Errorf("replacing the cached build of %s: %w", dir, err)
		}
	}
	return cached, nil
}

// cachePaths returns the place of dir's executable, and one in a new folder
// beside it.
func cachePaths(dir string) (cached, private string, err error) {
	root, err := os.UserCacheDir()
	if err != nil {
		return "", "", err
	}
	key := sha256.Sum256([]byte(runtime.GOARCH + dir)) // machines may share a home folder
	folder := filepath.Join(root, "lcrun", "plugins", fmt.Sprintf("%x", key[:8]))
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return "", "", err
	}
	work, err := os.MkdirTemp(folder, ".build")
	name := filepath.Base(dir) + exeSuffix()
	return filepath.Join(folder, name), filepath.Join(work, name), err
}

func hasGoFiles(dir string) bool {
	entries, _ := os.ReadDir(dir) // an unreadable folder has none
	return slices.ContainsFunc(entries, func(e os.DirEntry) bool {
		return strings.HasSuffix(e.Name(), ".go") && !strings.HasSuffix(e.Name(), "_test.go")
	})
}
