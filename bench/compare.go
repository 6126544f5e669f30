package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/lanczos/lanczos/bench/internal/measure"
	"github.com/lanczos/lanczos/bench/internal/problem"
	"github.com/lanczos/lanczos/bench/internal/report"
	"github.com/lanczos/lanczos/bench/internal/solver"
)

// A run matters only while it can still be the fastest of its kind. It is stopped after
// rivalMargin times the time of its rival, and rivalSeconds more for the noise in short runs.
const rivalMargin, rivalSeconds = 1.25, 0.3

// ourOptions says how each of our columns runs lcrun, but for the forced accelerations.
var ourOptions = map[string]solver.Options{
	report.Default: {},
	report.Simple:  {AssumeSimple: true},
}

// errStopped ends the repeats of a run that has met its time limit.
var errStopped = errors.New("stopped")

// contest is the comparison on one row.
type contest struct {
	*bench
	row   row
	in    *problem.Instance
	cells map[string]*report.Cell
	// values holds the eigenvalues of each run, to be checked once the answer is known.
	values map[string][][]float64
	// automatic is the first run of lcrun with its defaults.
	automatic solver.Outcome
	// fastestPeer is the least time so far of a peer that was not found wrong, or zero.
	fastestPeer float64
}

// runs reports whether a solver is to run on a row.
func (b *bench) runs(name string, r row) bool {
	return b.solvers.has(name) && r.has(name) && !b.missing[name]
}

// compare fills one row.
func (b *bench) compare(r row) error {
	in, err := b.assemble(r.Problem)
	if err != nil {
		return err
	}
	c := &contest{bench: b, row: r, in: in, cells: map[string]*report.Cell{}, values: map[string][][]float64{}}
	c.run()
	if len(c.cells) == 0 {
		return nil
	}
	err = c.checkValues()
	done := report.Row{Name: r.name, Title: r.Title, N: in.A.Order(), K: in.K, Cells: c.cells}
	b.results.Rows = append(b.results.Rows, done)
	b.print(done.Text())
	return err
}

// run has the solvers take turns.
func (c *contest) run() {
	var names []string
	var tasks []measure.Task
	for _, name := range report.Names(report.Solvers) {
		task := c.peerTask
		if slices.Contains(report.Names(report.Ours), name) {
			task = c.ourTask
		}
		if earlier := c.history[c.row.same+name].cell; earlier != nil {
			c.cells[name] = earlier
		} else if c.runs(name, c.row) {
			c.cells[name] = new(report.Cell)
			names, tasks = append(names, name), append(tasks, task(name, c.cells[name]))
		}
	}
	times, errs := c.plan.Interleave(tasks...)
	for i, name := range names {
		switch cell := c.cells[name]; {
		case errs[i] == nil, errors.Is(errs[i], errStopped) && len(times[i]) > 0:
			cell.Seconds, cell.Stopped = times[i], false
		case !errors.Is(errs[i], errStopped):
			c.record(c.row.name+" by "+name, errs[i])
			delete(c.cells, name)
			delete(c.history, c.row.name+name)
		}
	}
}

// limitBeside returns the time limit of a run whose rival took so many seconds, if any.
func (c *contest) limitBeside(rival float64) float64 {
	if rival == 0 {
		return c.timeLimit
	}
	return min(c.timeLimit, rivalMargin*rival+rivalSeconds)
}

// ourTask times lcrun. The first run also gives the memory, and that of the defaults the vectors.
func (c *contest) ourTask(name string, cell *report.Cell) measure.Task {
	o, isUnforced := ourOptions[name]
	if !isUnforced {
		o.Accelerate = name
	}
	return func() (float64, error) {
		limit, isFirst := c.timeLimit, c.values[name] == nil
		if !isUnforced {
			limit = c.limitBeside(c.automatic.Seconds)
		}
		// The limit of lcrun includes its loading.
		o.Timeout = time.Duration((limit + rivalMargin*c.automatic.LoadSeconds) * float64(time.Second))
		o.Sample, o.Vectors = isFirst, isFirst && name == report.Default
		out, err := c.workshop.Lcrun(c.ctx, c.in, o)
		if err != nil {
			return 0, err
		}
		if isFirst {
			cell.Products, cell.Peak = out.Products, out.Peak
			cell.Setting = strings.TrimLeft(fmt.Sprintf("%s, %s, m = %d", out.Acceleration, out.Certificate, out.Basis), ", ")
		}
		if o.Vectors {
			c.automatic = out
		}
		if out.Stopped {
			return 0, stop(cell, cmp.Or(out.Seconds, limit))
		}
		c.values[name] = append(c.values[name], out.Values)
		if o.Vectors {
			cell.Residual, cell.Wrong, err = c.in.CheckVectors(out.Values, c.workshop.Vectors())
		}
		return out.Seconds, err
	}
}

// stop marks a cell whose run was stopped after some seconds.
func stop(cell *report.Cell, seconds float64) error {
	cell.Seconds, cell.Stopped = []float64{seconds}, true
	return errStopped
}

// checkValues marks the cells whose eigenvalues are wrong. Where the answer is not known, it is
// that of a peer whose vectors have passed. If such peers differ, the one with the lower values
// has missed fewer.
func (c *contest) checkValues() error {
	if c.in.Want == nil {
		var best []float64
		for _, name := range report.Names(report.Peers) {
			if runs := c.values[name]; runs != nil && c.cells[name] != nil && c.cells[name].Wrong == "" && (best == nil || slices.Max(runs[0]) < slices.Max(best)) {
				best = runs[0]
			}
		}
		if best == nil {
			return unavailable{errors.New("only the residuals are checked, since the eigenvalues are not known: run the row once with a peer")}
		}
		if err := c.in.Adopt(best); err != nil {
			return err
		}
	}
	var faults []error
	for _, name := range report.Names(report.Solvers) {
		cell := c.cells[name]
		if cell == nil {
			continue
		}
		for _, values := range c.values[name] {
			cell.Wrong = cmp.Or(cell.Wrong, c.in.CheckValues(values))
		}
		// Without the completeness check a missed copy is no fault of the program.
		if cell.Wrong != "" && slices.Contains(report.Names(report.Ours), name) && !ourOptions[name].AssumeSimple {
			faults = append(faults, fmt.Errorf("by %s: %s", name, cell.Wrong))
		}
	}
	return errors.Join(faults...)
}
