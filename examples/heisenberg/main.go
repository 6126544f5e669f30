// Command heisenberg is a plugin for the spin-½ Heisenberg chain. It stores no
// matrix: each row is worked out from the bits of its number.
//
//	lcrun --operator examples/heisenberg --set sites=20 -k 1
package main

import (
	"math/bits"

	"github.com/lanczos/lanczos/operator"
	"github.com/lanczos/lanczos/operator/plugin"
)

// chain is the Hamiltonian
//
//	H = Σᵢ Sˣᵢ·Sˣᵢ₊₁ + Sʸᵢ·Sʸᵢ₊₁ + Δ·Sᶻᵢ·Sᶻᵢ₊₁
//
// on all states of the spins. Bit i of a state is 1 if spin i is up.
type chain struct {
	sites int
	bonds int // bond i joins the sites i and i+1; a ring has one more than a line
	delta float64
}

func (c chain) Dim() int { return 1 << c.sites }

func (c chain) Apply(dst, x []float64) error { return c.ApplyRows(dst, x, 0, len(dst)) }

// ApplyRows lets the solver's threads share the product.
func (c chain) ApplyRows(dst, x []float64, lo, hi int) error {
	last := c.sites - 1
	for state := uint(lo); state < uint(hi); state++ {
		next := state>>1 | state&1<<last // bit i is spin i+1
		opposed := (state ^ next) & (1<<c.bonds - 1)

		// Sᶻ·Sᶻ is ¼ on a bond of equal spins, and −¼ on one of opposed spins.
		sum := c.delta / 4 * float64(c.bonds-2*bits.OnesCount(opposed)) * x[state]
		// The other two terms exchange opposed spins, with the amplitude ½.
		for ; opposed != 0; opposed &= opposed - 1 {
			site := opposed & -opposed
			pair := site | site<<1&(2<<last-1) | site>>last
			sum += x[state^pair] / 2
		}
		dst[state] = sum
	}
	return nil
}

// Bounds adds up the extreme energies of the bonds, each of which has the
// eigenvalues Δ/4 and −Δ/4 ± ½.
func (c chain) Bounds() (lo, hi float64) {
	n, z := float64(c.bonds), c.delta/4
	return n * min(z, -z-0.5), n * max(z, -z+0.5)
}

func newChain(sites int, periodic bool, delta float64) chain {
	if periodic {
		return chain{sites, sites, delta}
	}
	return chain{sites, sites - 1, delta}
}

func main() {
	plugin.Serve(plugin.Spec{
		Name:    "heisenberg",
		Summary: "the spin-1/2 Heisenberg chain",
		Params: []plugin.Param{
			{Name: "sites", Kind: plugin.Int, Default: "16", Min: "2", Max: "30", Help: "number of spins"},
			{Name: "periodic", Kind: plugin.Bool, Default: "true", Help: "join the ends in a ring"},
			{Name: "delta", Kind: plugin.Float, Default: "1", Help: "anisotropy: the weight of Sz·Sz"},
		},
		New: func(c *plugin.Config) (operator.Operator, error) {
			return newChain(c.Int("sites"), c.Bool("periodic"), c.Float("delta")), nil
		},
	})
}
