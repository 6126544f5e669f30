package solver

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"time"

	"github.com/lanczos/lanczos/bench/internal/measure"
	"github.com/lanczos/lanczos/bench/internal/problem"
	"github.com/lanczos/lanczos/eigen"
)

const (
	lcrunMPI = "lcrun-mpi"
	// statusAtLimit is lcrun's exit status when it stops at a limit.
	statusAtLimit = 3
)

// Options are the departures from lcrun's defaults. The zero value has none.
type Options struct {
	Method       string
	AssumeSimple bool
	MaxMatvecs   int
	Timeout      time.Duration
	Threads      int // zero means the workshop's
	Ranks        int // zero means no MPI
	Vectors      bool
	// Sample measures the memory, and spoils the time.
	Sample bool
}

// Outcome is what a solve reports.
type Outcome struct {
	N           int       `json:"n"`
	Values      []float64 `json:"eigenvalues"`
	Products    int       `json:"matvecs"`
	Basis       int       `json:"basis"`
	Seconds     float64   `json:"solve_seconds"`
	LoadSeconds float64   `json:"load_seconds"`
	Peak        float64   `json:"-"`
}

// Input is a problem in the form that lcrun takes.
type Input struct {
	problem.Problem
	massFile string
}

// Prepare writes the files that lcrun needs, if any. They last until the next call.
func (w *Workshop) Prepare(in *problem.Instance) (Input, error) {
	input := Input{Problem: in.Problem}
	if in.Plugin != "" || in.File != "" {
		return input, nil
	}
	input.File = filepath.Join(w.Temp, "a.mtx")
	err := in.A.WriteMarket(input.File)
	if err == nil && in.B != nil {
		input.massFile = filepath.Join(w.Temp, "b.mtx")
		err = in.B.WriteMarket(input.massFile)
	}
	return input, err
}

// Lcrun solves a problem through a plugin.
func (w *Workshop) Lcrun(ctx context.Context, in Input, o Options) (out Outcome, err error) {
	cmd := measure.Command(ctx, w.commandLine(in, o)...)
	var text string
	if o.Sample {
		text, out.Peak, err = measure.OutputAndPeak(cmd)
	} else {
		text, err = measure.Output(cmd)
	}
	exit, exited := errors.AsType[*exec.ExitError](err)
	if atLimit := exited && exit.ExitCode() == statusAtLimit && (o.MaxMatvecs > 0 || o.Timeout > 0); err != nil && !atLimit {
		return out, err
	}
	if err := json.Unmarshal([]byte(text), &out); err != nil {
		return out, fmt.Errorf("cannot read the output of lcrun: %w", err)
	}
	return out, nil
}

func (w *Workshop) commandLine(in Input, o Options) []string {
	argv := []string{w.program("lcrun")}
	if o.Ranks > 0 {
		argv = append(mpirun(o.Ranks), w.program(lcrunMPI))
	}
	argv = append(argv, "--json", "-k", fmt.Sprint(in.K), "--operator", w.program(cmp.Or(in.Plugin, "csr")))
	flag := func(name string, value any, wanted bool) {
		if wanted {
			argv = append(argv, fmt.Sprintf("--%s=%v", name, value))
		}
	}
	for _, param := range in.Params {
		flag("set", param, true)
	}
	flag("set", "file="+in.File, in.File != "")
	flag("mass", in.massFile, in.massFile != "")
	flag("which", in.Which, in.Which != eigen.Nearest)
	flag("near", in.Sigma, in.Which == eigen.Nearest)
	flag("tol", problem.Tol, true)
	flag("threads", cmp.Or(o.Threads, w.Threads), true)
	flag("method", o.Method, o.Method != "")
	flag("assume-simple", true, o.AssumeSimple)
	flag("max-matvecs", o.MaxMatvecs, o.MaxMatvecs > 0)
	flag("timeout", o.Timeout, o.Timeout > 0)
	flag("vectors", w.Vectors(), o.Vectors)
	return argv
}
