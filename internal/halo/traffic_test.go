package halo

import (
	"testing"

	"github.com/lanczos/lanczos/eigen"
	"github.com/lanczos/lanczos/ks"
	"github.com/lanczos/lanczos/lc"
	"github.com/lanczos/lanczos/operator/stencil"
)

// tally is a Comm of one rank that counts its sums, which more ranks do not change.
type tally struct{ sums, bytes int }

func (*tally) Rank() int { return 0 }
func (*tally) Size() int { return 1 }

func (c *tally) Sum(x []float64) error {
	c.sums, c.bytes = c.sums+1, c.bytes+8*len(x)
	return nil
}

// It logs the table of docs/distributed.md.
func TestTraffic(t *testing.T) {
	op, err := stencil.NewBox(stencil.Box{NX: 40, NY: 41, NZ: 42})
	if err != nil {
		t.Fatal(err)
	}
	for method, perStep := range map[eigen.Method]int{lc.Method{}: 2, lc.Paper{}: 3, ks.Method{}: 3} {
		var c tally
		res, err := eigen.Solve(t.Context(), op, 4, &eigen.Settings{Method: method, Comm: &c, AssumeSimple: true})
		if err != nil {
			t.Fatal(err)
		}
		t.Logf("%v: basis %d, %d products, each with %.2f reductions and %d bytes",
			method, res.Basis, res.Matvecs, float64(c.sums)/float64(res.Matvecs), c.bytes/res.Matvecs)
		if c.sums/res.Matvecs != perStep {
			t.Errorf("%v took %d reductions for %d products, want %d for each", method, c.sums, res.Matvecs, perStep)
		}
	}
}
