package eigen_test

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/lanczos/lanczos/eigen"
	"github.com/lanczos/lanczos/internal/testenv"
	"github.com/lanczos/lanczos/lc"
	"github.com/lanczos/lanczos/matfile"
	"github.com/lanczos/lanczos/operator"
	"github.com/lanczos/lanczos/operator/sparse"
	"github.com/lanczos/lanczos/operator/stencil"
)

var allReferences = flag.Bool("references", false, "solve every reference problem by every method, with the default limit")

func fromFile(t *testing.T, name string, convert ...func(*matfile.Matrix) (*matfile.Matrix, error)) operator.Operator {
	t.Helper()
	m, err := matfile.Read(testenv.Path(t, "matrices", name))
	if err == nil {
		err = m.Symmetrize()
	}
	if err == nil && len(convert) > 0 {
		m, err = convert[0](m)
	}
	if err != nil {
		t.Fatal(err)
	}
	op, err := sparse.New(sparse.CSR{N: m.Rows, RowPtr: m.RowPtr, ColIdx: m.ColIdx, Values: m.Values, Imag: m.Imag})
	if err != nil {
		t.Fatal(err)
	}
	return op
}

func lShape(t *testing.T, nx int) operator.Operator {
	t.Helper()
	op, err := stencil.NewLaplacian(stencil.Laplacian{NX: nx})
	if err != nil {
		t.Fatal(err)
	}
	return op
}

// Every reference problem comes out right. Only the low ends in hard, whose gaps
// are near the tolerance, may instead stop at the limit and say so.
func TestReferences(t *testing.T) {
	hard := []string{"plat1919.mtx", "bcsstk08.mtx", "mhd1280b.mtx"}
	for _, row := range testenv.References(t) {
		t.Run(strings.Join([]string{row.Matrix, row.Mass, row.Which}, ","), func(t *testing.T) {
			var op operator.Operator
			var nx int
			if _, err := fmt.Sscanf(row.Matrix, "lshape nx=%d", &nx); err != nil {
				op = fromFile(t, row.Matrix)
			} else if op = lShape(t, nx); nx > 300 && !*allReferences {
				t.Skip("large; run with -references")
			}
			set, tried := eigen.Settings{MaxMatvecs: 30_000}, methods[:1]
			if *allReferences {
				if set.MaxMatvecs = 0; nx <= 300 {
					tried = methods
				}
			}
			if row.Which == "largest" {
				set.Which = eigen.Largest
			}
			if row.Mass != "-" {
				set.Mass = fromFile(t, row.Mass)
			}
			for _, set.Method = range tried {
				res, err := eigen.Solve(t.Context(), op, len(row.Values), &set)
				if err != nil && (!errors.Is(err, eigen.ErrNotConverged) || row.Which != "smallest" || !slices.Contains(hard, row.Matrix)) {
					t.Fatalf("%v: %v", set.Method, err)
				}
				if err := auditPairs(op, &set, res); err != nil {
					t.Errorf("%v: %v", set.Method, err)
				}
				norm, worst := res.Norm/cmp.Or(res.MassNorm, 1), 0.0
				for i, want := range row.Values {
					worst = max(worst, math.Abs(res.Values[i]-want)/max(norm, math.Abs(want)))
				}
				if t.Logf("%v: %d products, error %.1e of the norm, %d recoveries, %v", set.Method, res.Matvecs, worst, len(res.Recoveries), err); err == nil && worst > 2*eigen.DefaultTol {
					t.Errorf("%v: got %v, want %v", set.Method, res.Values, row.Values)
				}
			}
		})
	}
}

func TestRepeatedValuesOfRealMatrices(t *testing.T) {
	eachMethod(t, func(t *testing.T, m eigen.Method) {
		mustSolve(t, fromFile(t, "SiH4.mtx.gz"), &eigen.Settings{Method: m}, testenv.Eigenvalues(t, "SiH4.mtx.gz", "smallest")[:4], 1e-10)
		mustSolve(t, fromFile(t, "plat1919.mtx"), &eigen.Settings{Method: m, Which: eigen.Largest}, testenv.Eigenvalues(t, "plat1919.mtx", "largest"), 1e-12)
		graph := fromFile(t, "Erdos971.mtx", (*matfile.Matrix).Laplacian)
		want := denseValues(t, assemble(graph))[:45]
		if mustSolve(t, graph, &eigen.Settings{Method: m}, want, 1e-12); want[41] > 1e-12 || want[42] < 1e-3 {
			t.Errorf("want 42 zeros in %v", want)
		}
	})
}

func TestPowerNetwork(t *testing.T) {
	op, want := fromFile(t, "1138_bus.mtx"), testenv.Eigenvalues(t, "1138_bus.mtx", "smallest")[:5]
	if res := mustSolve(t, op, &eigen.Settings{Basis: 100, Tol: 1e-12}, want, 1e-10); len(res.Recoveries) > 0 {
		t.Errorf("the default method needed recoveries: %q", res.Recoveries)
	}
	if res := mustSolve(t, op, &eigen.Settings{Method: lc.Paper{}, Basis: 120}, want, 1e-9); len(res.Recoveries) == 0 {
		t.Error("the paper's method stagnates here, but no recovery is reported")
	}
}

func TestNearestOfRealMatrices(t *testing.T) {
	names := []string{"Si2.mtx"}
	if *allReferences {
		names = append(names, "SiH4.mtx.gz") // its dense solve takes a minute
	}
	for _, name := range names {
		op, set := fromFile(t, name), &eigen.Settings{Which: eigen.Nearest, Sigma: 2}
		t.Logf("%s: %d products", name, mustSolve(t, op, set, selected(denseValues(t, assemble(op)), 10, set), 1e-10).Matvecs)
	}
}
