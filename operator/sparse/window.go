package sparse

import "github.com/lanczos/lanczos/internal/kernel"

//go:generate go run -C ../../internal/asmgen ./sparse -out ../../operator/sparse/kernels_amd64.s

const (
	// lanes is the number of rows in a slice or a bundle: an AVX-512 register.
	lanes = 8
	// windowRows is the number of rows that are always computed together. It is
	// enough to sort into bundles of even length, and few enough to number in a byte
	// and to compute twice where a range ends inside a window.
	windowRows = 256
)

// vector is one value for each lane, zero where the lane has no entry.
type vector [lanes]float64

// window is windowRows rows of the matrix; the last is filled up with empty ones.
// The assembly knows the layout of the types below. It relies on the packer for
// indices that lie within vectors of the right length.
type window struct {
	first  int // its first row
	bands  []band
	slots  []slot   // those of each band in turn
	table  []vector // shared with the windows nearby
	local  scatter  // the entries in no slot
	remote scatter  // the entries that multiply ghosts
}

// band is one or more consecutive slices with the same slots: first those on
// diagonals, then those on antidiagonals.
type band struct{ slices, forward, backward int32 }

// slot multiplies eight values of the table by eight of x. On an antidiagonal
// lane l belongs to row 7−l.
type slot struct {
	offset int32 // in x, from the slice's first row
	values int32 // in the table, counted in float64 to save the kernel a shift
}

// scatter is entries with no pattern: for each bundle in turn, a column and a
// value for each of its lanes and steps.
type scatter struct {
	bundles []bundle
	columns [][lanes]int32
	values  []vector
}

// bundle is eight pieces of rows, padded with zeros to one positive length.
type bundle struct {
	rows  [lanes]uint8
	steps int32
}

func (w *window) apply(level kernel.Level, dst *[windowRows]float64, x, ghost []float64) {
	w.multiply(level, dst, x)
	if len(w.local.bundles) > 0 {
		w.local.add(level, dst, x)
	}
	if len(w.remote.bundles) > 0 {
		w.remote.add(level, dst, ghost)
	}
}

// multiplyGo overwrites dst with the product of the slots. It is the twin of the
// slot kernels.
func (w *window) multiplyGo(dst *[windowRows]float64, x []float64) {
	row, slots := 0, w.slots
	for _, b := range w.bands {
		forward, backward := slots[:b.forward], slots[b.forward:][:b.backward]
		slots = slots[b.forward+b.backward:]
		for range b.slices {
			out := (*vector)(dst[row:])
			w.sum(out, forward, x, w.first+row)
			if len(backward) > 0 {
				var reversed vector
				w.sum(&reversed, backward, x, w.first+row)
				for l, v := range &reversed {
					out[lanes-1-l] += v
				}
			}
			row += lanes
		}
	}
}

func (w *window) sum(dst *vector, slots []slot, x []float64, row int) {
	// Separate variables stay in registers, where an array would not.
	var s0, s1, s2, s3, s4, s5, s6, s7 float64
	for _, s := range slots {
		a, u := &w.table[s.values/lanes], (*vector)(x[row+int(s.offset):])
		s0, s1, s2, s3 = s0+a[0]*u[0], s1+a[1]*u[1], s2+a[2]*u[2], s3+a[3]*u[3]
		s4, s5, s6, s7 = s4+a[4]*u[4], s5+a[5]*u[5], s6+a[6]*u[6], s7+a[7]*u[7]
	}
	*dst = vector{s0, s1, s2, s3, s4, s5, s6, s7}
}

// addGo adds the product of the entries to dst. It is the twin of the scatter
// kernel.
func (s *scatter) addGo(dst *[windowRows]float64, x []float64) {
	step := 0
	for _, b := range s.bundles {
		var s0, s1, s2, s3, s4, s5, s6, s7 float64
		for range b.steps {
			a, j := &s.values[step], &s.columns[step]
			s0, s1, s2, s3 = s0+a[0]*x[j[0]], s1+a[1]*x[j[1]], s2+a[2]*x[j[2]], s3+a[3]*x[j[3]]
			s4, s5, s6, s7 = s4+a[4]*x[j[4]], s5+a[5]*x[j[5]], s6+a[6]*x[j[6]], s7+a[7]*x[j[7]]
			step++
		}
		for l, v := range &(vector{s0, s1, s2, s3, s4, s5, s6, s7}) {
			dst[b.rows[l]] += v
		}
	}
}
