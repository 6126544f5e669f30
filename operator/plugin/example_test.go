package plugin_test

import (
	"github.com/lanczos/lanczos/operator"
	"github.com/lanczos/lanczos/operator/plugin"
)

// This is the whole main function of a plugin, for a particle that hops on a ring.
func ExampleServe() {
	plugin.Serve(plugin.Spec{
		Name:    "ring",
		Summary: "a particle hopping on a ring",
		Params: []plugin.Param{
			{Name: "sites", Kind: plugin.Int, Default: "100", Min: "3", Help: "length of the ring"},
			{Name: "t", Kind: plugin.Float, Default: "1", Help: "hopping amplitude"},
		},
		New: func(c *plugin.Config) (operator.Operator, error) {
			n, t := c.Int("sites"), c.Float("t")
			return operator.Func(n, func(dst, x []float64) error {
				for i := range n {
					dst[i] = -t * (x[(i+n-1)%n] + x[(i+1)%n])
				}
				return nil
			}), nil
		},
	})
}
