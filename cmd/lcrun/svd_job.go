package main

import (
	"cmp"
	"errors"
	"path/filepath"
	"strings"
	"time"

	"github.com/lanczos/lanczos/cmd/lcrun/internal/console"
	"github.com/lanczos/lanczos/cmd/lcrun/internal/report"
	"github.com/lanczos/lanczos/eigen"
	"github.com/lanczos/lanczos/internal/kernel"
	"github.com/lanczos/lanczos/internal/launch"
	"github.com/lanczos/lanczos/internal/rect"
	"github.com/lanczos/lanczos/matfile"
	"github.com/lanczos/lanczos/operator"
	"github.com/lanczos/lanczos/svd"
)

// svdJob is one search for singular values, from the command line to the files.
type svdJob struct {
	job
	flags  *svdOptions
	matrix operator.Rectangular
	guess  columns
	result *svd.Result
}

// runSVD solves the problem and writes the files. However it ends, run says how far it came.
func runSVD(o *svdOptions, con *console.Console, run *report.Run) error {
	run.Operator, run.K, run.Settings, run.Kernel = o.name, o.k, &o.settings, kernel.Best().String()
	run.Singular.Centred = o.centre
	defer func() { run.Warnings, run.Input = con.Warnings(), strings.Join(o.loaded, "; ") }()
	if err := o.checkRun(); err != nil {
		return err
	}
	j := &svdJob{job: job{options: &o.options, con: con, run: run, stop: newStopper(o.timeout, con), meter: con.Meter(o.quiet)}, flags: o}
	err := j.load()
	if err == nil {
		err = j.solve()
	}
	err = j.stop.blame(err)
	j.meter.Stop()
	j.stop.close()
	return errors.Join(err, lostOutput(j.writeFiles()))
}

// load starts the plugin, and reads all else that the solve and its files need.
func (j *svdJob) load() (err error) {
	began := time.Now()
	defer func() { j.run.Load = time.Since(began) }()
	if j.guess, err = readColumns("--start", j.start); err != nil {
		return err
	}
	for _, warning := range j.guess.warnings() {
		j.con.Warn(warning)
	}
	var outdated error
	client, err := j.open(j.stop, &j.source, j.con, func(d launch.Declaration) params {
		if d.Name == fileOperator && !offers(d, symmetrizeParam) {
			outdated = usagef("this %s plugin is from the first release, and reads every file as a symmetric matrix: use the one that came with lcrun", fileOperator)
		}
		return nil
	})
	if err = cmp.Or(outdated, err); err != nil {
		return err
	}
	if pencil, ok := client.Operator().(operator.Pencil); ok && pencil.Mass() != nil {
		j.con.Warn("the operator's mass matrix has no part in its singular values")
	}
	j.matrix = client.Rectangular()
	rows, cols := j.matrix.Dims()
	if j.run.Complex = rect.IsComplex(j.matrix); j.run.Complex {
		rows, cols = rows/2, cols/2
	}
	j.run.Operator, j.run.Transport = client.Name(), string(client.Transport())
	j.run.N, j.run.Singular.Columns, j.run.K = rows, cols, cmp.Or(j.k, min(defaultPairs, rows, cols))
	if strings.EqualFold(filepath.Ext(j.flags.left), ".csv") {
		j.labels, err = fetchLabels(client)
	}
	return err
}

// solve runs the solver, and leaves its result, which may be nil, in the job and in the run.
func (j *svdJob) solve() error {
	s := &j.settings
	progress, warn := j.watch(min(j.matrix.Dims()))
	set := svd.Settings{
		Smallest: s.Which == eigen.Smallest, Centre: j.flags.centre, Tol: s.Tol, Method: s.Method, Basis: s.Basis,
		AssumeSimple: s.AssumeSimple, Seed: s.Seed, MaxMatvecs: s.MaxMatvecs, Threads: s.Threads,
		Checkpoint: s.Checkpoint, CheckpointEvery: s.CheckpointEvery, Progress: progress,
	}
	if j.guess.Vectors != nil {
		set.Start, set.ComplexStart = j.guess.Real, j.guess.Complex
	}
	res, err := svd.Solve(j.stop.ctx, j.matrix, j.run.K, &set)
	if j.result = res; res == nil {
		return err
	}
	warn(res.Warnings)
	j.run.Result = &eigen.Result{
		Values: res.Values, Residuals: res.Residuals, ErrorBounds: res.ErrorBounds, Converged: res.Converged, Verified: res.Verified,
		Complete: res.Complete, Certificate: res.Certificate, Norm: res.Norm, Recoveries: res.Recoveries, Stats: res.Stats,
	}
	if res.Certificate == eigen.ByDense {
		j.run.Result.Acceleration = eigen.Dense
	}
	return err
}

// writeFiles writes every output that the result allows, even if one fails.
func (j *svdJob) writeFiles() error {
	res := j.result
	if res == nil {
		return nil
	}
	errs := []error{j.job.writeFiles()} // the picture of the convergence
	for i, vectors := range []*matfile.Vectors{{Real: res.U, Complex: res.ComplexU, Labels: j.labels}, {Real: res.V, Complex: res.ComplexV}} {
		switch out := j.moreOutputs[i]; {
		case out.path == "":
		case res.Verified && len(res.Values) > 0:
			errs = append(errs, matfile.WriteVectors(out.path, vectors))
		default:
			j.con.Warn(out.flag + " was not written, since there are no verified vectors")
		}
	}
	return errors.Join(errs...)
}
