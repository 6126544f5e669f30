package main

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/lanczos/lanczos/cmd/lcrun/internal/console"
	"github.com/lanczos/lanczos/internal/launch"
	"github.com/lanczos/lanczos/operator"
	"github.com/lanczos/lanczos/operator/plugin"
)

// The B of Ax = λBx. Two matrices can be factorized together only in one process, so a file
// is loaded by the operator's own plugin where that is possible.

// Parameters of the file operator, which its first release lacks.
const (
	massParam       = "mass"  // the file of B, beside that of A
	orderParam      = "order" // the file is the B of an operator with so many rows
	likeParam       = "like"  // the file is the B of the matrix in another file
	symmetrizeParam = "symmetrize"
)

func (h *hostOptions) declareMass(cmd *cobra.Command) {
	f := cmd.Flags()
	f.StringVar(&h.mass.file, "mass", "", "solve Ax = λBx with the B in `FILE`, a matrix or its diagonal")
	f.StringVar(&h.mass.name, "mass-operator", "", "solve Ax = λBx with the B of `PLUGIN`")
	f.StringArrayVar(&h.mass.sets, "mass-set", nil, "a parameter of B, as `KEY=VALUE`; repeatable")
	f.StringVar(&h.buckling, "buckling", "", "find the smallest positive λ of Ax = λGx, with any G in `FILE`")
	complete(cmd, "mass-operator", completeOperator)
}

func (h *hostOptions) settleMass() error {
	if h.buckling != "" && h.mass.given() {
		return usagef("--buckling takes the place of --mass and --mass-operator: give one of them")
	}
	h.mass.file = cmp.Or(h.mass.file, h.buckling)
	switch {
	case len(h.mass.sets) > 0 && !h.mass.given():
		return usagef("--mass-set has no operator to configure: add --mass-operator or --mass")
	case h.mass.given() && h.name == fileOperator && h.params[massParam] != "":
		return usagef("there are two mass matrices: leave out --set %s=%s", massParam, h.params[massParam])
	}
	return h.mass.settle("--mass-set")
}

// openProblem starts the plugins, and returns the operator's, and B or nil. An operator that
// comes with a B needs no flag for it.
func (h *hostOptions) openProblem(stop *stopper, con *console.Console) (*plugin.Client, operator.Operator, error) {
	a, b, err := h.openPlugins(stop, con)
	switch {
	case err != nil:
		return nil, nil, err
	case b != nil:
		return a, b.Operator(), nil
	}
	if pencil, ok := a.Operator().(operator.Pencil); ok {
		return a, pencil.Mass(), a.Err()
	}
	return a, nil, nil
}

// openPlugins starts the plugin of the operator, and that of B if B needs one of its own.
func (h *hostOptions) openPlugins(stop *stopper, con *console.Console) (a, b *plugin.Client, err error) {
	// isPlainPair says that both matrices are files, with no parameters for B alone.
	var isPlainPair, isShared bool
	a, err = h.open(stop, &h.source, con, func(d launch.Declaration) params {
		isPlainPair = offers(d, massParam) && h.mass.name == fileOperator && h.mass.file != "" && len(h.mass.sets) == 0
		if isShared = isPlainPair && (h.team == nil || h.team.Size() == 1); isShared {
			return params{massParam: h.mass.file}
		}
		return nil
	})
	if err != nil || isShared || !h.mass.given() {
		return a, nil, err
	}
	var labels []string
	if isPlainPair {
		if labels, err = fetchLabels(a); err != nil {
			return nil, nil, err
		}
	}
	b, err = h.open(stop, &h.mass, con, func(d launch.Declaration) params {
		if !offers(d, orderParam) || h.mass.params[orderParam]+h.mass.params[likeParam] != "" {
			return nil
		}
		if labels != nil { // B takes the order of its rows from the file of A
			more := maps.Clone(h.params)
			more[likeParam], more[fileParam] = h.params[fileParam], h.mass.file
			return more
		}
		_, _, n := extent(a.Operator())
		more := params{orderParam: strconv.Itoa(n)}
		if value, ok := h.params[symmetrizeParam]; ok && isPlainPair {
			more[symmetrizeParam] = value
		}
		return more
	})
	if err != nil {
		return nil, nil, fmt.Errorf("the mass matrix: %w", err)
	}
	return a, b, sameLabels(a, b)
}

// offers reports whether a plugin is the file operator, and has a parameter.
func offers(d launch.Declaration, param string) bool {
	return d.Name == fileOperator && slices.Contains(d.Params, param)
}
