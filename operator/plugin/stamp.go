package plugin

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// clockSlack is the coarsest resolution of a file system's times.
const clockSlack = 2 * time.Second

// editableFolders is a template for go list that prints the folder of each package
// that is neither standard nor in the read-only module cache, or "embeds" if the
// package draws on files that may lie elsewhere.
const editableFolders = `{{if not .Standard}}` +
	`{{$m := .Module}}{{if and $m $m.Replace}}{{$m = $m.Replace}}{{end}}` +
	`{{if not (and $m $m.Version $m.Dir)}}{{if .EmbedPatterns}}embeds{{else}}{{.Dir}}{{end}}{{end}}{{end}}`

// sourceExtensions are those of the files that the go command compiles.
var sourceExtensions = strings.Fields(".go .c .cc .cpp .cxx .h .hh .hpp .hxx .m .f .for .f90 .s .sx .swig .swigcxx .syso")

// stamp records what a cached executable was built from. Checking it takes
// milliseconds, where the go command needs longer than many solves to find that
// nothing has changed.
type stamp struct {
	Folders []string
	Sum     []byte
}

func stampPath(cached string) string { return cached + ".stamp" }

// isCurrent reports whether the executable has a stamp that still holds.
func isCurrent(cached, goTool string) bool {
	var s stamp
	content, err := os.ReadFile(stampPath(cached))
	if err != nil || json.Unmarshal(content, &s) != nil {
		return false
	}
	sum, _ := fingerprint(s.Folders, cached, goTool)
	return slices.Equal(sum, s.Sum)
}

// makeStamp returns the stamp of an executable whose build began at start, given
// the output for editableFolders. It returns nil if it cannot vouch for it.
func makeStamp(listing, built, goTool string, start time.Time) []byte {
	folders := strings.FieldsFunc(listing, func(r rune) bool { return r == '\n' })
	if len(folders) == 0 || slices.ContainsFunc(folders, func(f string) bool { return !filepath.IsAbs(f) }) {
		return nil
	}
	sum, newest := fingerprint(folders, built, goTool)
	if newest.After(start.Add(-clockSlack)) { // perhaps edited during the build
		return nil
	}
	content, _ := json.Marshal(stamp{folders, sum}) // these types always encode
	return content
}

// fingerprint hashes all that decides a build, and returns the time of the latest
// change to its sources. A file that is absent counts as such.
func fingerprint(folders []string, built, goTool string) (sum []byte, newest time.Time) {
	h := sha256.New()
	for _, program := range []string{built, goTool} {
		if info, err := os.Stat(program); err == nil {
			fmt.Fprintln(h, info.Size(), info.ModTime().UnixNano())
		}
	}
	for _, variable := range slices.Sorted(slices.Values(os.Environ())) {
		for _, prefix := range []string{"GO", "CGO_", "CC=", "CXX=", "FC=", "PKG_CONFIG"} {
			if strings.HasPrefix(variable, prefix) {
				fmt.Fprintln(h, variable)
			}
		}
	}
	for _, path := range buildInputs(folders) {
		if info, err := os.Stat(path); err == nil {
			content, _ := os.ReadFile(path) // a folder has none
			fmt.Fprintf(h, "%q %x\n", path, sha256.Sum256(content))
			if info.ModTime().After(newest) {
				newest = info.ModTime()
			}
		}
	}
	return h.Sum(nil), newest
}

// buildInputs returns the folders, their sources, and the paths at which the go
// command would look for its settings and for the files of their modules.
func buildInputs(folders []string) []string {
	config, _ := os.UserConfigDir()
	paths := append([]string{filepath.Join(config, "go", "env"), os.Getenv("GOENV"), os.Getenv("GOWORK")}, folders...)
	for _, folder := range folders {
		entries, _ := os.ReadDir(folder)
		for _, entry := range entries {
			if slices.Contains(sourceExtensions, strings.ToLower(filepath.Ext(entry.Name()))) {
				paths = append(paths, filepath.Join(folder, entry.Name()))
			}
		}
		for dir, last := folder, ""; dir != last; dir, last = filepath.Dir(dir), dir {
			for _, name := range []string{"go.mod", "go.sum", "go.work", "vendor/modules.txt"} {
				paths = append(paths, filepath.Join(dir, name))
			}
		}
	}
	slices.Sort(paths)
	return slices.Compact(paths)
}
