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

	"github.com/lanczos/lanczos/internal/launch"
)

// buildDrain bounds the wait for the compilers of a cancelled build.
const buildDrain = 100 * time.Millisecond

// build returns the executable of the Go program in dir from the user's cache,
// and compiles it first unless it is current.
func build(ctx context.Context, dir string) (string, error) {
	if !hasGoFiles(dir) {
		return "", inputErrorf("%s is a folder without Go source: name the plugin's executable instead", dir)
	}
	goTool, err := exec.LookPath("go")
	if err != nil {
		return "", inputErrorf("%s is Go source, and there is no go command to build it: install Go, or name a built plugin", dir)
	}
	cached, err := cachePath(dir)
	if err != nil {
		return "", inputErrorf("no cache to build %s in (%v): set XDG_CACHE_HOME, or build the plugin yourself", dir, err)
	}
	if !isCurrent(cached, goTool) {
		if building := launch.From(ctx).Building; building != nil {
			building(dir)
		}
		if err := rebuild(ctx, goTool, dir, cached); err != nil {
			return "", err
		}
	}
	return cached, nil
}

// rebuild brings the cached executable and its stamp up to date.
//
// The go command links nothing if its output file is current. It is given a
// private hard link to the cached executable, and the result is renamed into
// place, so concurrent builds need no lock and nobody runs a half-written file.
func rebuild(ctx context.Context, goTool, dir, cached string) error {
	work, err := os.MkdirTemp(filepath.Dir(cached), ".build")
	if err != nil {
		return fmt.Errorf("building %s: %w", dir, err)
	}
	defer os.RemoveAll(work) //nolint:errcheck // only a cache
	private := filepath.Join(work, filepath.Base(cached))
	_ = os.Link(cached, private) // without it, go links anew

	command := func(verb string, args ...string) *exec.Cmd {
		cmd := exec.CommandContext(ctx, goTool, append([]string{verb, "-buildvcs=false"}, args...)...)
		cmd.Dir, cmd.WaitDelay = dir, buildDrain
		cmd.Env = append(cmd.Environ(), "GOOS="+runtime.GOOS, "GOARCH="+runtime.GOARCH)
		return cmd
	}
	start := time.Now()
	output, err := command("build", "-o", private, ".").CombinedOutput()
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	if err != nil {
		return inputErrorf("building %s failed (%v):\n%s", dir, err, bytes.TrimSpace(output))
	}
	if _, ok := executable(private); !ok {
		return inputErrorf("%s built no program that can run: a plugin is a package main that calls plugin.Serve", dir)
	}
	if listing, err := command("list", "-deps", "-f", editableFolders, ".").Output(); err == nil {
		// A stamp that is missing, torn or another build's only costs time.
		_ = os.WriteFile(stampPath(cached), makeStamp(string(listing), private, goTool, start), 0o600)
	}
	if !sameFile(private, cached) {
		if err := os.Rename(private, cached); err != nil {
			return fmt.Errorf("replacing the cached build of %s: %w", dir, err)
		}
	}
	return nil
}

// cachePath returns the place of dir's executable, in a folder that exists.
func cachePath(dir string) (string, error) {
	root, err := os.UserCacheDir()
	if err != nil {
		return "", err
	}
	key := sha256.Sum256([]byte(runtime.GOARCH + dir)) // machines may share a home folder
	folder := filepath.Join(root, "lcrun", "plugins", fmt.Sprintf("%x", key[:8]))
	return filepath.Join(folder, filepath.Base(dir)+exeSuffix()), os.MkdirAll(folder, 0o700)
}

func hasGoFiles(dir string) bool {
	entries, _ := os.ReadDir(dir) // an unreadable folder has none
	return slices.ContainsFunc(entries, func(e os.DirEntry) bool {
		return strings.HasSuffix(e.Name(), ".go") && !strings.HasSuffix(e.Name(), "_test.go")
	})
}
