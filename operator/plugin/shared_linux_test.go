package plugin

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/lanczos/lanczos/internal/kernel"
	"github.com/lanczos/lanczos/internal/lane"
	"github.com/lanczos/lanczos/operator"
	"github.com/lanczos/lanczos/operator/plugin/internal/process"
)

// memoryFile returns the path at which a plugin holds the shared memory.
func memoryFile(c *Client) string {
	return fmt.Sprintf("/proc/%d/fd/%d", pidOf(c), process.FirstExtraFile)
}

func TestMemoryIsPrivateAndCannotShrink(t *testing.T) {
	c := open(t, "", Options{})
	x := fill(alloc(t, c.Operator(), 1000))
	info, err := os.Stat(memoryFile(c))
	must(t, err)
	if info.Mode().Perm() != 0o600 {
		t.Errorf("mode %v", info.Mode())
	}
	if err := os.Truncate(memoryFile(c), 0); !errors.Is(err, syscall.EPERM) {
		t.Errorf("truncating gave %v", err)
	}
	sameBits(t, x, fill(make([]float64, 1000)))
}

func TestFreeReturnsThePages(t *testing.T) {
	const n = 1 << 20
	c := open(t, "", Options{})
	allocator := c.Operator().(operator.Allocator)
	held := func() int64 {
		info, err := os.Stat(memoryFile(c))
		must(t, err)
		return 512 * info.Sys().(*syscall.Stat_t).Blocks
	}
	before := held()
	for range 3 {
		buf, free, err := allocator.Alloc(n)
		must(t, err)
		if len(buf) != n || cap(buf) != n || slices.Max(buf) != 0 {
			t.Fatal("not n zeros")
		}
		if fill(buf); held() < 8*n {
			t.Fatal("the buffer is not in the shared memory")
		}
		free()
		free()
		if grown := held() - before; grown >= n {
			t.Errorf("%d bytes remain", grown)
		}
	}
	_, _, err := allocator.Alloc(-1)
	mentions(t, err, "cannot allocate")
	_, _, err = allocator.Alloc(maxDim)
	mentions(t, err, "smaller basis")
}

func TestCloseLeavesNothingInTheHost(t *testing.T) {
	census := func() (files, mappings int) {
		entries, _ := os.ReadDir("/proc/self/fd")
		maps, _ := os.ReadFile("/proc/self/maps")
		return len(entries), strings.Count(string(maps), "memfd:lanczos")
	}
	use := func() {
		c := open(t, "", Options{})
		must(t, c.Operator().Apply(make([]float64, 1000), make([]float64, 1000)))
		must(t, c.Close())
	}
	use() // opens what the runtime keeps
	before, _ := census()
	use()
	eventually(t, "the release of files and mappings", func() bool {
		files, mappings := census()
		return files <= before && mappings == 0
	})
}

// More lanes than cores, and steps back to back, try every path of the hand-over.
func TestManyStepsOnManyLanes(t *testing.T) {
	const n, steps = 1000, 200
	for _, threads := range []int{1, 2, 2*kernel.Cores() + 1} {
		op := open(t, "", Options{Threads: threads}).Operator()
		dst, x := alloc(t, op, n), fill(alloc(t, op, n))
		pool := kernel.NewPool(threads)
		task := func(i, part int) {
			lo, hi := kernel.Split(n, threads, part)
			if err := op.(lane.Applier).ApplyLane(i, dst, x, lo, hi); err != nil {
				t.Error(err)
			}
		}
		for step := range steps {
			x[step*37%n]++
			pool.Run(task)
			sameBits(t, dst, product(x))
		}
		pool.Close()
	}
}

func TestProductsAllocateNothing(t *testing.T) {
	op := open(t, "", Options{Threads: 2}).Operator()
	dst, x, foreign := alloc(t, op, 1000), alloc(t, op, 1000), make([]float64, 1000)
	var err error
	allocs := testing.AllocsPerRun(200, func() {
		err = errors.Join(err, op.Apply(dst, x), op.Apply(foreign, x), op.(lane.Applier).ApplyLane(1, dst, x, 0, 500))
	})
	if allocs != 0 || err != nil {
		t.Errorf("%g allocations, error %v", allocs, err)
	}
}
