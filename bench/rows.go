package main

import (
	"fmt"
	"slices"

	"github.com/lanczos/lanczos/bench/internal/problem"
	"github.com/lanczos/lanczos/bench/internal/report"
	"github.com/lanczos/lanczos/bench/internal/solver"
	"github.com/lanczos/lanczos/eigen"
)

// row is a line of the comparison.
type row struct {
	name  string
	group string
	problem.Problem
	peers []solver.Peer
	// preconditioner is that of the peers.
	preconditioner string
	// same names a row that is the same problem to the peers, which do not run again.
	same string
	// easier names a smaller row of the same kind. A peer other than SLEPc that was
	// better off with the larger basis there does not try its default here, which
	// would take minutes.
	easier string
}

// Two rows of one problem, whose sides differ by a factor of two.
const hugeRow, largestRow = "lshape-1000", "lshape-2000"

// has reports whether a solver runs on the row.
func (r row) has(name string) bool {
	switch name {
	case report.Default:
		return true
	case report.Simple:
		return r.group == "products"
	}
	return slices.Contains(r.peers, solver.Peer(name)) || slices.Contains(report.Names(report.Forced), name)
}

// The peers' preconditioners.
const multigrid, multigrid3D, diagonal = "hypre", "hypre-3d", "jacobi"

// productRows are the problems that we solve from products alone. The peers may also factorize or
// precondition, where they can.
func (s suite) productRows(quick bool) []row {
	// Unequal sides leave no repeated eigenvalue, of which the peers would miss copies. So does a
	// wave vector on no axis of symmetry.
	n, waveVector := pick(quick, 40, 10), [3]float64{0.9, 1.7, 2.6}
	magnitude := selecting(problem.IndefiniteCube(n, n+4, n+8), 6, eigen.Magnitude, 0)
	bothEnds := selecting(problem.Cube(n, n+4, n+8), 6, eigen.BothEnds, 0)
	// A factorization in three dimensions takes longer than the slowest of the others.
	inSpace := []solver.Peer{solver.SLEPc, solver.ARPACK, solver.Spectra, solver.LOBPCG, solver.GD}
	inPlane := append([]solver.Peer{solver.CHOLMOD}, inSpace...)
	return inGroup("products", []row{
		{name: "lshape-1", Problem: s.lShape.Smallest(1), peers: inPlane, preconditioner: multigrid},
		{name: "lshape-4", Problem: s.lShape.Smallest(4), peers: inPlane, preconditioner: multigrid},
		{name: "csr", Problem: s.lShape.AsFile().Smallest(4), peers: inPlane, preconditioner: multigrid, same: "lshape-4"},
		{name: "lshape-large", Problem: s.largeLShape.Smallest(4), peers: inPlane, preconditioner: multigrid, easier: "lshape-4"},
		{name: "cube", Problem: s.cube.Smallest(10), peers: inSpace, preconditioner: multigrid3D},
		{name: "h2o-4", Problem: s.molecule.Smallest(4), peers: inSpace, preconditioner: diagonal},
		{name: "h2o-55", Problem: s.molecule.Smallest(s.moleculePairs), peers: inSpace, preconditioner: diagonal},
		{name: "magnitude", Problem: magnitude, peers: []solver.Peer{solver.SLEPc, solver.ARPACK, solver.Spectra}},
		// SLEPc cannot select both ends.
		{name: "both-ends", Problem: bothEnds, peers: []solver.Peer{solver.ARPACK, solver.Spectra}},
		// This Spectra is real, and so is hypre. With PETSc's own multigrid SLEPc is slower than with none.
		{name: "complex", Problem: problem.BlochCube(n, waveVector).Smallest(6), peers: []solver.Peer{solver.SLEPc, solver.ARPACK}},
	})
}

// factorRows are the problems on which the peers shift and invert.
func factorRows(quick bool) []row {
	size := func(full, tiny int) int { return pick(quick, full, tiny) }
	direct := []solver.Peer{solver.CHOLMOD, solver.MUMPS}
	withARPACK := append([]solver.Peer{solver.ARPACK}, direct...)
	elements, square := size(24, 6), problem.Square(size(200, 24))
	interval := pick(quick, eigen.Interval{Lo: 10_000, Hi: 22_000}, eigen.Interval{Lo: 500, Hi: 1200})
	slice := problem.Problem{Source: square.Noting(fmt.Sprintf("from %g to %g", interval.Lo, interval.Hi)), Interval: &interval}
	return inGroup("factor", []row{
		{name: "beam", Problem: problem.Beam(size(120, 24), size(12, 3), size(14, 4)).Smallest(10), peers: direct},
		{name: "block", Problem: problem.FreeBlock(size(28, 8), size(26, 7), size(24, 6)).Smallest(20), peers: direct},
		{name: "mesh", Problem: problem.Surface(size(400, 48), size(250, 30)).Smallest(size(50, 12)), peers: direct},
		{name: "plate", Problem: problem.Plate(size(200, 40)).Smallest(6), peers: direct},
		// CHOLMOD's supernodal code needs a definite matrix, and its other is too slow in three dimensions.
		{name: "anderson", Problem: selecting(problem.Anderson(size(36, 12), 16.5), 6, eigen.Nearest, 0.1), peers: []solver.Peer{solver.MUMPS}},
		{name: "generalized", Problem: problem.ElementCube(elements, elements+2, elements+4).Smallest(6), peers: withARPACK},
		{name: "nearest", Problem: selecting(square, 10, eigen.Nearest, pick(quick, 10_000.0, 1000)), peers: withARPACK},
		// Slicing needs the inertia, which PETSc does not get from CHOLMOD.
		{name: "interval", Problem: slice, peers: []solver.Peer{solver.MUMPS, solver.PETSc}},
	})
}

// preconditionRows are the problems on which the peers have a preconditioner.
func (s suite) preconditionRows(data problem.Data, quick bool) []row {
	block, side := []solver.Peer{solver.LOBPCG, solver.GD}, pick(quick, 100, 16)
	return inGroup("precondition", []row{
		{name: hugeRow, Problem: s.hugeLShape.Smallest(4), peers: block, preconditioner: multigrid},
		{name: "lshape-1000-file", Problem: s.hugeLShape.AsFile().Smallest(4), peers: block, preconditioner: multigrid, same: hugeRow},
		{name: largestRow, Problem: data.LShape(pick(quick, 2000, 320)).Smallest(4), peers: block, preconditioner: multigrid},
		{name: "hubs", Problem: problem.Hubs(pick(quick, 200_000, 4000), 5).Smallest(6), peers: block, preconditioner: diagonal},
		{name: "poisson", Problem: problem.ElementCube(side, side, side).Smallest(10), peers: block, preconditioner: multigrid3D},
	})
}

func inGroup(group string, rows []row) []row {
	for i := range rows {
		rows[i].group = group
	}
	return rows
}

// selecting returns a problem whose title says which eigenvalues it asks for.
func selecting(s problem.Source, k int, which eigen.Which, sigma float64) problem.Problem {
	remark := which.String()
	if which == eigen.Nearest {
		remark += fmt.Sprintf(" to %g", sigma)
	}
	return problem.Problem{Source: s.Noting(remark), K: k, Which: which, Sigma: sigma}
}
