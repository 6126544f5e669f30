package matfile

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"unicode/utf8"
)

// nodes numbers the labels of an edge list.
type nodes struct {
	labels []string
	byText map[string]int32
	// small has 1 + the number of each label that is a plain integer below
	// freeSlots, as most are, and is several times as fast as the map.
	small []int32
}

// number returns the number of a label, which is the next one if it is new.
func (n *nodes) number(label []byte) (int, error) {
	v, end := scanIndex(label, 0)
	isSmall := end == len(label) && v < freeSlots && (label[0] != '0' || end == 1)
	if isSmall {
		if v >= len(n.small) {
			n.small = append(n.small, make([]int32, v+1-len(n.small))...)
		}
		if n.small[v] > 0 {
			return int(n.small[v]) - 1, nil
		}
	} else if i, ok := n.byText[string(label)]; ok {
		return int(i), nil
	}
	if !utf8.Valid(label) {
		return 0, fmt.Errorf("the label %s is not UTF-8, and its code page cannot be guessed; save the file as UTF-8", quote(label))
	}
	i := len(n.labels)
	if i == maxOrder {
		return 0, fmt.Errorf("the graph has more than the limit of %d nodes", maxOrder)
	}
	if n.labels = append(n.labels, string(label)); isSmall {
		n.small[v] = int32(i + 1)
	} else {
		n.byText[n.labels[i]] = int32(i)
	}
	return i, nil
}

// values returns the labels as numbers, or nil if one of them is not.
func (n *nodes) values() []float64 {
	values := make([]float64, len(n.labels))
	for i, label := range n.labels {
		v, err := strconv.ParseFloat(label, 64)
		if err != nil || !finite(complex(v, 0)) {
			return nil
		}
		values[i] = v
	}
	return values
}

// sort puts the labels in the order of their values, and returns the new number
// of each old one, with warnings about labels that may not be meant as such.
func (n *nodes) sort(values []float64) (renumbered []int32, warnings []string) {
	order := make([]int32, len(values))
	for i := range order {
		order[i] = int32(i)
	}
	slices.SortFunc(order, func(a, b int32) int {
		if c := cmp.Compare(values[a], values[b]); c != 0 {
			return c
		}
		return cmp.Compare(n.labels[a], n.labels[b])
	})
	old := slices.Clone(n.labels)
	renumbered = make([]int32, len(order))
	for i, was := range order {
		renumbered[was], n.labels[i] = int32(i), old[was]
		switch v := values[was]; {
		case warnings != nil:
		case v != math.Trunc(v):
			warnings = []string{fmt.Sprintf("the file is read as an edge list, with %s as a node; save a dense matrix as .npy or Matrix Market", quote(old[was]))}
		case i > 0 && v == values[order[i-1]] && math.Abs(v) < maxExact:
			warnings = []string{fmt.Sprintf("the labels %s and %s are different nodes", quote(n.labels[i-1]), quote(old[was]))}
		}
	}
	for label, was := range n.byText {
		n.byText[label] = renumbered[was]
	}
	for v, was := range n.small {
		if was > 0 {
			n.small[v] = renumbered[was-1] + 1
		}
	}
	return renumbered, warnings
}
