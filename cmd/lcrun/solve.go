package main

import (
	"time"

	"github.com/lanczos/lanczos/eigen"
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
