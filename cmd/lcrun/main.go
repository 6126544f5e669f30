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
	"os"

	"github.com/lanczos/lanczos/cmd/lcrun/internal/console"
)

func main() {
	con := console.New(os.Stderr)
	err := execute(os.Args[1:], os.Stdout, con)
	if err != nil {
		con.Error(explain(err))
	}
	os.Exit(exitStatus(err))
}
