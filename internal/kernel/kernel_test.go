package kernel

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"
	"time"
)

// eachLevel runs a test or benchmark with every instruction set at hand.
func eachLevel[T interface{ Run(string, func(T)) bool }](t T, body func(T)) {
	defer func() { asm = routinesFor(best) }()
	for _, level := range Levels() {
		asm = routinesFor(level)
		t.Run(level.String(), body)
	}
}

// guarded returns vectors that are random in the rows [lo, hi) and NaN around
// them, so that a read outside spoils the result.
func guarded(rng *rand.Rand, count, lo, hi int) [][]float64 {
	vectors := make([][]float64, count)
	for j := range vectors {
		vectors[j] = slices.Repeat([]float64{math.NaN()}, hi+40)
		for i := lo; i < hi; i++ {
			vectors[j][i] = rng.NormFloat64()
		}
	}
	return vectors
}

func cloned(vectors [][]float64) [][]float64 {
	out := make([][]float64, len(vectors))
	for j, x := range vectors {
		out[j] = slices.Clone(x)
	}
	return out
}

func mustMatch(t *testing.T, what string, got, want []float64) {
	t.Helper()
	for i := range want {
		if math.IsNaN(got[i]) != math.IsNaN(want[i]) || math.Abs(got[i]-want[i]) > 1e-11*(1+math.Abs(want[i])) {
			t.Fatalf("%s: entry %d is %v, want %v", what, i, got[i], want[i])
		}
	}
}

// eachRange tries every tail length, and ranges of several cache blocks.
func eachRange(t *testing.T, body func(t *testing.T, rng *rand.Rand, lo, hi int)) {
	eachLevel(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(1, 2))
		for n := range 140 {
			body(t, rng, 3+n%5, 3+n%5+n)
		}
		body(t, rng, 8, 2*cacheRows+77)
	})
}

func TestRecurAndRotate(t *testing.T) {
	eachRange(t, func(t *testing.T, rng *rand.Rand, lo, hi int) {
		v := guarded(rng, 3, lo, hi)
		want, sums := cloned(v), make([]float64, 2)
		for i := lo; i < hi; i++ {
			w := 2*v[0][i] - 3*v[1][i] + 5*v[2][i]
			sums[0] += w * w
			sums[1] += w * v[1][i]
			want[0][i], want[1][i], want[2][i] = w, 0.6*v[1][i]+0.8*v[2][i], 0.6*v[2][i]-0.8*v[1][i]
		}
		ww, wq := Recur(v[0][lo:hi], v[1][lo:hi], v[2][lo:hi], 2, -3, 5)
		Rotate(v[1][lo:hi], v[2][lo:hi], 0.6, 0.8)
		mustMatch(t, "sums", []float64{ww, wq}, sums)
		mustMatch(t, "vectors", slices.Concat(v...), slices.Concat(want...))
	})
}

func TestDotsAndUpdate(t *testing.T) {
	eachRange(t, func(t *testing.T, rng *rand.Rand, lo, hi int) {
		x, y := guarded(rng, rng.IntN(14), lo, hi), guarded(rng, 1+rng.IntN(11), lo, hi)
		size := len(x) * len(y)
		c, got := guarded(rng, 1, 0, size)[0], guarded(rng, 1, 0, size)[0]
		dots, updated := slices.Clone(got), cloned(y)
		clear(dots[:size])
		for j := range y {
			for i := range x {
				for r := lo; r < hi; r++ {
					dots[j*len(x)+i] += x[i][r] * y[j][r]
					updated[j][r] += c[j*len(x)+i] * x[i][r]
				}
			}
		}
		Dots(got, x, y, lo, hi)
		mustMatch(t, "dots", got, dots)
		Update(y, x, c, lo, hi)
		mustMatch(t, "update", slices.Concat(y...), slices.Concat(updated...))
	})
}

func TestCombinationInPlace(t *testing.T) {
	var c Combination
	var scratch Scratch
	eachRange(t, func(t *testing.T, rng *rand.Rand, lo, hi int) {
		m := 1 + rng.IntN(30)
		cols := 1 + rng.IntN(m)
		x, v := guarded(rng, m, lo, hi), guarded(rng, 1, 0, m*m)[0]
		want := cloned(x)
		for j := range cols {
			for r := lo; r < hi; r++ {
				want[j][r] = 0
				for i := range m {
					want[j][r] += x[i][r] * v[i*m+j]
				}
			}
		}
		c.Set(v, m, m, cols)
		c.Apply(x, x, lo, hi, &scratch)
		mustMatch(t, "product", slices.Concat(x...), slices.Concat(want...))
	})
}

func TestPoolRunsEachPartOnce(t *testing.T) {
	for _, lanes := range []int{1, 2, 7} {
		p := NewPool(lanes)
		runs, busy := make([]int, lanes), make([]atomic.Bool, lanes)
		task := func(lane, part int) {
			if busy[lane].Swap(true) {
				t.Errorf("lane %d runs two parts at once", lane)
			}
			runs[part]++
			busy[lane].Store(false)
		}
		for pass := 1; pass <= 2000; pass++ {
			p.Run(task)
			if slices.Min(runs) != pass || slices.Max(runs) != pass {
				t.Fatalf("after %d passes the parts have run %v times", pass, runs)
			}
			if pass%100 == 0 {
				p.Rest()
				time.Sleep(time.Millisecond)
			}
		}
		p.Close()
	}
}

func TestPauseGrowsWhileALaneStaysLate(t *testing.T) {
	var p pause
	now := time.Now()
	for _, want := range []time.Duration{minPause, pauseGrowth * minPause, pauseGrowth * pauseGrowth * minPause, maxPause, maxPause} {
		if p.begin(now); p.over(now.Add(want)) || !p.over(now.Add(want+1)) {
			t.Fatalf("the pause is %v, want %v", p.length, want)
		}
		now = now.Add(want + 1)
	}
	if p.begin(now.Add(2 * probation)); p.length != minPause {
		t.Errorf("after a long time on time the pause is %v", p.length)
	}
}

func TestPoolWorksWithoutAPausedLane(t *testing.T) {
	p := NewPool(2)
	defer p.Close()
	p.workers[1].pause.begin(time.Now().Add(time.Hour))
	for range 1000 {
		lanes := [2]int{-1, -1}
		if p.Run(func(lane, part int) { lanes[part] = lane }); lanes != [2]int{} {
			t.Fatalf("the parts ran on the lanes %v", lanes)
		}
	}
}

func TestSplitCoversTheRows(t *testing.T) {
	for n := range 700 {
		for parts := 1; parts < 6; parts++ {
			next := 0
			for part := range parts {
				lo, hi := Split(n, parts, part)
				if lo != next || hi < lo || (hi%2 != 0 && hi != n) {
					t.Fatalf("part %d of %d of %d rows is [%d, %d)", part, parts, n, lo, hi)
				}
				next = hi
			}
			if next != n {
				t.Fatalf("%d parts cover %d of %d rows", parts, next, n)
			}
		}
	}
}

const benchRows = 67500

// benchVectors lays vectors out as the solver does.
func benchVectors(count int) [][]float64 {
	const stride = (benchRows+511)&^511 + 5*lineValues
	all := Aligned(make([]float64, count*stride+lineValues))
	for i := range all {
		all[i] = 1e-3 * float64(i%7)
	}
	return slices.Collect(slices.Chunk(all[:count*stride], stride))
}

// benchPass times a pass on all cores and reports its rate.
func benchPass(b *testing.B, flopsPerRow int, pass func(part, lo, hi int)) {
	p := NewPool(Cores())
	defer p.Close()
	task := func(_, part int) {
		lo, hi := Split(benchRows, p.Lanes(), part)
		pass(part, lo, hi)
	}
	for b.Loop() {
		p.Run(task)
	}
	b.ReportMetric(float64(flopsPerRow*benchRows)*float64(b.N)/float64(b.Elapsed()), "GFLOP/s")
}

func BenchmarkRecur(b *testing.B) {
	v := benchVectors(3)
	eachLevel(b, func(b *testing.B) {
		benchPass(b, 9, func(_, lo, hi int) { Recur(v[0][lo:hi], v[1][lo:], v[2][lo:], 0.5, 1, -1) })
	})
}

func BenchmarkOrthogonalize(b *testing.B) {
	const m = 40
	v := benchVectors(m + 1)
	eachLevel(b, func(b *testing.B) {
		sums, c := make([]float64, 2*m*Cores()), make([]float64, m)
		benchPass(b, 4*m, func(part, lo, hi int) {
			Dots(sums[2*m*part:], v[:m], v[m:], lo, hi)
			Update(v[m:], v[:m], c, lo, hi)
		})
	})
}

func BenchmarkCompression(b *testing.B) {
	for _, shape := range [][2]int{{40, 17}, {60, 17}, {60, 40}, {160, 75}, {450, 225}} {
		m, cols := shape[0], shape[1]
		x := benchVectors(m)
		var c Combination
		c.Set(slices.Repeat([]float64{1 / float64(m)}, m*cols), cols, m, cols)
		b.Run(fmt.Sprintf("%dx%d", m, cols), func(b *testing.B) {
			eachLevel(b, func(b *testing.B) {
				scratch := make([]Scratch, Cores())
				benchPass(b, 2*m*cols, func(part, lo, hi int) { c.Apply(x, x, lo, hi, &scratch[part]) })
			})
		})
	}
}
