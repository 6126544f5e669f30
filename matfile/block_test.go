package matfile

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// randomMarket returns a file with its entries in no order and some repeated, and
// the matrix that it stands for.
func randomMarket(rng *rand.Rand) (string, [][]complex128) {
	n, s := 1+rng.IntN(12), symmetry(rng.IntN(4))
	lower, twoWay := rng.IntN(2) == 0, rng.IntN(2) == 0
	isComplex := rng.IntN(3) == 0
	a := make([][]complex128, n)
	for i := range a {
		a[i] = make([]complex128, n)
	}
	var entries []string
	list := func(i, j int, v complex128) {
		entry := fmt.Sprint(i+1, j+1, real(v))
		if isComplex {
			entry += fmt.Sprint(" ", imag(v))
		}
		entries = append(entries, entry)
	}
	for range rng.IntN(3 * n) {
		i, j, v := rng.IntN(n), rng.IntN(n), complex(float64(rng.IntN(9)-2), 0)
		if isComplex && i != j {
			v += complex(0, float64(rng.IntN(5)-2))
		}
		if i == j && s == skew {
			continue
		}
		if s != general && (i < j) == lower {
			i, j = j, i
		}
		list(i, j, v)
		a[i][j] += v
		if i == j || s == general && !twoWay {
			continue
		}
		mirror := s.mirror(v)
		if s == general {
			mirror = hermitian.mirror(v)
		}
		if a[j][i] += mirror; twoWay {
			list(j, i, mirror)
		}
	}
	rng.Shuffle(len(entries), func(a, b int) { entries[a], entries[b] = entries[b], entries[a] })
	kind := map[bool]string{false: "real ", true: "complex "}[isComplex] + []string{"general", "symmetric", "hermitian", "skew-symmetric"}[s]
	return market("coordinate "+kind, fmt.Sprint(n, n, len(entries), "|", strings.Join(entries, "|"))), a
}

func TestRandomMatricesWholeAndInBlocks(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 150 {
		text, want := randomMarket(rng)
		wantDense(t, parse(t, text), want)
		wantBlocksAgree(t, writeTemp(t, "a.mtx", text), 2+rng.IntN(3))
	}
}

func TestEdgeListsInBlocks(t *testing.T) {
	for _, c := range edgeCases {
		wantBlocksAgree(t, writeTemp(t, "edges", c.text), 2)
	}
}

// wantBlocksAgree checks that each method gives the blocks of a file the very rows
// that it gives the whole, and refuses some block just if it refuses the whole.
func wantBlocksAgree(t *testing.T, path string, parts int) {
	t.Helper()
	for name, method := range map[string]func(*Matrix) (*Matrix, error){
		"as read":    func(m *Matrix) (*Matrix, error) { return m, nil },
		"symmetrize": func(m *Matrix) (*Matrix, error) { return m, m.Symmetrize() },
		"laplacian":  (*Matrix).Laplacian,
		"normalized": (*Matrix).NormalizedLaplacian,
	} {
		whole, err := Read(path)
		check(t, err)
		whole, wholeErr := method(whole)
		var (
			rows    [][]complex128
			labels  []string
			refused bool
		)
		for part := range parts {
			block, err := ReadBlock(path, part, parts)
			check(t, err)
			if block, err = method(block); err != nil {
				refused = true
				continue
			}
			wantValid(t, block)
			if block.First != block.Rows*part/parts {
				t.Fatalf("%s: part %d of %d starts at row %d of %d", name, part, parts, block.First, block.Rows)
			}
			rows, labels = append(rows, dense(block)...), append(labels, block.Labels...)
		}
		if refused != (wholeErr != nil) {
			t.Fatalf("%s: the whole gives %v, and refusal of a block is %v", name, wholeErr, refused)
		}
		if !refused {
			wantDense(t, whole, rows)
			if !slices.Equal(labels, whole.Labels) {
				t.Fatalf("%s: the labels are %q, want %q", name, labels, whole.Labels)
			}
		}
	}
}

func TestBlockHoldsOnlyItsShare(t *testing.T) {
	const n, parts = 1000, 10
	var text strings.Builder
	for i := 1; i < n; i++ {
		fmt.Fprintln(&text, i+1, i)
	}
	path := writeTemp(t, "path.mtx", market("coordinate pattern symmetric", fmt.Sprint(n, n, n-1, "|", text.String())))
	block, err := ReadBlock(path, 3, parts)
	check(t, err)
	if held := block.around; held.Rows != n/parts+2 || len(held.Values) != 2*(n/parts+1) {
		t.Errorf("the block holds %d rows and %d entries", held.Rows, len(held.Values))
	}
	if _, err := ReadBlock(path, parts, parts); err == nil {
		t.Error("a part beyond the last was read")
	}
}

func TestBlockSymmetryIsJudgedOnTheWhole(t *testing.T) {
	block, err := ReadBlock(writeTemp(t, "a.mtx", market("coordinate real general", "6 6 1|3 6 5")), 2, 3)
	check(t, err)
	wantError(t, block.Symmetrize(), "A(3,6) = 5", "A(6,3) = 0")
	// The difference is rounding only beside an entry of another block.
	wantBlocksAgree(t, writeTemp(t, "b.mtx", market("coordinate real general", "4 4 3|1 1 1e6|3 4 1|4 3 1.000000001")), 2)
}
