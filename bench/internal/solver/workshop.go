// Package solver builds and runs lcrun and its peers.
package solver

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strconv"

	"github.com/lanczos/lanczos/bench/internal/measure"
)

// Module is the import path of the solver.
const Module = "github.com/lanczos/lanczos"

// Workshop is where the programs are built and run.
type Workshop struct {
	// Root is the source tree, Work a folder that is kept for the next benchmark, and Temp one
	// that lasts for this one.
	Root, Work, Temp string
	// Threads is the number of cores that each solver is given.
	Threads int
	// BLAS names the OpenBLAS kernels of the peers. Empty leaves the choice to it.
	BLAS string
}

// FindRoot returns the source tree that holds the current folder.
func FindRoot(ctx context.Context) (string, error) {
	root, err := measure.Output(measure.Command(ctx, "go", "list", "-m", "-f", "{{.Dir}}", Module))
	if err != nil {
		return "", fmt.Errorf("the benchmark builds the solver, so run it inside the source tree: %w", err)
	}
	return root, nil
}

// program returns the path of something built, which is kept for the next run.
func (w *Workshop) program(name string) string {
	return filepath.Join(w.Work, "programs", name)
}

// Build compiles lcrun and the plugins.
func (w *Workshop) Build(ctx context.Context) error {
	return run(ctx, "go", "build", "-C", w.Root, "-o", w.program("")+string(filepath.Separator), "./cmd/lcrun", "./plugins/laplacian", "./plugins/stencil3d", "./plugins/csr")
}

// BuildMPI compiles the lcrun that Options.Ranks needs.
func (w *Workshop) BuildMPI(ctx context.Context) error {
	if err := run(ctx, "go", "build", "-C", w.Root, "-tags", "mpi", "-o", w.program(lcrunMPI), "./cmd/lcrun"); err != nil {
		return fmt.Errorf("lcrun does not build with MPI; install libopenmpi-dev and openmpi-bin: %w", err)
	}
	return nil
}

func run(ctx context.Context, argv ...string) error {
	_, err := measure.Output(measure.Command(ctx, argv...))
	return err
}

// Vectors returns the file to which a solver writes its eigenvectors when asked.
func (w *Workshop) Vectors() string { return filepath.Join(w.Temp, "vectors.npy") }

// mpirun returns the start of a command line for Open MPI on this machine alone:
// messages go through shared memory, and the launcher's own over loopback.
func mpirun(ranks int) []string {
	argv := []string{"mpirun", "--quiet", "-n", strconv.Itoa(ranks),
		"--mca", "pml", "ob1", "--mca", "btl", "self,vader", "--mca", "oob_tcp_if_include", "lo"}
	if ranks == 1 { // its threads need every core
		argv = append(argv, "--bind-to", "none")
	}
	if os.Geteuid() == 0 {
		argv = append(argv, "--allow-run-as-root")
	}
	return argv
}
