package main

import (
	"fmt"

	"github.com/lanczos/lanczos/bench/internal/problem"
	"github.com/lanczos/lanczos/bench/internal/solver"
	"github.com/lanczos/lanczos/eigen"
)

// row is a line of the comparison.
type row struct {
	name string
	problem.Problem
	// target is how many times faster than SLEPc we mean to be. The baseline runs
	// where there is one.
	target float64
	peers  []solver.Peer
	// same names a row that is the same problem to the peers, which do not run again.
	same string
	// easier names a smaller row of the same kind. A peer other than SLEPc that was
	// better off with the larger basis there does not try its default here, which
	// would take minutes.
	easier string
}

// suite is every problem and size of the benchmark.
type suite struct {
	rows []row

	lShape, hugeLShape, cube, hugeCube, mpiCube, molecule problem.Source

	// manyPairs is the k at which the small dense problems matter, and
	// moleculePairs the larger k of the molecule.
	manyPairs, moleculePairs int
	// hugeLShapeProducts and hugeCubeProducts cut those solves short, after several
	// compressions.
	hugeLShapeProducts, hugeCubeProducts int
	// shapes are those of the compressions at k = 4 and k = 55.
	shapes []shape
	// kernelFlops is the work in one timing of a kernel, and bareRows the rows times
	// the steps in one of bare Lanczos: each a few tenths of a second.
	kernelFlops, bareRows int
	// probeSeconds is how long a peer tries each way of using the cores.
	probeSeconds float64
}

// usualPairs is lcrun's default k.
const usualPairs = 4

// blochVector is on no axis of symmetry, so that no eigenvalue is repeated.
var blochVector = [3]float64{0.9, 1.7, 2.6}

func newSuite(data problem.Data, quick bool) suite {
	size := func(full, tiny int) int { return pick(quick, full, tiny) }
	cube := func(n int) problem.Source { return problem.Cube(n, n, n) }
	s := suite{
		lShape:     data.LShape(size(300, 100)),
		hugeLShape: data.LShape(size(1000, 160)),
		cube:       cube(size(64, 12)),
		hugeCube:   cube(size(200, 36)),
		mpiCube:    cube(size(100, 16)),
		molecule:   data.Public(pick(quick, "H2O.mtx.gz", "Si2.mtx")),

		manyPairs: size(200, 20), moleculePairs: size(55, 10),
		hugeLShapeProducts: size(1500, 200), hugeCubeProducts: size(200, 140),
		shapes:      pick(quick, []shape{{67_500, 52, 20}, {750_000, 52, 20}, {67_500, 154, 75}}, []shape{{5000, 52, 20}}),
		kernelFlops: size(15e9, 1e8), bareRows: size(400e6, 1e6),
		probeSeconds: pick(quick, 0.4, 0.01),
	}

	// Unequal sides leave no repeated eigenvalue, of which the peers would miss copies.
	n, elements := size(40, 10), size(24, 6)
	magnitude := selecting(problem.IndefiniteCube(n, n+4, n+8), 6, eigen.Magnitude, 0)
	bothEnds := selecting(problem.Cube(n, n+4, n+8), 6, eigen.BothEnds, 0)
	nearest := selecting(problem.Square(size(200, 24)), 10, eigen.Nearest, pick(quick, 10_000.0, 1000))
	generalized := problem.ElementCube(elements, elements+2, elements+4).Smallest(6)
	bloch := problem.BlochCube(size(40, 10), blochVector).Smallest(6)

	scipy := []solver.Peer{solver.ARPACK} // it serves every kind of problem
	// Starting the peers is most of a quick run, and some rows take no new path.
	ifFull := pick(quick, solver.Peers, nil)
	s.rows = []row{
		{name: "lshape-1", Problem: s.lShape.Smallest(1), target: 6, peers: ifFull},
		{name: "lshape-4", Problem: s.lShape.Smallest(4), target: 5, peers: solver.Peers},
		{name: "csr", Problem: s.lShape.AsFile().Smallest(4), target: 3, peers: solver.Peers, same: "lshape-4"},
		{name: "lshape-large", Problem: data.LShape(size(600, 100)).Smallest(4), target: 12, peers: solver.Peers, easier: "lshape-4"},
		{name: "cube", Problem: s.cube.Smallest(10), target: 6, peers: solver.Peers},
		{name: "h2o-4", Problem: s.molecule.Smallest(4), target: 1.5, peers: ifFull},
		{name: "h2o-55", Problem: s.molecule.Smallest(s.moleculePairs), target: 3, peers: ifFull},
		{name: "magnitude", Problem: magnitude, peers: []solver.Peer{solver.SLEPc, solver.ARPACK}},
		{name: "both-ends", Problem: bothEnds, peers: scipy},
		{name: "generalized", Problem: generalized, peers: scipy},
		{name: "nearest", Problem: nearest, peers: scipy},
		{name: "complex", Problem: bloch, peers: scipy},
	}
	return s
}

func pick[T any](quick bool, full, tiny T) T {
	if quick {
		return tiny
	}
	return full
}

// selecting returns a problem whose title says which eigenvalues it asks for.
func selecting(s problem.Source, k int, which eigen.Which, sigma float64) problem.Problem {
	if s.Title += ", " + which.String(); which == eigen.Nearest {
		s.Title += fmt.Sprintf(" to %g", sigma)
	}
	return problem.Problem{Source: s, K: k, Which: which, Sigma: sigma}
}
