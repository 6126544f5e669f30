package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/lanczos/lanczos/bench/internal/measure"
	"github.com/lanczos/lanczos/bench/internal/problem"
	"github.com/lanczos/lanczos/bench/internal/report"
	"github.com/lanczos/lanczos/bench/internal/solver"
)

// samplingLimit ends a run that only measures memory. By then the basis is full,
// and lcrun still goes on to verify its pairs.
const samplingLimit = 3 * time.Second

// ourOptions says how each of our columns runs lcrun.
var ourOptions = map[string]solver.Options{
	report.Default:  {},
	report.Simple:   {AssumeSimple: true},
	report.Baseline: {AssumeSimple: true, Method: "ks"},
}

// compare fills one row.
func (b *bench) compare(r row) error {
	in, err := r.Assemble()
	if err != nil {
		return err
	}
	input, err := b.workshop.Prepare(in)
	if err != nil {
		return err
	}
	cells := map[string]*report.Cell{}
	var names []string
	var tasks []measure.Task
	for _, column := range report.Solvers {
		name, peer, cell := column.Name, solver.Peer(column.Name), new(report.Cell)
		options, isOurs := ourOptions[name]
		switch earlier := b.history[r.same+name].cell; {
		case isOurs && b.solvers.has(name) && (name != report.Baseline || r.target > 0):
			names, tasks, cells[name] = append(names, name), append(tasks, b.ourTask(in, input, options, cell)), cell
		case earlier != nil:
			cells[name] = earlier
		case slices.Contains(b.peers, peer) && slices.Contains(r.peers, peer):
			names, tasks, cells[name] = append(names, name), append(tasks, b.peerTask(r, in, peer, cell)), cell
		}
	}

	times, errs := b.plan.Interleave(tasks...)
	for i, name := range names {
		cell, label := cells[name], r.name+" by "+name
		if errs[i] != nil {
			b.record(label, errs[i])
			delete(cells, name)
			delete(b.history, r.name+name)
			continue
		}
		cell.Seconds = times[i]
		logf("  %-8s %8s s %7d products %6.0f MB  %s  %s", name, report.Figure(cell.Median()), cell.Products, cell.Peak/report.MB, cell.Setting, cell.Wrong)
		// Without the completeness check a missed copy is no fault of the program.
		if name == report.Default && cell.Wrong != "" {
			b.record(label, errors.New(cell.Wrong))
		}
	}
	if len(cells) > 0 {
		b.results.Rows = append(b.results.Rows, report.Row{Name: r.name, Title: r.Title, N: in.A.Order(), K: r.K, Target: r.target, Cells: cells})
	}
	return nil
}

// ourTask times lcrun. Before its first run it measures the memory in another.
func (b *bench) ourTask(in *problem.Instance, input solver.Input, options solver.Options, cell *report.Cell) measure.Task {
	return func() (float64, error) {
		timed := options
		if timed.Vectors = cell.Products == 0; timed.Vectors {
			sampling := options
			sampling.Sample, sampling.Timeout = true, samplingLimit
			out, err := b.workshop.Lcrun(b.ctx, input, sampling)
			if err != nil {
				return 0, err
			}
			cell.Peak = out.Peak
		}
		out, err := b.workshop.Lcrun(b.ctx, input, timed)
		if err != nil {
			return 0, err
		}
		cell.Products, cell.Setting = out.Products, fmt.Sprintf("m = %d", out.Basis)
		return out.Seconds, b.check(in, out.Values, timed.Vectors, cell)
	}
}

// check marks the cell if the values of a run are wrong, or its vectors if it wrote
// them. Only a first run does, since the repeats start from the same vector.
func (b *bench) check(in *problem.Instance, values []float64, hasVectors bool, cell *report.Cell) (err error) {
	var fault string
	if hasVectors {
		cell.Residual, fault, err = in.CheckVectors(values, b.workshop.Vectors())
	}
	cell.Wrong = cmp.Or(cell.Wrong, in.CheckValues(values), fault)
	return err
}
