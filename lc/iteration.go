package lc

import (
	"cmp"

	"github.com/lanczos/lanczos/internal/archive"
	"github.com/lanczos/lanczos/internal/krylov"
)

const (
	// tolShare leaves room in the residual for the errors of many compressions.
	tolShare = 0.1
	// maxTolRA holds at any tolerance: a purge is as exact as its Ritz vectors, and
	// what it leaves grows by purgeGrowth before the next.
	maxTolRA = 1e-11
	// carefulShare tightens tol_ra after a failure.
	carefulShare = 0.01
)

// iteration is the default method. T is made of α and β alone, so a compression
// is exact algebra on it however much orthogonality the basis has lost. Lost
// orthogonality at the unwanted end then costs only some products, and is let be.
type iteration struct {
	*krylov.Factorization
	compressor compressor
	compressed bool
	haunted    bool // whether a wanted direction has been lost
	omega      omega
	growth     growth
}

func (m Method) start(f *krylov.Factorization, p krylov.Problem) krylov.Iteration {
	tolRA := cmp.Or(m.TolRA, min(tolShare*f.S.Tol, maxTolRA))
	if p.Careful {
		tolRA *= carefulShare
	}
	return &iteration{Factorization: f, compressor: compressor{p, cmp.Or(m.Poles, RealPoles), tolRA}}
}

func (it *iteration) Step() error {
	if it.haunted {
		return krylov.ErrGhost
	}
	if len(it.Q) >= it.compressor.Basis {
		if err := it.compress(); err != nil {
			return err
		}
	}
	betaPrev := it.Beta
	if !it.Expand() || it.Beta == 0 {
		return nil
	}
	if !it.compressed {
		if it.omega.lost(it.Factorization) {
			it.Reorthogonalize()
		}
	} else if it.growth.advance(it.T.Alpha[len(it.Q)-1], betaPrev, it.Beta, it.S.Op.Norm) > it.purgeLimit() {
		it.purge()
	}
	return nil
}

func (it *iteration) compress() error {
	e := it.Eigen()
	keep, err := it.compressor.subspace(e, it.S.Op.Floor())
	if keep == nil {
		return err
	}
	if !it.compressed {
		it.purge()
	}
	it.growth.lowest = e.Values[0]
	it.Compress(*keep)
	it.compressed = true
	return nil
}

func (it *iteration) Describe(a *archive.Archive) {
	it.Factorization.Describe(a)
	it.compressor.describe(a)
	a.Bool(&it.compressed, &it.haunted, &it.omega.again)
	a.Floats(&it.omega.prev, &it.omega.next)
	a.Float(&it.growth.lowest, &it.growth.prev, &it.growth.next, &it.growth.cross)
}
