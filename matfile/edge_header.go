package matfile

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// The usual names of the columns of an edge list, as [plainName] gives them.
var (
	endNames = [][2]string{
		{"source", "target"}, {"source", "destination"}, {"source", "dest"}, {"src", "dst"}, {"src", "dest"},
		{"src", "tgt"}, {"src", "trg"}, {"from", "to"}, {"start", "end"}, {"origin", "destination"},
		{"head", "tail"}, {"u", "v"}, {"i", "j"}, {"row", "col"}, {"row", "column"},
	}
	// Names that may be real labels too, with "node", "vertex" and "id" left out.
	numberedNames = [][2]string{{"1", "2"}, {"a", "b"}}
	weightNames   = []string{"weight", "weights", "w", "value", "val", "cost", "count", "strength"}
	nameFillers   = strings.NewReplacer("node", "", "vertex", "", "id", "")
)

// maxTitleRows is how many rows may stand above a header.
const maxTitleRows = 5

// edgeLayout says where the parts of an edge are in a table.
type edgeLayout struct {
	skip           int // rows before the first edge
	source, target int
	weight         int // absent if there is none
	width          int // the most cells that a row may have
	warnings       []string
}

func lettersAndDigits(cell string) string {
	return strings.Map(func(c rune) rune {
		if !unicode.IsLetter(c) && !unicode.IsDigit(c) {
			return -1
		}
		return unicode.ToLower(c)
	}, cell)
}

// plainName reduces "FromNodeId" to "from", and "node_1" to "#1".
func plainName(cell string) string {
	name := lettersAndDigits(cell)
	plain := nameFillers.Replace(name)
	if plain != name && slices.ContainsFunc(numberedNames, func(pair [2]string) bool { return slices.Contains(pair[:], plain) }) {
		return "#" + plain
	}
	return plain
}

// findLayout looks for a header among the first rows.
func findLayout(sample [][]string) edgeLayout {
	for r, row := range sample[:min(len(sample), maxTitleRows+1)] {
		if layout, ok := namedLayout(row, sample[r+1:]); ok {
			layout.skip = r + 1
			return layout
		}
		// Only what cannot be an edge, or is followed by a sure header, is a title.
		if len(row) > 1 && isNumber(row[len(row)-1]) {
			break
		}
	}
	first := 0
	if len(sample) > 0 {
		first = slices.IndexFunc(sample[0], func(cell string) bool { return cell != "" })
	}
	layout := edgeLayout{source: first, target: first + 1, weight: first + 2, width: first + 3}
	if len(sample) > 1 && looksLikeHeader(sample[0], sample[1:], first) {
		layout.skip = 1
		layout.warnings = []string{fmt.Sprintf("the first row, %s, is taken for a header, and the columns for source, target and any weight",
			quote(strings.Join(sample[0], " ")))}
	}
	return layout
}

// namedLayout reads a header whose names are known, and are not labels below.
func namedLayout(row []string, below [][]string) (layout edgeLayout, ok bool) {
	names := make([]string, len(row))
	for k, cell := range row {
		names[k] = plainName(cell)
	}
	pairs := slices.Clone(endNames)
	for _, pair := range numberedNames {
		pairs = append(pairs, [2]string{"#" + pair[0], "#" + pair[1]})
	}
	found := slices.IndexFunc(pairs, func(pair [2]string) bool {
		return slices.Contains(names, pair[0]) && slices.Contains(names, pair[1])
	})
	if found < 0 || slices.ContainsFunc(row, isNumber) {
		return layout, false
	}
	layout = edgeLayout{source: slices.Index(names, pairs[found][0]), target: slices.Index(names, pairs[found][1]), width: len(row)}
	if slices.ContainsFunc(below, func(edge []string) bool {
		return slices.Contains(edge, row[layout.source]) || slices.Contains(edge, row[layout.target])
	}) {
		return layout, false
	}
	layout.weight = slices.IndexFunc(names, func(name string) bool { return slices.Contains(weightNames, name) })
	var others []int
	for k := range row {
		if row[k] != "" && k != layout.source && k != layout.target {
			others = append(others, k)
		}
	}
	switch {
	case layout.weight != absent || len(others) == 0:
	case len(others) == 1 && others[0] > layout.target && len(below) > 0 && numberAt(below[0], others[0]):
		layout.weight = others[0]
		layout.warnings = []string{fmt.Sprintf("the column %s is taken for the edge weights", quote(row[layout.weight]))}
	default:
		layout.warnings = []string{`no column is named "weight": every edge has the weight 1`}
	}
	return layout, true
}

func numberAt(row []string, k int) bool { return k < len(row) && isNumber(row[k]) }

// looksLikeHeader reports whether a row with no numbers has only numbers below
// its labels, or below its weight.
func looksLikeHeader(row []string, below [][]string, first int) bool {
	numeric := func(k int) bool {
		return !slices.ContainsFunc(below, func(edge []string) bool { return !numberAt(edge, k) })
	}
	return !slices.ContainsFunc(row, isNumber) && (numeric(first) && numeric(first+1) || len(row) > first+2 && numeric(first+2))
}
