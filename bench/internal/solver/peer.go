package solver

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"path/filepath"

	"gonum.org/v1/gonum/floats"

	"github.com/lanczos/lanczos/bench/internal/problem"
	"github.com/lanczos/lanczos/eigen"
)

// Peer is another eigensolver, named as its script in bench/peers is.
type Peer string

// The peers.
const (
	SLEPc   Peer = "slepc"
	ARPACK  Peer = "arpack"
	Spectra Peer = "spectra"
)

// Peers lists them all.
var Peers = []Peer{SLEPc, ARPACK, Spectra}

var packages = map[Peer]string{
	SLEPc:   "python3-slepc4py openmpi-bin libopenblas0-pthread",
	ARPACK:  "python3-scipy libopenblas0-pthread",
	Spectra: "g++ libspectra-dev libeigen3-dev libopenblas-dev python3-numpy",
}

// Version makes a peer ready and returns its version, or says what to install.
func (w *Workshop) Version(ctx context.Context, p Peer) (version string, err error) {
	if p == Spectra {
		err = w.buildSpectra(ctx)
	}
	if err == nil {
		version, err = w.runPython(ctx, min(w.ranks(p), 1), "run.py", string(p))
	}
	if err != nil {
		return "", missing(string(p), packages[p], err)
	}
	return version, nil
}

func (w *Workshop) ranks(p Peer) int {
	if p == SLEPc {
		return w.Threads
	}
	return 0
}

// Bases returns a peer's default basis size for k pairs, and a larger one.
// Spectra has no default, and gets SciPy's.
func (p Peer) Bases(k int) (usual, larger int) {
	larger = max(3*k, k+40)
	if p == SLEPc {
		return max(2*k, k+15), larger
	}
	return max(2*k+1, 20), larger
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
	case p == SLEPc || w.Threads == 1:
		return choices[:1]
	case p == ARPACK:
		return choices[:2]
	}
	return choices
}

// Setting is what varies between the runs of a peer on one problem.
type Setting struct {
	Basis int `json:"basis"`
	// Of several Threads the peer takes the fastest, after Probe seconds of each.
	Threads []Threads `json:"threads"`
	Probe   float64   `json:"probe"`
	// Limit is the time in seconds after which it gives up. Zero means never.
	Limit float64 `json:"limit,omitempty"`
	// Vectors names a file for the eigenvectors, if they are wanted.
	Vectors string `json:"vectors,omitempty"`
}

// job is the Job of peers/job.py.
type job struct {
	Setting
	Matrix string   `json:"matrix"`
	Mass   string   `json:"mass,omitempty"`
	K      int      `json:"k"`
	Which  string   `json:"which"`
	Sigma  *float64 `json:"sigma,omitempty"`
	Tol    float64  `json:"tol"`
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
}

// Pose writes a problem for a peer, with the tolerance under which that peer's own
// test asks for the common residual. It lasts until the peer is posed another.
func (w *Workshop) Pose(p Peer, in *problem.Instance) (*Posed, error) {
	posed := &Posed{workshop: w, peer: p}
	j := job{Matrix: filepath.Join(w.Temp, string(p)+"-a.csr"), K: in.K, Which: in.Which.String(), Tol: problem.Tol}
	switch {
	case in.Which == eigen.Nearest || in.B != nil:
		// A relative residual for (A − σB)⁻¹ bounds the one for A relative to its norm.
		// The smallest values of a definite pair are those nearest to σ = 0.
		j.Sigma = &in.Sigma
	case p == SLEPc:
		j.Tol *= in.NormA // its test is absolute
	default:
		// The test is ‖r‖ ≤ tol·|θ|, so a shift makes every wanted |θ| about ‖A‖.
		posed.shift = map[eigen.Which]float64{eigen.Smallest: in.NormA, eigen.BothEnds: -in.NormA}[in.Which]
		j.Tol *= in.NormA / max(math.Abs(in.Want[0]-posed.shift), math.Abs(in.Want[in.K-1]-posed.shift))
	}
	err := in.A.Shifted(posed.shift).WriteRaw(j.Matrix)
	if err == nil && in.B != nil {
		j.Mass = filepath.Join(w.Temp, string(p)+"-b.csr")
		err = in.B.WriteRaw(j.Mass)
	}
	posed.job = j
	return posed, err
}

// Solve runs the peer once.
func (p *Posed) Solve(ctx context.Context, s Setting) (answer Answer, err error) {
	p.job.Setting = s
	request, err := json.Marshal(p.job)
	if err != nil {
		return answer, err
	}
	text, err := p.workshop.runPython(ctx, p.workshop.ranks(p.peer), "run.py", string(p.peer), string(request))
	if err != nil {
		return answer, err
	}
	if err := json.Unmarshal([]byte(text), &answer); err != nil {
		return answer, fmt.Errorf("cannot read the output of %s, %q: %w", p.peer, text, err)
	}
	if answer.Stopped && s.Limit == 0 {
		return answer, fmt.Errorf("%s gave up after %d products", p.peer, answer.Products)
	}
	floats.AddConst(p.shift, answer.Values)
	return answer, nil
}
