package sparse

import "slices"

// maxPiece is the longest piece of a row. It limits the padding beside a long
// row, and makes the eight additions that end a bundle a small part of its cost.
const maxPiece = 32

// bundler packs entries that have no pattern.
type bundler struct {
	byLength [maxPiece + 1][][]entry
	pieces   [][]entry
}

// scatter returns entries, which come row by row, in bundles.
func (b *bundler) scatter(entries []entry) (s scatter) {
	if len(entries) == 0 {
		return s
	}
	b.cut(entries)
	steps := 0
	for pieces := range slices.Chunk(b.pieces, lanes) {
		steps += len(pieces[0])
	}
	s.bundles = make([]bundle, 0, (len(b.pieces)+lanes-1)/lanes)
	s.columns, s.values = make([][lanes]int32, steps), make([]vector, steps)
	at := 0
	for pieces := range slices.Chunk(b.pieces, lanes) {
		longest := len(pieces[0])
		next := bundle{steps: int32(longest)}
		for l := range lanes {
			// The padding is zeros in rows and columns that are in use anyway.
			piece := pieces[l%len(pieces)]
			next.rows[l] = uint8(piece[0].row)
			for step := range longest {
				e := &piece[min(step, len(piece)-1)]
				s.columns[at+step][l] = e.column
				if l < len(pieces) && step < len(piece) {
					s.values[at+step][l] = e.value
				}
			}
		}
		s.bundles = append(s.bundles, next)
		at += longest
	}
	return s
}

// cut sets pieces to the pieces of the rows, the longest first.
func (b *bundler) cut(entries []entry) {
	for len(entries) > 0 {
		n := 1
		for n < min(len(entries), maxPiece) && entries[n].row == entries[0].row {
			n++
		}
		b.byLength[n] = append(b.byLength[n], entries[:n])
		entries = entries[n:]
	}
	b.pieces = b.pieces[:0]
	for n := maxPiece; n > 0; n-- {
		b.pieces = append(b.pieces, b.byLength[n]...)
		b.byLength[n] = b.byLength[n][:0]
	}
}
