package plugin

import (
	"bytes"
	"context"
	"debug/buildinfo"
	"maps"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/lanczos/lanczos/operator/plugin/internal/process"
)

const (
	pathVar       = "LCRUN_PLUGIN_PATH"
	bundledFolder = "plugins"
)

// Find returns the path of the executable that name stands for.
//
// A name with a slash, or "." or "..", is the path of an executable or of a Go
// source folder, which is built into the user's cache if it has changed. A bare
// name is looked for beside the running program, then in the absolute folders of
// LCRUN_PLUGIN_PATH, then in the plugins folder of the source tree that the
// program was built from; never in the current folder. "plugins/NAME" means NAME
// where there is no such path.
func Find(ctx context.Context, name string) (string, error) {
	if name == "" {
		return "", inputErrorf("the operator's name is empty: give a name, an executable or a Go source folder")
	}
	if name == filepath.Base(name) && name != "." && name != ".." {
		return findByName(ctx, name)
	}
	abs, err := filepath.Abs(name)
	if err != nil {
		return "", err
	}
	info, err := os.Stat(abs)
	if err == nil && info.IsDir() {
		return build(ctx, abs)
	}
	file, runs := executable(abs)
	// A compiler marks a shared library as executable, though it cannot run.
	if advice := adviseByName(name); err == nil && advice != "" && (!runs || isLibrary(name)) {
		return "", inputErrorf("%s", advice)
	}
	if runs {
		return file, nil
	}
	if err == nil {
		return "", inputErrorf("%s is not executable: an operator is a program (see chmod +x) or a Go source folder", name)
	}
	if folder, base := path.Split(path.Clean(filepath.ToSlash(name))); folder == bundledFolder+"/" {
		return findByName(ctx, base)
	}
	return "", inputErrorf("no operator at %s: %v", name, err.(*os.PathError).Err) //nolint:errorlint // Stat documents the type
}

func findByName(ctx context.Context, name string) (string, error) {
	for _, dir := range append(ownFolder(), pathFolders()...) {
		if file, ok := executable(filepath.Join(dir, name)); ok {
			return file, nil
		}
	}
	if dir, ok := bundledSources()[name]; ok {
		return build(ctx, dir)
	}
	if advice := adviseByName(name); advice != "" {
		return "", inputErrorf("%s", advice)
	}
	advice := "none is installed"
	if known := List(); len(known) > 0 {
		advice = "there are " + strings.Join(known, ", ")
	}
	if _, err := os.Stat(name); err == nil {
		advice = "for the one in the current folder, write ./" + name
	}
	return "", inputErrorf("no operator named %q beside this program or in %s: %s", name, pathVar, advice)
}

// List returns, in order, the names of the plugins that [Find] knows, and runs
// none of them. Every executable in LCRUN_PLUGIN_PATH counts. Beside the running
// program, where unrelated programs live too, only those that call [Serve] do.
func List() []string {
	names := slices.Collect(maps.Keys(bundledSources()))
	own := ownFolder()
	for _, dir := range append(pathFolders(), own...) {
		shared := len(own) > 0 && sameFile(dir, own[0])
		entries, _ := os.ReadDir(dir) // an unreadable folder offers nothing
		for _, entry := range entries {
			if file, ok := executable(filepath.Join(dir, entry.Name())); ok && (!shared || callsServe(file)) {
				names = append(names, strings.TrimSuffix(entry.Name(), exeSuffix()))
			}
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// callsServe reports whether a file is a Go program that holds the signature.
func callsServe(file string) bool {
	info, err := buildinfo.ReadFile(file)
	// A list of dependencies, where there is one, spares reading most programs.
	isGoPlugin := func(m *debug.Module) bool { return m.Path == "github.com/hashicorp/go-plugin" }
	if err != nil || len(info.Deps) > 0 && !slices.ContainsFunc(info.Deps, isGoPlugin) {
		return false
	}
	// Spelled in capitals, so that a host does not hold the signature itself.
	wanted := bytes.ToLower([]byte("THIS PROGRAM IS AN OPERATOR PLUGIN FOR THE LANCZOS EIGENSOLVER"))
	content, err := os.ReadFile(file)
	return err == nil && bytes.Contains(content, wanted)
}

// executable returns the file that runs for an absolute path, which on Windows
// may add an extension.
func executable(abs string) (string, bool) {
	file, err := exec.LookPath(abs)
	return file, err == nil
}

func exeSuffix() string {
	if runtime.GOOS == "windows" {
		return ".exe"
	}
	return ""
}

func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}

// ownFolder returns the folder of the running program, if it is known.
func ownFolder() []string {
	self, err := os.Executable()
	if err == nil {
		self, err = filepath.EvalSymlinks(self)
	}
	if err != nil {
		return nil
	}
	return []string{filepath.Dir(self)}
}

// pathFolders leaves out relative folders, which depend on the current one.
func pathFolders() []string {
	return slices.DeleteFunc(filepath.SplitList(os.Getenv(pathVar)), func(dir string) bool { return !filepath.IsAbs(dir) })
}

// bundledSources returns the plugins' folders in the tree that this file was
// compiled from, unless another user may have put something else there since.
func bundledSources() map[string]string {
	_, file, _, _ := runtime.Caller(0)
	if !filepath.IsAbs(file) { // built with -trimpath
		return nil
	}
	root := filepath.Join(filepath.Dir(file), "..", "..", bundledFolder)
	if info, err := os.Stat(root); err != nil || !process.Trusted(info) {
		return nil
	}
	sources := map[string]string{}
	entries, _ := os.ReadDir(root) // an unreadable folder offers nothing
	for _, entry := range entries {
		if dir := filepath.Join(root, entry.Name()); entry.Name() != "internal" && hasGoFiles(dir) {
			sources[entry.Name()] = dir
		}
	}
	return sources
}
