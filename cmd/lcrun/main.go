// Command lcrun finds a few eigenpairs of a large symmetric or Hermitian matrix,
// which an operator plugin applies in a process of its own.
//
//	lcrun --operator plugins/laplacian
//	lcrun stiffness.mtx --mass mass.mtx -k 6 --vectors modes.npy
//
// Results go to standard output, and all else to standard error. docs/lcrun.md is
// the reference.
package main

import (
	"io"
	"os"

	"github.com/lanczos/lanczos/cmd/lcrun/internal/console"
)

func main() {
	con, stdout := console.New(os.Stderr), io.Writer(os.Stdout)
	team, err := join()
	if !team.leads() {
		con, stdout = console.New(io.Discard), io.Discard
	}
	if err == nil {
		err = execute(os.Args[1:], stdout, con, team)
	}
	if err != nil {
		con.Error(explain(err))
	}
	os.Exit(team.leave(exitStatus(err)))
}
