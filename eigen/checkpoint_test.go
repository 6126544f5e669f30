package eigen_test

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"flag"
	"hash/crc32"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lanczos/lanczos/eigen"
	"github.com/lanczos/lanczos/ks"
	"github.com/lanczos/lanczos/operator"
)

var newFixtures = flag.Bool("new-fixtures", false, "write the checkpoint fixtures that do not exist")

// interrupt runs a solve until stop says so.
func interrupt(t *testing.T, op operator.Operator, k int, set eigen.Settings, stop func(eigen.Progress) bool) {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	set.Progress = func(p eigen.Progress) {
		if stop(p) {
			cancel()
		}
	}
	_, err := eigen.Solve(ctx, op, k, &set)
	if err != nil && !errors.Is(err, eigen.ErrNotConverged) {
		t.Fatal(err)
	}
}

func after(products int) func(eigen.Progress) bool {
	return func(p eigen.Progress) bool { return p.Matvecs >= products }
}

// A solve of any kind, interrupted anywhere, goes on as if nothing had happened.
func TestResumeGivesTheSameBits(t *testing.T) {
	for seed := range uint64(40) {
		rng := rand.New(rand.NewPCG(seed, 3))
		c := []func(*rand.Rand) trial{standardTrial, transformedTrial}[seed%2](rng)
		c.set.MaxMatvecs = 4000
		whole, err := eigen.Solve(t.Context(), c.op, c.k, &c.set)
		if err != nil {
			continue
		}
		c.set.Checkpoint, c.set.MaxMatvecs = filepath.Join(t.TempDir(), "state"), 0
		interrupt(t, c.op, c.k, c.set, after(rng.IntN(whole.Matvecs)))
		res, err := eigen.Solve(t.Context(), c.op, c.k, &c.set)
		if err != nil || res.ResumedAt == 0 || !slices.Equal(res.Values, whole.Values) || res.CheckMatvecs != whole.CheckMatvecs {
			t.Fatalf("case %d (%v): error %v, and %v, %+v in place of %v, %+v", seed, c, err, res.Values, res.Stats, whole.Values, whole.Stats)
		}
		if extra := res.Matvecs - whole.Matvecs; extra < 0 || extra > 3 {
			t.Errorf("case %d (%v): %d products, and %d unbroken", seed, c, res.Matvecs, whole.Matvecs)
		}
	}
}

func TestResumeAfterAFailureOrAtAnInterval(t *testing.T) {
	op, want := chain(300, 1, 0), chainValues(300, 1)[:3]
	eachMethod(t, func(t *testing.T, m eigen.Method) {
		dir := t.TempDir()
		set := &eigen.Settings{Method: m, Checkpoint: filepath.Join(dir, "state"), CheckpointEvery: time.Nanosecond}
		copied, broken := filepath.Join(dir, "copy"), errors.New("broken")
		_, err := eigen.Solve(t.Context(), &counted{Operator: op, after: func(count int, _ []float64) error {
			switch count {
			case 20:
				return os.Link(set.Checkpoint, copied)
			case 30:
				return broken
			}
			return nil
		}}, 3, set)
		mustFail(t, err, broken)
		set.CheckpointEvery = 0
		for path, at := range map[string]int{set.Checkpoint: 30, copied: 19} {
			set.Checkpoint = path
			if res := mustSolve(t, op, set, want, 1e-13); res.ResumedAt != at {
				t.Errorf("resumed at %d, want %d", res.ResumedAt, at)
			}
		}
	})
}

func TestForeignCheckpointIsRefusedAndKept(t *testing.T) {
	const n = 200
	op, path := chain(n, 1, 0), filepath.Join(t.TempDir(), "state")
	interrupt(t, op, 3, eigen.Settings{Checkpoint: path}, after(70))
	good, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	flipped, newer := slices.Clone(good), slices.Clone(good[:len(good)-8])
	flipped[len(good)/2] ^= 1
	newer[8] = 2
	newer = binary.LittleEndian.AppendUint64(newer, uint64(crc32.Checksum(newer, crc32.MakeTable(crc32.Castagnoli))))
	nudged := operator.Func(n, func(dst, x []float64) error {
		defer func() { dst[5] += 1e-8 * x[5] }()
		return op.Apply(dst, x)
	})
	mass, _ := elements(n)
	for _, c := range []struct {
		content []byte
		op      operator.Operator
		k       int
		set     eigen.Settings
		says    string
	}{
		{good, nudged, 3, eigen.Settings{}, "another operator"},
		{good, chain(n+1, 1, 0), 3, eigen.Settings{}, "the order was 200 and is now 201"},
		{good, op, 4, eigen.Settings{}, "k was 3 and is now 4"},
		{good, op, 3, eigen.Settings{Tol: 1e-8}, "tolerance"},
		{good, op, 3, eigen.Settings{Which: eigen.Largest}, "was smallest and is now largest"},
		{good, op, 3, eigen.Settings{Method: ks.Method{}}, "was lc and is now ks"},
		{good, op, 3, eigen.Settings{Mass: mass}, "mass"},
		{good, op, 3, eigen.Settings{Constraints: mat.NewVecDense(n, pathValues(n))}, "constraints"},
		{flipped, op, 3, eigen.Settings{}, "damaged"},
		{good[:len(good)-8], op, 3, eigen.Settings{}, "damaged"},
		{newer, op, 3, eigen.Settings{}, "format 2"},
		{[]byte("my notes\n"), op, 3, eigen.Settings{}, "not a checkpoint"},
		{[]byte{}, op, 3, eigen.Settings{}, "not a checkpoint"},
	} {
		if err := os.WriteFile(path, c.content, 0o600); err != nil {
			t.Fatal(err)
		}
		c.set.Checkpoint = path
		_, err := eigen.Solve(t.Context(), c.op, c.k, &c.set)
		mustFail(t, err, eigen.ErrCheckpoint, path, c.says)
		if now, _ := os.ReadFile(path); !bytes.Equal(now, c.content) {
			t.Errorf("the file was changed after %v", err)
		}
	}
}

func TestCheckpointThatCannotBeWritten(t *testing.T) {
	op, dir := chain(200, 1, 0), filepath.Join(t.TempDir(), "folder")
	set := &eigen.Settings{Checkpoint: filepath.Join(dir, "state")}
	_, err := eigen.Solve(t.Context(), op, 3, set)
	mustFail(t, err, eigen.ErrInvalid, "cannot be written")

	if err := os.Mkdir(dir, 0o700); err != nil {
		t.Fatal(err)
	}
	set.Progress = func(eigen.Progress) { _ = os.RemoveAll(dir) }
	if res := mustSolve(t, op, set, chainValues(200, 1)[:3], 1e-13); len(res.Warnings) != 1 {
		t.Errorf("the warnings are %q", res.Warnings)
	}
}

// The fixtures were written by the first release, and every later one must resume
// them. They are never regenerated.
func TestVersion1Checkpoints(t *testing.T) {
	const n = 90
	d := tabulate(n, func(i int) float64 { return math.Sqrt(float64(i / 2)) })
	weights := tabulate(n, func(i int) float64 { return float64(1 + i%3) })
	phase := func(want eigen.Phase) func(eigen.Progress) bool {
		return func(p eigen.Progress) bool { return p.Phase == want && p.Done > 0.2 }
	}
	near := eigen.Settings{Which: eigen.Nearest, Sigma: 4.02, Basis: 40}
	for name, c := range map[string]struct {
		op   operator.Operator
		set  eigen.Settings
		stop func(eigen.Progress) bool
	}{
		"lc":       {diagonal(d), eigen.Settings{Basis: 26}, after(33)},
		"lc-paper": {diagonal(d), eigen.Settings{Method: methods[1], Basis: 30, Tol: 1e-4}, after(12)},
		"ks":       {diagonal(d), eigen.Settings{Method: ks.Method{}, Basis: 8}, phase(eigen.Completing)},
		"check":    {diagonal(d), eigen.Settings{Basis: 26}, phase(eigen.Checking)},
		"mass":     {diagonal(floats.MulTo(make([]float64, n), d, weights)), eigen.Settings{Basis: 26, Mass: diagonal(weights)}, after(45)},
		"filter":   {diagonal(d), near, after(1)},
		"inverse":  {newFactored(diagonal(d)), near, after(1)},
	} {
		t.Run(name, func(t *testing.T) {
			fixture := filepath.Join("testdata", "v1-"+name+".checkpoint")
			if _, err := os.Stat(fixture); err != nil && *newFixtures {
				c.set.Checkpoint = fixture
				interrupt(t, c.op, 3, c.set, c.stop)
			}
			content, err := os.ReadFile(fixture)
			c.set.Checkpoint = filepath.Join(t.TempDir(), "state")
			if err := errors.Join(err, os.WriteFile(c.set.Checkpoint, content, 0o600)); err != nil {
				t.Fatal(err)
			}
			if res := mustSolve(t, c.op, &c.set, selected(d, 3, &c.set), 1e-7); res.ResumedAt == 0 {
				t.Error("the solve started afresh")
			}
		})
	}
}
