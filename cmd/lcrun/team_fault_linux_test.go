//go:build mpi

package main

import (
	"errors"
	"os"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/lanczos/lanczos/operator"
	"github.com/lanczos/lanczos/operator/plugin"
)

// faultAt is well into a solve.
const faultAt = 40

// chains gives each rank a chain of its own. It asks for a ghost all the same, so
// that a fault meets an exchange.
type chains struct {
	*chain
	rank, ranks int
}

func (c chains) Rows() (first, total int) { return c.rank * c.n, c.ranks * c.n }
func (c chains) Ghosts() []int            { return []int{(c.rank + 1) % c.ranks * c.n} }
func (c chains) UseGhosts([]float64)      {}

func (c chains) Apply(dst, x []float64) error {
	if c.fault == "signal" && c.products.Load() == faultAt {
		_ = syscall.Kill(os.Getppid(), syscall.SIGTERM) // its own lcrun
	}
	return c.chain.Apply(dst, x)
}

func init() {
	roles["chains"] = func() {
		plugin.Serve(plugin.Spec{
			Name: "chains", Splittable: true, New: newChains,
			Params: []plugin.Param{{Name: "faults", Help: "one for each rank, with commas between"}},
		})
	}
}

func newChains(cfg *plugin.Config) (operator.Operator, error) {
	c := &chain{n: chainLength, at: faultAt, fault: strings.Split(cfg.String("faults"), ",")[cfg.Rank]}
	switch c.fault {
	case "refuse":
		return nil, errors.New("no springs here")
	case "load":
		time.Sleep(hangTime)
	case "signal":
		c.pause = time.Millisecond
		cfg.Warnf("a weak spring")
	}
	return chains{c, cfg.Rank, cfg.Ranks}, nil
}

func TestRanksEndTogether(t *testing.T) {
	t.Parallel()
	const faults = "--operator chains --set faults="
	for _, c := range []struct {
		args    string
		status  int
		phrases []string
	}{
		{faults + ",,kill", exitFailure, []string{"rank 2: ", "killed", "the spring broke"}},
		{faults + "error,,", exitFailure, []string{"rank 0: ", "no more springs"}},
		{faults + ",refuse,", exitUsage, []string{"rank 1: ", "no springs here"}},
		{faults + ",signal,", exitInterrupted, []string{"rank 1: interrupted", "rank 1: a weak spring"}},
		{faults + ",hang, --timeout 2s", exitLimit, []string{"the time ran out"}},
		{faults + ",load, --timeout 1s", exitLimit, []string{"the time ran out"}},
		{faults + ",, --vectors no/v.npy", exitUsage, []string{"--vectors"}},
		{"--operator chain", exitUsage, []string{"lcrun: chain cannot split its rows among 3 ranks"}},
	} {
		t.Run(strings.TrimPrefix(c.args, faults), func(t *testing.T) {
			t.Parallel()
			p := mpirun(t, t.TempDir(), 3, c.status, c.args).says(c.phrases...)
			if o := p.json(); o.Converged {
				t.Errorf("%+v", o)
			}
		})
	}
}

func TestRanksDoNotWaitForOneThatHangs(t *testing.T) {
	t.Parallel()
	startRanks(t, t.TempDir(), 2, "--operator chains --set faults=load,refuse").start().wait(exitUsage).
		says("rank 1: ", "no springs here", "has not answered")
}
