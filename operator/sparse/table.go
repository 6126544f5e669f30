package sparse

import "math"

// recentBits is the log of the number of vectors that a table remembers: several
// times what a high-order stencil has, with all the ways its edge cuts a slice.
const recentBits = 14

// golden is 2⁶⁴/φ. The high bits of a product with it are a good hash.
const golden = 0x9e3779b97f4a7c15

// table collects vectors, and finds most of those that it has already.
type table struct {
	vectors []vector
	recent  [1 << recentBits]int32 // by hash, the last vector that had it
}

func (t *table) reset() { t.vectors = t.vectors[:0] }

// hasRoom reports whether a slot could still address n more vectors: 16 GiB.
func (t *table) hasRoom(n int) bool { return len(t.vectors)+n <= math.MaxInt32/lanes }

// index returns the place of v as a slot counts it, and adds v if need be.
func (t *table) index(v *vector) int32 {
	var hash uint64
	for _, value := range v {
		hash = (hash>>32 ^ hash ^ math.Float64bits(value)) * golden
	}
	at := &t.recent[hash>>(64-recentBits)]
	if int(*at) >= len(t.vectors) || t.vectors[*at] != *v {
		*at = int32(len(t.vectors))
		t.vectors = append(t.vectors, *v)
	}
	return *at * lanes
}

// same reports whether two slots are equal, even if the table has their vector
// twice. So the bands, and with them the order of the sums, depend on the matrix
// alone.
func (t *table) same(a, b slot) bool {
	return a.offset == b.offset && (a.values == b.values || t.vectors[a.values/lanes] == t.vectors[b.values/lanes])
}
