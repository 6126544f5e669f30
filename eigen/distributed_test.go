package eigen_test

import (
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lanczos/lanczos/eigen"
	"github.com/lanczos/lanczos/operator"
)

// member is a Comm among goroutines. A rank that got out of step would hang the
// test, or panic on a sum of another length.
type member struct {
	rank  int
	links [][]chan []float64 // from each rank to each
	sums  int
}

func (m *member) Rank() int { return m.rank }
func (m *member) Size() int { return len(m.links) }

func (m *member) Sum(x []float64) error {
	m.sums++
	for _, link := range m.links[m.rank] {
		link <- slices.Clone(x)
	}
	clear(x)
	for _, from := range m.links {
		floats.Add(x, <-from[m.rank])
	}
	return nil
}

type outcome struct {
	res  *eigen.Result
	err  error
	sums int
}

// distribute solves a diagonal problem whose rows are cut at the given places.
// Each rank may adjust its own call.
func distribute(ctx context.Context, d []float64, cuts []int, set eigen.Settings, adjust func(rank int, op *counted, set *eigen.Settings)) []outcome {
	bounds := slices.Concat([]int{0}, cuts, []int{len(d)})
	links := make([][]chan []float64, len(cuts)+1)
	for i := range links {
		for range links {
			links[i] = append(links[i], make(chan []float64, 2))
		}
	}
	outcomes := make([]outcome, len(links))
	var wg sync.WaitGroup
	for rank := range links {
		wg.Go(func() {
			comm, set := &member{rank: rank, links: links}, set
			op := &counted{Operator: diagonal(d[bounds[rank]:bounds[rank+1]])}
			if set.Comm = comm; adjust != nil {
				adjust(rank, op, &set)
			}
			res, err := eigen.Solve(ctx, op, 4, &set)
			outcomes[rank] = outcome{res, err, comm.sums}
		})
	}
	wg.Wait()
	return outcomes
}

var spread = tabulate(2500, func(i int) float64 { return math.Sqrt(float64((i * 7 % 2500) / 2)) })

func TestRanksAgreeWithOneProcess(t *testing.T) {
	eachMethod(t, func(t *testing.T, m eigen.Method) {
		for _, set := range []eigen.Settings{{Method: m}, {Method: m, Which: eigen.Magnitude}, {Method: m, Which: eigen.Nearest, Sigma: 3.1}} {
			want := selected(spread, 4, &set)
			outcomes := distribute(t.Context(), spread, []int{1, 1, 1030}, set, nil)
			var vectors []float64
			for rank, o := range outcomes {
				if o.err != nil || !slices.Equal(o.res.Values, outcomes[0].res.Values) || !floats.EqualApprox(o.res.Values, want, 1e-11) {
					t.Fatalf("%v, rank %d: %+v, error %v", set.Which, rank, o.res, o.err)
				}
				if o.res.Vectors != nil {
					vectors = append(vectors, o.res.Vectors.RawMatrix().Data...)
				}
			}
			whole := *outcomes[0].res
			whole.Vectors = mat.NewDense(len(spread), 4, vectors)
			if err := auditPairs(diagonal(spread), &set, &whole); err != nil {
				t.Error(err)
			}
		}
	})
}

// After few steps the Ritz values still show which start vector it was.
func TestStartDoesNotDependOnTheRanks(t *testing.T) {
	set := eigen.Settings{MaxMatvecs: 16}
	serial, _ := eigen.Solve(t.Context(), diagonal(spread), 4, &set)
	if got := distribute(t.Context(), spread, []int{77, 1500}, set, nil)[1].res.Values; !floats.EqualApprox(got, serial.Values, 1e-12) {
		t.Errorf("three ranks have %v, and one has %v", got, serial.Values)
	}
}

func TestTwoReductionsForAStep(t *testing.T) {
	d := tabulate(3000, func(i int) float64 { return float64(i) })
	o := distribute(t.Context(), d, []int{1000}, eigen.Settings{}, nil)[0]
	if perStep := float64(o.sums) / float64(o.res.Matvecs); perStep > 2.2 {
		t.Errorf("%.2f reductions for each product", perStep)
	}
}

func TestOneRankEndsAll(t *testing.T) {
	broken := errors.New("broken")
	whole := distribute(t.Context(), spread, []int{800, 900}, eigen.Settings{}, nil)[0].res.Matvecs
	for _, at := range []int{1, 2, 3, whole / 3, whole / 2, whole - 10, whole} {
		outcomes := distribute(t.Context(), spread, []int{800, 900}, eigen.Settings{}, func(rank int, op *counted, _ *eigen.Settings) {
			op.after = func(count int, _ []float64) error {
				if rank == 1 && count == at {
					return broken
				}
				return nil
			}
		})
		for rank, want := range []error{eigen.ErrPeer, broken, eigen.ErrPeer} {
			mustFail(t, outcomes[rank].err, want)
		}
	}
	for want, adjust := range map[error]func(*counted, *eigen.Settings){
		context.DeadlineExceeded: func(_ *counted, set *eigen.Settings) { set.Timeout = 1 },
		eigen.ErrInvalid:         func(_ *counted, set *eigen.Settings) { set.Start = mat.NewDense(1, 1, nil) },
		eigen.ErrNotFinite: func(op *counted, _ *eigen.Settings) {
			op.Operator = operator.Func(op.Dim(), func(dst, _ []float64) error { dst[0] = math.NaN(); return nil })
		},
	} {
		outcomes := distribute(t.Context(), spread, []int{800}, eigen.Settings{}, func(rank int, op *counted, set *eigen.Settings) {
			if rank == 1 {
				adjust(op, set)
			}
		})
		if mustFail(t, outcomes[1].err, want); !errors.Is(outcomes[0].err, eigen.ErrPeer) {
			mustFail(t, outcomes[0].err, want)
		}
	}
}

func TestDistributedCheckpoint(t *testing.T) {
	set, cuts := eigen.Settings{Checkpoint: filepath.Join(t.TempDir(), "state"), MaxMatvecs: 70}, []int{600}
	run := func() []outcome { return distribute(t.Context(), spread, cuts, set, nil) }
	rename := func(from, to string) {
		if err := os.Rename(set.Checkpoint+from, set.Checkpoint+to); err != nil {
			t.Fatal(err)
		}
	}
	mustFail(t, run()[0].err, eigen.ErrMaxMatvecs)
	if err := os.Link(set.Checkpoint+".1", set.Checkpoint+".old"); err != nil {
		t.Fatal(err)
	}
	set.MaxMatvecs, set.CheckpointEvery = 80, 1
	mustFail(t, run()[1].err, eigen.ErrMaxMatvecs)

	rename(".1", ".new")
	mustFail(t, run()[0].err, eigen.ErrCheckpoint, "missing")
	rename(".old", ".1")
	mustFail(t, run()[0].err, eigen.ErrCheckpoint, "different moments")
	rename(".new", ".1")
	set.MaxMatvecs, set.CheckpointEvery = 0, 0
	for _, o := range run() {
		if o.err != nil || o.res.ResumedAt != 76 || !floats.EqualApprox(o.res.Values, selected(spread, 4, &set), 1e-11) {
			t.Errorf("got %+v, error %v", o.res, o.err)
		}
	}
}
