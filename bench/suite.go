package main

import (
	"slices"

	"github.com/lanczos/lanczos/bench/internal/problem"
)

// suite is every problem and size of the benchmark.
type suite struct {
	rows []row

	lShape, largeLShape, hugeLShape, cube, mpiCube, molecule problem.Source

	// moleculePairs is the larger k of the molecule.
	moleculePairs int
	// probeSeconds is how long a peer tries each way of using the cores.
	probeSeconds float64
}

// usualPairs is lcrun's default k.
const usualPairs = 4

func newSuite(data problem.Data, quick bool) suite {
	size := func(full, tiny int) int { return pick(quick, full, tiny) }
	cube := func(n int) problem.Source { return problem.Cube(n, n, n) }
	s := suite{
		lShape:      data.LShape(size(300, 100)),
		largeLShape: data.LShape(size(600, 100)),
		hugeLShape:  data.LShape(size(1000, 160)),
		cube:        cube(size(64, 12)),
		mpiCube:     cube(size(100, 16)),
		molecule:    data.Public(pick(quick, "H2O.mtx.gz", "Si2.mtx")),

		moleculePairs: size(55, 10),
		probeSeconds:  pick(quick, 0.4, 0.01),
	}

	s.rows = slices.Concat(s.productRows(quick), factorRows(quick), s.preconditionRows(data, quick))
	return s
}

func pick[T any](quick bool, full, tiny T) T {
	if quick {
		return tiny
	}
	return full
}
