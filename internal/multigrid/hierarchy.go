package multigrid

import "errors"

// A cycle on a coarse level corrects less than a solve would, and the loss adds up over the levels.
// Dividing each coarse matrix by overcorrection makes up for it, and saves a tenth of the cycles on a
// large mesh.
const overcorrection = 1.2

// level is one matrix of the hierarchy. It has a dense inverse, or a smoother, and
// then transfers unless it is the last.
type level struct {
	chunking
	scale             []power
	dense             *packed
	smoother          *smoother
	prolong, restrict *packed
}

// hierarchy builds the levels, from the finest. Each node has the given number of
// rows: two if a is an expanded complex matrix.
func (b *builder) hierarchy(a *matrix, parts int) ([]*level, error) {
	findSpace := spaceRule(constantSpace)
	if parts == 2 {
		findSpace = phaseSpace
	} else if roughConstants(a) {
		findSpace = candidateSpace
	}
	small := smallShare*float64(a.entries()) + smallEntries
	l, d, err := b.level(a, finePivots(a.shift), nil)
	levels, divisor := []*level{l}, 1.0
	for step := fineStep; d != nil && err == nil; step = coarseStep {
		space, err := findSpace(b, a, d, step)
		if err != nil {
			return nil, err
		}
		// A real entry of a complex matrix counts once, but may become complex.
		t, err := b.coarsen(a, d, space, float64(parts)*(float64(a.entries())+small))
		if t == nil {
			return levels, err
		}
		if a, err = b.galerkin(a, d.scale, t, 1/overcorrection); err != nil {
			return nil, err
		}
		above := l
		if l, d, err = b.level(a, coarsePivots(space.sizes, divisor), t.scale); errors.Is(err, errNotFinite) {
			return levels, nil
		} else if err != nil {
			return nil, err
		}
		above.prolong, above.restrict, levels = t.prolong, t.restrict, append(levels, l)
		divisor *= overcorrection
	}
	return levels, err
}

// level builds a level without its transfers. It returns no diagonal if the level
// must be the last.
func (b *builder) level(a *matrix, rule pivotRule, scale []power) (*level, *diagonal, error) {
	d, err := b.diagonal(a, rule, scale)
	if err != nil {
		return nil, nil, err
	}
	l := &level{chunking: a.chunking, scale: d.scale}
	if a.n <= maxDense {
		if l.dense = b.denseInverse(a, d); l.dense != nil {
			return l, nil, nil
		}
	}
	if l.smoother, err = b.smoother(a, d); err != nil {
		return nil, nil, err
	}
	if stable, err := b.stable(l.smoother); stable || err != nil {
		return l, d, err
	}
	// The shift lies well inside the spectrum of this level.
	if d, err = b.diagonal(a, dominant(rule), scale); err != nil {
		return nil, nil, err
	}
	l.scale = d.scale
	l.smoother, err = b.smoother(a, d)
	return l, nil, err
}
