package solver

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"path/filepath"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/lanczos/lanczos/bench/internal/problem"
	"github.com/lanczos/lanczos/eigen"
)

// Peer is another eigensolver, in one configuration.
type Peer string

// The peers. Each of the first three has its script in bench/peers. The others are SLEPc too.
const (
	SLEPc   Peer = "slepc" // Krylov-Schur on products
	ARPACK  Peer = "arpack"
	Spectra Peer = "spectra"

	// These shift and invert, and cut an interval into slices. PETSc is its own factorization.
	CHOLMOD Peer = "cholmod"
	MUMPS   Peer = "mumps"
	PETSc   Peer = "petsc"
	// These are preconditioned.
	LOBPCG Peer = "lobpcg"
	GD     Peer = "gd"
)

var packages = map[Peer]string{
	SLEPc:   "python3-slepc4py openmpi-bin libopenblas0-pthread",
	ARPACK:  "python3-scipy libopenblas0-pthread",
	Spectra: "g++ libspectra-dev libeigen3-dev libopenblas-dev python3-numpy",
}

// Library returns the peer whose script runs p.
func (p Peer) Library() Peer {
	if p == ARPACK || p == Spectra {
		return p
	}
	return SLEPc
}

// Version makes a library ready and returns its version, or says what to install.
func (w *Workshop) Version(ctx context.Context, p Peer) (version string, err error) {
	if p == Spectra {
		err = w.buildSpectra(ctx)
	}
	if err == nil {
		version, err = w.runPython(ctx, min(w.ranks(p), 1), nil, string(p))
	}
	if err != nil {
		return "", missing(string(p), packages[p], err)
	}
	return version, nil
}

func (w *Workshop) ranks(p Peer) int {
	switch {
	case p == CHOLMOD:
		return 1
	case p.Library() == SLEPc:
		return w.Threads
	}
	return 0
}

// Bases returns the basis sizes to try for k pairs: a large one, which usually wins, and the
// peer's default. Spectra has no default, and gets SciPy's. A peer that needs few steps keeps
// its own choice, for which zero stands.
func (p Peer) Bases(k int) []int {
	switch larger := max(3*k, k+40); p {
	case SLEPc:
		return []int{larger, max(2*k, k+15)}
	case ARPACK, Spectra:
		return []int{larger, max(2*k+1, 20)}
	}
	return []int{0}
}

// Threads is a way for one process to use the cores.
type Threads struct {
	BLAS    int `json:"blas"`
	Product int `json:"product"`
}

// ThreadChoices returns the ways that are open to a peer. The BLAS and the product
// never both get threads, since two pools that spin would fight for the cores.
func (w *Workshop) ThreadChoices(p Peer) []Threads {
	choices := []Threads{{1, 1}, {w.Threads, 1}, {1, w.Threads}}
	switch {
	case p == CHOLMOD:
		return []Threads{{w.Threads, 1}}
	case p.Library() == SLEPc || w.Threads == 1:
		return choices[:1]
	case p == ARPACK:
		return choices[:2]
	}
	return choices
}

// mixingMargin keeps the residuals of LOBPCG within the tolerance on a box, whose values repeat.
const mixingMargin = 4

// startSeconds allows a peer to start, load its matrices and write its vectors.
const startSeconds = 20

// Setting is what varies between the runs of a peer on one problem.
type Setting struct {
	Basis int `json:"basis"`
	// Of several Threads the peer takes the fastest, after Probe seconds of each.
	Threads []Threads `json:"threads"`
	Probe   float64   `json:"probe"`
	// Limit is the time in seconds after which it gives up.
	Limit float64 `json:"limit"`
	// Vectors names a file for the eigenvectors, if they are wanted.
	Vectors string `json:"vectors,omitempty"`
}

// job is the Job of peers/job.py.
type job struct {
	Setting
	Method         Peer      `json:"method"`
	Preconditioner string    `json:"preconditioner"`
	Interval       []float64 `json:"interval,omitempty"`
	Matrix         string    `json:"matrix"`
	Mass           string    `json:"mass,omitempty"`
	K              int       `json:"k"`
	Which          string    `json:"which"`
	Sigma          *float64  `json:"sigma,omitempty"`
	Tol            float64   `json:"tol"`
}

// Answer is what a peer reports.
type Answer struct {
	Seconds  float64   `json:"seconds"`
	Products int       `json:"products"`
	Stopped  bool      `json:"stopped"`
	Values   []float64 `json:"values"`
	Peak     float64   `json:"peak"`
	Threads  Threads   `json:"threads"`
}

// Posed is a problem put in the terms of a peer.
type Posed struct {
	workshop *Workshop
	peer     Peer
	job      job
	shift    float64
	env      []string
}

// Pose states a problem for a peer, with the tolerance under which that peer's own test asks
// for the common residual. The preconditioner is named as in peers/slepc.py. The result lasts until the
// peer is posed another.
func (w *Workshop) Pose(p Peer, in *problem.Instance, preconditioner string) (*Posed, error) {
	posed := &Posed{workshop: w, peer: p, job: job{
		Method: p, Preconditioner: preconditioner, Matrix: in.FileA, Mass: in.FileB, K: in.K, Which: in.Which.String(), Tol: problem.Tol,
	}}
	if p.Library() == SLEPc && in.A.IsComplex() {
		if posed.env = petscBuild("complex"); posed.env == nil {
			return nil, fmt.Errorf("%w: the matrix is complex: apt-get install python3-slepc4py-complex", ErrRefused)
		}
	}
	switch j := &posed.job; {
	case in.Interval != nil:
		j.Interval = []float64{in.Interval.Lo, in.Interval.Hi}
	case p == LOBPCG && in.B != nil:
		// Its vectors have unit length in the norm of B. It mixes those of a repeated value after
		// the test, which raises their residuals.
		j.Tol *= in.NormA / math.Sqrt(in.NormB) / mixingMargin
	case p == SLEPc, p == LOBPCG, p == GD:
		j.Tol *= in.NormA // the test is absolute
	case in.Which == eigen.Nearest:
		// A relative residual for (A − σB)⁻¹ bounds the one for A relative to its norm.
		j.Sigma = &in.Sigma
	case in.B != nil, p.Library() == SLEPc:
		j.Sigma = &in.Below
	default:
		// The test is ‖r‖ ≤ tol·|θ|, so a shift makes every wanted |θ| about ‖A‖.
		posed.shift = map[eigen.Which]float64{eigen.Smallest: in.NormA, eigen.BothEnds: -in.NormA}[in.Which]
		if in.Want != nil {
			j.Tol *= in.NormA / max(math.Abs(in.Want[0]-posed.shift), math.Abs(in.Want[in.K-1]-posed.shift))
		}
		j.Matrix = filepath.Join(w.Temp, string(p)+".npz")
		return posed, in.A.Shifted(posed.shift).Write(j.Matrix)
	}
	return posed, nil
}

// Solve runs the peer once.
func (p *Posed) Solve(ctx context.Context, s Setting) (answer Answer, err error) {
	p.job.Setting = s
	request, err := json.Marshal(p.job)
	if err != nil {
		return answer, err
	}
	// A peer cannot look at the clock while it factorizes or slices.
	limited, cancel := context.WithTimeout(ctx, time.Duration((s.Limit+startSeconds)*float64(time.Second)))
	defer cancel()
	text, err := p.workshop.runPython(limited, p.workshop.ranks(p.peer), p.env, string(p.peer.Library()), string(request))
	switch {
	case limited.Err() != nil && ctx.Err() == nil:
		return Answer{Seconds: s.Limit, Stopped: true, Threads: s.Threads[0]}, nil
	case err != nil:
		return answer, err
	}
	if err := json.Unmarshal([]byte(text), &answer); err != nil {
		return answer, fmt.Errorf("cannot read the output of %s, %q: %w", p.peer, text, err)
	}
	if answer.Stopped && answer.Seconds < s.Limit {
		return answer, fmt.Errorf("%s gave up after %d products", p.peer, answer.Products)
	}
	floats.AddConst(p.shift, answer.Values)
	return answer, nil
}
