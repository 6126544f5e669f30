package main

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/lanczos/lanczos/bench/internal/measure"
	"github.com/lanczos/lanczos/bench/internal/report"
	"github.com/lanczos/lanczos/bench/internal/solver"
	"github.com/lanczos/lanczos/internal/kernel"
)

// survey describes the machine, and finds out which of the selected solvers it has.
func (b *bench) survey() {
	fact := func(name, format string, args ...any) {
		b.results.Machine = append(b.results.Machine, [2]string{name, fmt.Sprintf(format, args...)})
	}
	cpu := func(key string) string { return measure.ProcField("cpuinfo", key) }
	load, _, _ := strings.Cut(firstLine("/proc/loadavg"), " ")
	fact("Date", "%s", time.Now().Format(time.DateOnly))
	fact("Processor", "%s (family %s, model %s), %d cores, of which %d are used", cpu("model name"), cpu("cpu family"), cpu("model"), runtime.NumCPU(), b.threads)
	fact("Caches", "%s", caches())
	fact("Memory", "%.0f GiB", measure.ProcBytes("meminfo", "MemTotal")/(1<<30))
	fact("Load average at the start", "%s", load)
	fact("lcrun", "%s, %s, %v kernels", b.ask("git", "-C", b.workshop.Root, "describe", "--always", "--dirty"), runtime.Version(), kernel.Best())

	users := map[solver.Peer][]string{} // of each library, among the solvers that will run
	for _, name := range report.Names(report.Peers) {
		if library := solver.Peer(name).Library(); b.willRun(name) {
			users[library] = append(users[library], name)
		}
	}
	for _, column := range report.Peers {
		library := solver.Peer(column.Name)
		if users[library] == nil {
			continue
		}
		version, err := b.workshop.Version(b.ctx, library)
		if err != nil {
			b.doWithout(column.Title, err, users[library]...)
			continue
		}
		switch library {
		case solver.SLEPc:
			version += fmt.Sprintf(", %s, %d ranks of one thread, or the reverse for CHOLMOD", b.ask("mpirun", "--version"), b.threads)
		case solver.Spectra:
			version += fmt.Sprintf(", g++ %s `%s`", b.ask("g++", "-dumpfullversion"), solver.SpectraFlags)
		}
		fact(column.Title, "%s", version)
	}
	if len(users) > 0 {
		if version, err := b.workshop.BLASVersion(b.ctx); err == nil { // whatever needs it reports its absence
			fact("The peers' BLAS", "%s", version)
		}
	}
}

// willRun reports whether a solver has a selected row.
func (b *bench) willRun(name string) bool {
	return b.sections.has(compareSection) && slices.ContainsFunc(b.suite.rows, func(r row) bool { return b.rows.has(r.name) && b.runs(name, r) })
}

// doWithout notes why some solvers cannot run.
func (b *bench) doWithout(what string, why error, names ...string) {
	b.record(what, unavailable{why})
	for _, name := range names {
		b.missing[name] = true
	}
}

// ask returns the first line that a program prints, or "unknown".
func (b *bench) ask(argv ...string) string {
	text, _ := measure.Output(measure.Command(b.ctx, argv...))
	line, _, _ := strings.Cut(text, "\n")
	return cmp.Or(line, "unknown")
}

func firstLine(path string) string {
	text, _ := os.ReadFile(path) // a fact that is not to be had is left blank
	line, _, _ := strings.Cut(string(text), "\n")
	return line
}

func caches() string {
	dirs, _ := filepath.Glob("/sys/devices/system/cpu/cpu0/cache/index*")
	var sizes []string
	for _, dir := range dirs {
		if firstLine(dir+"/type") != "Instruction" {
			sizes = append(sizes, fmt.Sprintf("L%s %s", firstLine(dir+"/level"), firstLine(dir+"/size")))
		}
	}
	return cmp.Or(strings.Join(sizes, ", "), "unknown")
}
