package stencil

//go:generate go run -C ../../internal/asmgen ./stencil -out ../../operator/stencil/kernels_amd64.s

// star holds the arguments of the nearest-neighbour kernel, for lines of equal
// width laid end to end. The assembly knows its layout.
type star struct {
	dst, x     []float64
	potential  []float64    // nil for none, as always in the plane
	west, east []float64    // beyond the ends of the line that starts at each index
	across     [4][]float64 // the last two are nil in the plane
	width      int

	centre, along          float64
	westWeight, eastWeight float64
	acrossWeight           [4]float64
}

// starGo is the twin of the star kernels. Every row goes through the same
// expression, so that its rounding does not depend on where a line is cut.
func starGo(s *star) {
	centre, along, w := s.centre, s.along, s.acrossWeight
	for at := 0; at < len(s.dst); at += s.width {
		dst := s.dst[at:][:s.width]
		x := s.x[at:][:len(dst)]
		south, north := s.across[0][at:][:len(dst)], s.across[1][at:][:len(dst)]
		left, east := float64(s.westWeight*s.west[at]), float64(s.eastWeight*s.east[at])
		for i, u := range x {
			right := east
			if i+1 < len(x) {
				right = x[i+1]
			}
			dst[i] = centre*u + along*(left+right) + w[0]*south[i] + w[1]*north[i]
			left = u
		}
		if s.across[2] != nil {
			below, above := s.across[2][at:][:len(dst)], s.across[3][at:][:len(dst)]
			for i := range dst {
				dst[i] += w[2]*below[i] + w[3]*above[i]
			}
		}
		if s.potential != nil {
			for i, v := range s.potential[at:][:len(dst)] {
				dst[i] += v * x[i]
			}
		}
	}
}

// tap is one term of a wide stencil. The assembly knows its layout.
type tap struct {
	values []float64
	weight float64
}

// combineGo is the twin of the combine kernels. There is a positive, even number
// of taps. They and x are at least as long as dst. The potential is nil or as long.
func combineGo(dst, x, potential []float64, centre float64, taps []tap) {
	for i, u := range x[:len(dst)] {
		dst[i] = centre * u
	}
	for i, v := range potential {
		dst[i] += v * x[i]
	}
	for k := 0; k < len(taps); k += 2 {
		a, b := taps[k].values[:len(dst)], taps[k+1].values[:len(dst)]
		wa, wb := taps[k].weight, taps[k+1].weight
		for i := range dst {
			dst[i] += wa*a[i] + wb*b[i]
		}
	}
}
