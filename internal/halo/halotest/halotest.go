// Package halotest starts the ranks of a test with Open MPI.
package halotest

import (
	"context"
	"os"
	"os/exec"
	"strconv"
	"syscall"
	"testing"
	"time"
)

const (
	// hangTime is after how long a job is taken for hung, on the busiest machine.
	hangTime = time.Minute
	// endTime lets mpirun end its ranks before it is killed.
	endTime = 5 * time.Second
)

// Mpirun returns a command that runs a program on some ranks of this machine,
// however few its cores, over shared memory and loopback alone.
func Mpirun(t *testing.T, ranks int, program ...string) *exec.Cmd {
	ctx, cancel := context.WithTimeout(t.Context(), hangTime)
	t.Cleanup(cancel)
	args := []string{"--quiet", "-n", strconv.Itoa(ranks), "--oversubscribe", "--bind-to", "none",
		"--mca", "pml", "ob1", "--mca", "btl", "self,vader", "--mca", "oob_tcp_if_include", "lo",
		// Jobs that start together would race for one session folder.
		"--mca", "orte_tmpdir_base", t.TempDir(),
		"--mca", "odls_base_sigkill_timeout", "0"}
	if os.Geteuid() == 0 {
		args = append(args, "--allow-run-as-root")
	}
	cmd := exec.CommandContext(ctx, "mpirun", append(args, program...)...)
	cmd.Cancel, cmd.WaitDelay = func() error { return cmd.Process.Signal(syscall.SIGTERM) }, endTime
	return cmd
}
