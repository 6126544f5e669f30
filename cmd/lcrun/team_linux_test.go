//go:build mpi

package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/lanczos/lanczos/internal/halo/halotest"
	"github.com/lanczos/lanczos/matfile"
)

// onRanks prepares lcrun under mpirun. A shell around each rank records its status.
func onRanks(t *testing.T, dir string, ranks int, args string) *process {
	const script = `"$0" "$@"; s=$?; echo $s >>statuses; while [ $(wc -l <statuses) -lt $OMPI_COMM_WORLD_SIZE ]; do sleep 0.02; done; exit $s`
	_ = os.Remove(filepath.Join(dir, "statuses"))
	return startRanks(t, dir, ranks, args, "sh", "-c", script)
}

func startRanks(t *testing.T, dir string, ranks int, args string, wrapper ...string) *process {
	p := command(t, dir, args+" --json")
	alone := p.cmd
	p.cmd = halotest.Mpirun(t, ranks, append(wrapper, alone.Args...)...)
	p.cmd.Dir, p.cmd.Env, p.cmd.Stdout, p.cmd.Stderr = dir, alone.Env, alone.Stdout, alone.Stderr
	return p
}

// waitAll requires every rank to end with one status.
func (p *process) waitAll(status int) *process {
	p.t.Helper()
	p.wait(status)
	if all := strings.Fields(readFile(p.t, p.cmd.Dir, "statuses")); !slices.Equal(slices.Compact(all), []string{fmt.Sprint(status)}) {
		p.t.Errorf("the ranks ended with %v", all)
	}
	return p
}

func mpirun(t *testing.T, dir string, ranks, status int, args string) *process {
	t.Helper()
	return onRanks(t, dir, ranks, args).start().waitAll(status)
}

// tridiagonal returns a matrix with constant diagonals in Matrix Market format.
func tridiagonal(n int, on, beside float64) string {
	var b strings.Builder
	fmt.Fprintf(&b, "%%%%MatrixMarket matrix coordinate real symmetric\n%d %[1]d %d\n1 1 %g\n", n, 2*n-1, on)
	for i := 2; i <= n; i++ {
		fmt.Fprintf(&b, "%d %[1]d %g\n%[1]d %[3]d %g\n", i, on, i-1, beside)
	}
	return b.String()
}

func lShapeValues(t *testing.T, nx int) []float64 { return lShapeSpectrum(t, nx)[:4] }

// lShapeSpectrum builds the L-shape from its definition, and solves it densely.
func lShapeSpectrum(t *testing.T, nx int) []float64 {
	rows := map[[2]int]int{}
	for p := range nx * nx {
		if x, y := p%nx, p/nx; min(x, y) < nx-nx/2 {
			rows[[2]int{x, y}] = len(rows)
		}
	}
	a, scale := mat.NewSymDense(len(rows), nil), 0.75*float64(nx*nx)
	for p, i := range rows {
		a.SetSym(i, i, 4*scale)
		for _, q := range [][2]int{{p[0] + 1, p[1]}, {p[0], p[1] + 1}} {
			if j, inside := rows[q]; inside {
				a.SetSym(i, j, -scale)
			}
		}
	}
	var dense mat.EigenSym
	if !dense.Factorize(a, false) {
		t.Fatal("the dense solve failed")
	}
	return dense.Values(nil)
}

func TestRanksGiveTheSerialEigenvalues(t *testing.T) {
	t.Parallel()
	axis := func(j float64) float64 { return 12 * 12 * (2 - 2*math.Cos(j*math.Pi/12)) }
	triple := 2*axis(1) + axis(2)
	for args, want := range map[string][]float64{
		"--operator laplacian --set nx=22": lShapeValues(t, 22),
		"--operator stencil3d --set n=11":  {3 * axis(1), triple, triple, triple},
		"chain.mtx":                        chainValues(4),
	} {
		dir := t.TempDir()
		writeFile(t, dir, "chain.mtx", tridiagonal(chainLength, 2, -1))
		serial := lcrun(t, dir, exitOK, args+" --json").json()
		for ranks := 1; ranks <= 3; ranks++ {
			o := mpirun(t, dir, ranks, exitOK, args).prints(fmt.Sprintf(`"ranks": %d`, ranks)).json()
			sameValues(t, o.Eigenvalues, want, 1e-12*o.Norm)
			sameValues(t, o.Eigenvalues, serial.Eigenvalues, 1e-12*o.Norm)
			if o.N != serial.N || !o.Complete {
				t.Errorf("%s on %d ranks: %+v", args, ranks, o)
			}
		}
	}
}

// entries returns the vectors in a file as real numbers, and their labels.
func entries(t *testing.T, dir, name string) (values []float64, labels []string) {
	v, err := matfile.ReadVectors(filepath.Join(dir, name))
	if err != nil {
		t.Fatal(err)
	}
	if v.Real != nil {
		return v.Real.RawMatrix().Data, v.Labels
	}
	for _, z := range v.Complex.RawCMatrix().Data {
		values = append(values, real(z), imag(z))
	}
	return values, v.Labels
}

func TestRanksServeEveryFlag(t *testing.T) {
	t.Parallel()
	const (
		box   = "--operator stencil3d --set nx=5 --set ny=4 --set nz=7 --set potential=v.npy "
		bloch = box + "--set bc=periodic --set bloch=1,0.6,0.3 "
	)
	dir, potential, edges := t.TempDir(), mat.NewDense(140, 1, nil), ""
	for i := range 140 {
		potential.Set(i, 0, float64(i*i%31))
		edges += fmt.Sprintf("n%d n%d %d\nn%[1]d n%[4]d 1\n", i, i+1, 1+i%7, 141+i*i%13)
	}
	if err := matfile.WriteVectors(filepath.Join(dir, "v.npy"), &matfile.Vectors{Real: potential}); err != nil {
		t.Fatal(err)
	}
	// Both shapes are 140 values, and a potential needs the flat one.
	writeFile(t, dir, "v.npy", strings.Replace(readFile(t, dir, "v.npy"), "(140, 1)", "(140,)  ", 1))
	writeFile(t, dir, "mass.mtx", tridiagonal(140, 4, 0.02))
	writeFile(t, dir, "edges.txt", edges)
	lcrun(t, dir, exitOK, bloch+"-k 1 --vectors lowest.npy")
	for _, args := range []string{
		box + "--mass mass.mtx --start v.npy --plot-modes modes.png --plot history.png",
		box + "--near 150",
		bloch + "--constraints lowest.npy --method ks",
		bloch + "--mass mass.mtx",
		"edges.txt --set graph=laplacian --which largest --transport grpc",
	} {
		args += " -k 2 --tol 1e-12 --vectors "
		o := mpirun(t, dir, 3, exitOK, args+"spread.csv").json()
		if strings.Contains(args, "--plot") {
			contains(t, readFile(t, dir, "modes.png")[:4]+readFile(t, dir, "history.png")[:4], "PNG\x89PNG")
		}
		sameValues(t, o.Eigenvalues, lcrun(t, dir, exitOK, args+"serial.csv --json").json().Eigenvalues, 1e-11*o.Norm)
		got, labels := entries(t, dir, "spread.csv")
		want, serialLabels := entries(t, dir, "serial.csv")
		if sameValues(t, got, want, 1e-7); !slices.Equal(labels, serialLabels) {
			t.Errorf("the labels are %v, want %v", labels, serialLabels)
		}
	}
}

func TestRanksResumeOnlyAWholeSet(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	const args = "--operator laplacian --set nx=22 --checkpoint state"
	mpirun(t, dir, 3, exitLimit, args+" --max-matvecs 60").says("Raise --max-matvecs")
	saved := readFile(t, dir, "state.1")
	if err := os.Remove(filepath.Join(dir, "state.1")); err != nil {
		t.Fatal(err)
	}
	mpirun(t, dir, 3, exitUsage, args).says("missing")
	writeFile(t, dir, "state.1", saved[:len(saved)/2])
	mpirun(t, dir, 3, exitUsage, args).says("rank 1: ", "damaged")
	writeFile(t, dir, "state.1", saved)
	o := mpirun(t, dir, 3, exitOK, args).json()
	if sameValues(t, o.Eigenvalues, lShapeValues(t, 22), 1e-12*o.Norm); o.ResumedAt == 0 {
		t.Error("it started afresh")
	}
}

func TestRanksMatchRowsByLabel(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	writeFile(t, dir, "g.txt", pathGraph)
	writeFile(t, dir, "c.csv", secondMode)
	o := mpirun(t, dir, 2, exitOK, "g.txt --set graph=laplacian --constraints c.csv").json()
	sameValues(t, o.Eigenvalues, []float64{0, 3}, 1e-12)
}
