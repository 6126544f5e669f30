package matfile

import (
	"fmt"
	"math"
)

const (
	// maxOrder is the most rows or columns: indices have 32 bits.
	maxOrder = math.MaxInt32
	// maxEntries, about 7·10¹⁰, would take a terabyte to assemble.
	maxEntries = 1 << 36
	// maxLine bounds the bytes of one line of text, so that a file with no line
	// breaks is refused before it fills the memory.
	maxLine = 1 << 20

	// An empty row costs memory but no input. Up to freeSlots of them (32 MiB)
	// are taken on trust, and beyond that slotsPerEntry for each entry read.
	freeSlots     = 1 << 22
	slotsPerEntry = 64
)

// checkSize refuses declared sizes that are beyond the limits.
func checkSize(rows, cols, entries int) error {
	if rows < 0 || cols < 0 || entries < 0 {
		return fmt.Errorf("a size is negative: %d × %d with %d entries", rows, cols, entries)
	}
	if rows > maxOrder || cols > maxOrder {
		return fmt.Errorf("the matrix is declared as %d × %d, and the limit is %d rows or columns", rows, cols, maxOrder)
	}
	if entries > maxEntries {
		return fmt.Errorf("%d entries are declared, and the limit is %d", entries, maxEntries)
	}
	return nil
}

// backed reports whether the entries read justify allocating so many slots.
func backed(slots, entries int) bool {
	return slots <= freeSlots || slots/slotsPerEntry <= entries
}
