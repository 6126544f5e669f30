package measure

import (
	"os"
	"os/exec"
	"strconv"
	"strings"
	"time"
)

// samplePause is short against the life of a basis.
const samplePause = 2 * time.Millisecond

// OutputAndPeak is Output that also returns the most bytes held by the program and
// its descendants together, counting shared pages once. Sampling slows the
// program, so its times are not to be used.
func OutputAndPeak(cmd *exec.Cmd) (stdout string, peak float64, err error) {
	stdout, err = watch(cmd, func(pid int, ended <-chan struct{}) {
		var previous float64
		for {
			var held float64
			for _, member := range family(strconv.Itoa(pid)) {
				held += ProcBytes(member+"/smaps_rollup", "Pss")
			}
			// The processes are read in turn, so pages that one unmaps meanwhile are
			// counted more than once. Two samples in a row must show a peak.
			peak, previous = max(peak, min(held, previous)), held
			select {
			case <-ended:
				return
			case <-time.After(samplePause):
			}
		}
	})
	return stdout, peak, err
}

// family returns a process and its descendants.
func family(pid string) []string {
	entries, _ := os.ReadDir("/proc") // without it the peak is zero, for "not known"
	children := map[string][]string{}
	for _, entry := range entries {
		if _, err := strconv.Atoi(entry.Name()); err == nil {
			parent := ProcField(entry.Name()+"/status", "PPid")
			children[parent] = append(children[parent], entry.Name())
		}
	}
	members := []string{pid}
	for i := 0; i < len(members); i++ {
		members = append(members, children[members[i]]...)
	}
	return members
}

// ProcField returns the value of the first line "key: value" of a file under
// /proc, or "" if there is none.
func ProcField(file, key string) string {
	text, _ := os.ReadFile("/proc/" + file) // a process may end at any time
	for line := range strings.Lines(string(text)) {
		if name, value, _ := strings.Cut(line, ":"); strings.TrimSpace(name) == key {
			return strings.TrimSpace(value)
		}
	}
	return ""
}

// ProcBytes is ProcField for a size, and returns zero if there is none.
func ProcBytes(file, key string) float64 {
	kib, _ := strconv.ParseFloat(strings.TrimSuffix(ProcField(file, key), " kB"), 64)
	return 1024 * kib
}
