package main

import (
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/lanczos/lanczos/eigen"
	"github.com/lanczos/lanczos/matfile"
)

// solve runs the solver, and leaves its result, which may be nil, in the run.
func (j *job) solve() (err error) {
	pace, warned := newPace(j.options, j.run.K, j.op.Dim()), 0
	warn := func(warnings []string) {
		for ; warned < len(warnings); warned++ {
			j.con.Warn(warnings[warned])
		}
	}
	j.settings.Progress = func(p eigen.Progress) {
		now := time.Now()
		j.stop.patience.Store(int64(pace.step(now)))
		j.meter.Update(now, &p, j.run.K)
		warn(p.Warnings)
		if j.plot != "" {
			j.history.Add(&p)
		}
	}
	j.run.Result, err = eigen.Solve(j.stop.ctx, j.op, j.run.K, &j.settings)
	if j.run.Result != nil {
		warn(j.run.Result.Warnings)
	}
	return err
}

// readVectors puts the start vectors and the constraints in the settings, and
// returns the number of constraints.
func (o *options) readVectors() (constraints int, err error) {
	s := &o.settings
	if _, err := readColumns("--start", o.start, &s.Start, &s.ComplexStart); err != nil {
		return 0, err
	}
	return readColumns("--constraints", o.constraints, &s.Constraints, &s.ComplexConstraints)
}

// readColumns sets one of two matrices from a file, if there is a path.
func readColumns(flag, path string, reals *mat.Matrix, complexes *mat.CMatrix) (columns int, err error) {
	if path == "" {
		return 0, nil
	}
	v, err := matfile.ReadVectors(path)
	switch {
	case err != nil:
		return 0, usagef("%s: %w", flag, err)
	case v.Complex != nil:
		*complexes = v.Complex
		_, columns = v.Complex.Dims()
	default:
		*reals = v.Real
		_, columns = v.Real.Dims()
	}
	return columns, nil
}
