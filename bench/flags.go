package main

import (
	"flag"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/lanczos/lanczos/bench/internal/measure"
	"github.com/lanczos/lanczos/bench/internal/report"
	"github.com/lanczos/lanczos/bench/internal/solver"
)

const (
	// defaultThreads is the number of cores of the published comparison.
	defaultThreads = 2
	// defaultLimit, in seconds, leaves time for the peers on the largest rows.
	defaultLimit = 90
	// compareSection is the name under which -sections selects the rows.
	compareSection = "compare"
)

var (
	// fullPlan repeats what takes about a second, and runs longer solves once.
	fullPlan = measure.Plan{Repeats: 5, Budget: 3}
	// quickPlan repeats only what is over at once.
	quickPlan = measure.Plan{Repeats: 2, Budget: 0.05}
)

type options struct {
	sections, rows, solvers     selection
	matrices, out, redraw, blas string
	work                        string
	timeLimit                   float64
	plan                        measure.Plan
	threads                     int
	quick                       bool
	command                     string // for the report, with no paths
}

// selection is a flag that names some of several things, or groups of them. Unset, it means all.
type selection struct {
	valid, chosen []string
	groups        map[string][]string
	given         string
}

func (s *selection) String() string { return s.given }

func (s *selection) Set(list string) error {
	s.given = strings.TrimPrefix(s.given+","+list, ",")
	for name := range strings.SplitSeq(list, ",") {
		switch {
		case s.groups[name] != nil:
			s.chosen = append(s.chosen, s.groups[name]...)
		case slices.Contains(s.valid, name):
			s.chosen = append(s.chosen, name)
		default:
			return fmt.Errorf("there is no %q: choose among %s", name, s.choices())
		}
	}
	return nil
}

func (s *selection) choices() string {
	text := strings.Join(s.valid, ",")
	for _, name := range slices.Sorted(maps.Keys(s.groups)) {
		text += fmt.Sprintf("\n%s = %s", name, strings.Join(s.groups[name], ","))
	}
	return text
}

func (s *selection) isSet() bool { return s.chosen != nil }

func (s *selection) has(name string) bool { return !s.isSet() || slices.Contains(s.chosen, name) }

func parseFlags() (o options) {
	o.sections.valid = []string{compareSection}
	for _, s := range sections {
		o.sections.valid = append(o.sections.valid, s.name)
	}
	o.rows.groups = map[string][]string{}
	for _, r := range newSuite("", true).rows {
		o.rows.valid = append(o.rows.valid, r.name)
		o.rows.groups[r.group] = append(o.rows.groups[r.group], r.name)
	}
	o.solvers.valid = report.Names(report.Solvers)
	o.solvers.groups = map[string][]string{"peers": report.Names(report.Peers), "forced": report.Names(report.Forced)}
	among := func(s selection) string { return ", of:\n" + s.choices() }
	flag.Var(&o.sections, "sections", "run only this `list` of sections"+among(o.sections))
	flag.Var(&o.rows, "rows", "compare only on this `list` of problems, with no other section unless named"+among(o.rows))
	flag.Var(&o.solvers, "solvers", "compare only this `list` of solvers, with no other section unless named"+among(o.solvers))
	flag.StringVar(&o.matrices, "matrices", os.Getenv("LANCZOS_TESTDATA"), "the `folder` with H2O.mtx.gz, or its parent; LANCZOS_TESTDATA by default")
	flag.StringVar(&o.out, "out", "", "write to this `folder`, and not to results/bench, bench-partial or bench-quick")
	flag.StringVar(&o.work, "work", "", "keep programs, matrices and the log in this `folder`, and not in results/bench-work")
	flag.Float64Var(&o.timeLimit, "limit", defaultLimit, "the `seconds` after which a run of the comparison is stopped")
	flag.StringVar(&o.redraw, "redraw", "", "measure nothing, and draw the report and the chart from this results.json `file`")
	flag.StringVar(&o.blas, "blas", solver.BestBLAS(), "the peers' OpenBLAS `kernels`; empty leaves the choice to OpenBLAS")
	flag.IntVar(&o.plan.Repeats, "repeats", fullPlan.Repeats, "the most runs of each measurement")
	flag.Float64Var(&o.plan.Budget, "budget", fullPlan.Budget, "the `seconds` after which a measurement is not repeated")
	flag.IntVar(&o.threads, "threads", defaultThreads, "the threads or MPI ranks of each solver")
	flag.BoolVar(&o.quick, "quick", false, "use tiny problems, to test the harness")
	flag.Parse()
	if flag.NArg() > 0 || o.threads < 1 || o.plan.Repeats < 1 || !(o.plan.Budget >= 0) || !(o.timeLimit > 0) {
		logf("bench takes flags alone; -threads and -repeats must be at least 1, -budget at least 0, and -limit above 0")
		flag.Usage()
		os.Exit(2)
	}

	o.command = "go run ./bench"
	given := map[string]bool{}
	flag.Visit(func(f *flag.Flag) {
		if given[f.Name] = true; !slices.Contains([]string{"matrices", "out", "work"}, f.Name) {
			o.command += fmt.Sprintf(" -%s=%s", f.Name, f.Value)
		}
	})
	if o.quick && !given["repeats"] && !given["budget"] {
		o.plan = quickPlan
	}
	if o.rows.isSet() || o.solvers.isSet() {
		o.sections.chosen = append(o.sections.chosen, compareSection)
	}
	return o
}

// defaultFolder keeps a short run from overwriting a full one.
func (o *options) defaultFolder() string {
	switch {
	case o.quick:
		return "bench-quick"
	case o.sections.isSet():
		return "bench-partial"
	}
	return "bench"
}
