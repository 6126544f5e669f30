package solver

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"time"

	"github.com/lanczos/lanczos/bench/internal/measure"
	"github.com/lanczos/lanczos/bench/internal/problem"
	"github.com/lanczos/lanczos/eigen"
)

const (
	lcrunMPI = "lcrun-mpi"
	// The exit statuses of lcrun for a refusal, and for a stop at a limit.
	statusRefused, statusAtLimit = 2, 3
)

// ErrRefused marks an acceleration or a peer that cannot serve a problem.
var ErrRefused = errors.New("refused")

// Options are the departures from lcrun's defaults. The zero value has none.
type Options struct {
	Method, Accelerate string
	AssumeSimple       bool
	GRPC               bool // use no shared memory
	Timeout            time.Duration
	Threads            int // zero means the workshop's
	Ranks              int // zero means no MPI
	Vectors            bool
	Sample             bool // measure the memory
}

// Outcome is what a solve reports.
type Outcome struct {
	N            int       `json:"n"`
	Values       []float64 `json:"eigenvalues"`
	Products     int       `json:"matvecs"`
	Basis        int       `json:"basis"`
	Acceleration string    `json:"acceleration"`
	Certificate  string    `json:"certificate"`
	Seconds      float64   `json:"solve_seconds"`
	LoadSeconds  float64   `json:"load_seconds"`
	Stopped      bool      `json:"-"`
	Peak         float64   `json:"-"`
}

// Lcrun solves a problem through a plugin. One that has a plugin or a file of its own need not
// be assembled.
func (w *Workshop) Lcrun(ctx context.Context, in *problem.Instance, o Options) (out Outcome, err error) {
	cmd := measure.Command(ctx, w.commandLine(in, o)...)
	var text string
	if o.Sample {
		text, out.Peak, err = measure.OutputAndPeak(cmd)
	} else {
		text, err = measure.Output(cmd)
	}
	switch status := cmd.ProcessState.ExitCode(); {
	case status == statusRefused && o.Accelerate != "":
		return out, fmt.Errorf("%w: %w", ErrRefused, err)
	case status == statusAtLimit && o.Timeout > 0:
		out.Stopped = true
	case err != nil:
		return out, err
	}
	if err := json.Unmarshal([]byte(text), &out); err != nil {
		return out, fmt.Errorf("cannot read the output of lcrun: %w", err)
	}
	return out, nil
}

func (w *Workshop) commandLine(in *problem.Instance, o Options) []string {
	folder := w.program("")
	argv := []string{filepath.Join(folder, "lcrun")}
	if o.Ranks > 0 {
		argv = append(mpirun(o.Ranks), w.program(lcrunMPI))
	}
	argv = append(argv, "--json", "--quiet", "--operator", filepath.Join(folder, cmp.Or(in.Plugin, "csr")))
	flag := func(name string, value any, wanted bool) {
		if wanted {
			argv = append(argv, fmt.Sprintf("--%s=%v", name, value))
		}
	}
	for _, param := range in.Params {
		flag("set", param, true)
	}
	flag("set", "file="+cmp.Or(in.File, in.FileA), in.Plugin == "")
	flag("mass", in.FileB, in.FileB != "")
	if in.Interval != nil {
		flag("interval", fmt.Sprint(in.Interval.Lo, ":", in.Interval.Hi), true)
	}
	flag("pairs", in.K, in.Interval == nil)
	flag("which", in.Which, in.Which != eigen.Nearest && in.Which != eigen.Smallest)
	flag("near", in.Sigma, in.Which == eigen.Nearest)
	flag("accelerate", o.Accelerate, o.Accelerate != "")
	flag("threads", cmp.Or(o.Threads, w.Threads), true)
	flag("method", o.Method, o.Method != "")
	flag("assume-simple", true, o.AssumeSimple)
	flag("transport", "grpc", o.GRPC)
	flag("timeout", o.Timeout, o.Timeout > 0)
	flag("vectors", w.Vectors(), o.Vectors)
	return argv
}
